// hashes.txt has the XXH3-64 of the index files that releases build from the texts below. While
// today's code builds the same bytes and reads them rightly, it also reads those releases' files.
// Where a build now writes other bytes, the release's file is in tests/saved/1, named by its hash.
#include <xxhash.h>

#include <array>
#include <filesystem>
#include <map>
#include <sstream>

#include "src/store/container.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// The texts must never change, so they use no shared generator.
class PinnedRandom {
 public:
  uint32_t below(uint32_t bound) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return static_cast<uint32_t>(state_ >> 33) % bound;
  }

 private:
  uint64_t state_ = 1;
};

// Letters of equal frequency, and two that are rare.
std::string pinned_letters(std::string_view letters, size_t length) {
  PinnedRandom random;
  std::string text(length, 'N');
  const auto size = static_cast<uint32_t>(letters.size());
  for (char& letter : text) letter = random.below(3000) == 0 ? '\n' : letters[random.below(size)];
  return text.replace(length / 2, 40, 40, 'N');
}

// Words, long copies of earlier stretches, runs, and every byte value.
std::string pinned_mixture() {
  PinnedRandom random;
  std::string text;
  while (text.size() < 400'000) {
    const uint32_t kind = random.below(1000);
    if (kind < 2) {
      text += text.substr(random.below(static_cast<uint32_t>(text.size()) + 1), random.below(2000));
    } else if (kind < 4) {
      text.append(random.below(400), '=');
    } else if (kind < 40) {
      text += static_cast<char>(random.below(256));
    } else {
      for (uint32_t word = 1 + random.below(1 + random.below(5000)); word > 0; word /= 20)
        text += "etaoinshrdlcumwfgypb"[word % 20];
      text += kind < 140 ? '\n' : ' ';
    }
  }
  return text;
}

// A hundred copies, each with one more change.
std::string pinned_versions() {
  PinnedRandom random;
  std::string text = pinned_letters("ACGT", 3000);
  for (int copy = 1; copy < 100; ++copy) {
    text += text.substr(text.size() - 3000);
    text[text.size() - 1 - random.below(3000)] = 'x';
  }
  return text;
}

Texts pinned_texts(std::string_view name) {
  if (name == "bases") return {pinned_letters("ACGT", 300'000)};
  if (name == "many-bases") return {pinned_letters("ACGT", 8'000'000)};
  if (name == "digits") return {pinned_letters("01234567", 300'000)};
  if (name == "versions") return {pinned_versions()};
  const std::string mixture = pinned_mixture();
  if (name == "mixture") return {mixture};
  Texts documents = {""};
  for (size_t start = 0; start < mixture.size(); start += 9001)
    documents.push_back(mixture.substr(start, 9001));
  return documents;
}

struct Pin {
  std::string hash;
  std::string text;
};

// By options.
std::map<std::string, std::vector<Pin>> read_pins() {
  std::map<std::string, std::vector<Pin>> pins;
  std::istringstream lines(read_file(in_source("tests/released/hashes.txt")));
  Pin pin;
  for (std::string options; std::getline(lines >> pin.hash >> pin.text >> std::ws, options);)
    pins[options].push_back(pin);
  return pins;
}

std::string hash_of_file(const std::string& path) {
  const std::string bytes = read_file(path);
  return (std::ostringstream() << std::hex << XXH3_64bits(bytes.data(), bytes.size())).str();
}

void check_pinned_documents(const Handle& index, const Texts& texts) {
  const std::vector<uint64_t> starts = starts_of(texts);
  for (size_t number = 1; number < texts.size(); number += 7) {
    const std::string& text = texts[number];
    EXPECT_EQ(text_of(index, starts[number], starts[number + 1] - 2), text);
    EXPECT_EQ(positions_of(index, text.substr(100, 6)), scan_each(texts, text.substr(100, 6)));
    calzone_document document{};
    uint64_t line = 0;
    EXPECT_OK(calzone_document_info(index.get(), number, &document));
    EXPECT_EQ(std::string(document.name, document.name_length), concat("doc ", number));
    EXPECT_OK(calzone_line_at(index.get(), document.to - 1, &line));
    EXPECT_EQ(line, 1 + std::count(text.begin(), text.end() - 1, '\n'));
  }
}

void check_pinned_additions(const Handle& index, const std::string& options,
                            const std::string& text) {
  for (size_t position = 0; position < text.size(); position += text.size() / 50) {
    const std::string piece = text.substr(position, 5);
    if (options.find("bidirectional") != std::string::npos) {
      calzone_cursor* cursor = nullptr;
      size_t taken = 0;
      EXPECT_OK(calzone_cursor_open(index.get(), &cursor));
      EXPECT_OK(calzone_cursor_extend(cursor, CALZONE_RIGHT, classic(piece), piece.size(), &taken));
      EXPECT_EQ(calzone_cursor_count(cursor), scan(text, piece).size());
      calzone_cursor_close(cursor);
    }
    if (options.find("lcp") == std::string::npos) continue;
    uint64_t row = 0;
    uint64_t shared = 0;
    std::array<uint64_t, 2> neighbours{};
    EXPECT_OK(calzone_inverse_suffix_array(index.get(), position, &row));
    EXPECT_OK(calzone_suffix_array(index.get(), row - 1, row + 1, neighbours.data()));
    EXPECT_OK(calzone_lcp(index.get(), row, row + 1, &shared));
    EXPECT_EQ(neighbours[1], position);
    const std::string_view suffix = std::string_view(text).substr(position);
    const auto ends = std::ranges::mismatch(suffix, std::string_view(text).substr(neighbours[0]));
    EXPECT_EQ(shared, ends.in1 - suffix.begin());
  }
}

TEST_EACH(builds_write_the_released_bytes_with_every_section_filled, read_pins().size()) {
  if (skips_case()) return;
  const auto all = read_pins();
  const auto& [options, pins] = *std::next(all.begin(), run);
  std::map<std::string, uint64_t> section_sizes;
  for (const Pin& pin : pins) {
    const Texts texts = pinned_texts(pin.text);
    const std::string saved = in_source(concat("tests/saved/1/", pin.hash, ".pinned"));
    // What release 1.0 built for the option optimal now has another name.
    const std::string today = options == "index=fmlz optimal" ? "index=fmlz shifts=5" : options;
    const Handle built = std::filesystem::exists(saved) ? open(saved)
                         : texts.size() > 1             ? build_documents(texts, today)
                                                        : build(texts[0], today);
    EXPECT_OK(calzone_save(built.get(), "index"));
    note(concat(options, ", ", pin.text,
                ". Before a change to these bytes, put a file of the old layout in tests/saved"));
    EXPECT_EQ(hash_of_file("index"), pin.hash);

    const Handle index = open("index", "map");
    if (texts.size() > 1) {
      check_pinned_documents(index, texts);
    } else if (options.ends_with("samplerate=0")) {
      EXPECT_EQ(count_of(index, texts[0].substr(999, 7)),
                scan(texts[0], texts[0].substr(999, 7)).size());
    } else {
      Expected(texts[0], 10).check(index, 20);
      check_pinned_additions(index, options, texts[0]);
    }
    for (const Field& field : read_container(map_image("index"), Check::kHeader, "").fields) {
      if (field.is_section) section_sizes[field.name] += field.size();
    }
  }
  for (const auto& [name, size] : section_sizes) {
    note(concat(options, ", section ", name));
    // With one shift, the points of a grid have no values.
    EXPECT(size > 0 || (options == "index=fmlz" && name.ends_with(".values.bits")));
  }
}

TEST(every_mode_is_pinned) {
  const auto pins = read_pins();
  for (const std::string& mode : modes()) {
    note(mode);
    EXPECT(pins.contains(mode));
  }
}

}  // namespace
}  // namespace calzone::test
