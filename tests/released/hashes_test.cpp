// hashes.txt has the XXH3-64 of the index files that releases build from the texts of pinned.hpp.
// While today's code builds the same bytes, but for the version, and reads them rightly, it also
// reads those releases' files. Where a build now writes other bytes, the release's file is in
// tests/saved/1, named by its hash. Or the folder grafts has just its fields that differ.
#include <xxhash.h>

#include <filesystem>
#include <map>
#include <sstream>

#include "src/file/index_file.hpp"
#include "tests/released/pinned.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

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

// Returns the hash that the file would have if it stated an earlier format version.
std::string hash_as_version(const std::string& path, uint32_t version) {
  Container container = IndexFile(path).load();
  container.version = version;
  // A reader does without these fields, which the releases lacked.
  std::erase_if(container.fields, [](const Field& field) {
    return field.name.find("samples.filter") != std::string::npos;
  });
  save_container(container, "restated");
  const std::string bytes = read_file("restated");
  return (std::ostringstream() << std::hex << XXH3_64bits(bytes.data(), bytes.size())).str();
}

void graft_onto(const std::string& path, const std::string& graft) {
  Container container = IndexFile(path).load();
  for (const Field& field : IndexFile(graft).load().fields) {
    const auto same = std::ranges::find(container.fields, field.name, &Field::name);
    EXPECT(same != container.fields.end());
    *same = field;
  }
  save_container(container, path);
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
    const bool is_kept = std::filesystem::exists(saved);
    const Handle built = is_kept            ? open(saved)
                         : texts.size() > 1 ? build_documents(texts, today)
                                            : build(texts[0], today);
    EXPECT_OK(calzone_save(built.get(), "index"));
    const std::string graft = in_source(concat("tests/released/grafts/", pin.hash, ".graft"));
    if (std::filesystem::exists(graft)) graft_onto("index", graft);
    note(concat(options, ", ", pin.text,
                ". Before a change to these bytes, put a file of the old layout in tests/saved"));
    // Opening an old dyn file encodes its leaves again, so it is saved as other bytes.
    const std::string pinned = is_kept && options == "index=dyn" ? saved : "index";
    EXPECT(hash_as_version(pinned, 1) == pin.hash || hash_as_version(pinned, 2) == pin.hash);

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
    for (const Field& field : IndexFile("index").load().fields) {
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
