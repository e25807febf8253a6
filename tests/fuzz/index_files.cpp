// Each backend's file, loaded and mapped, and then put to every kind of query.
#include <interface.h>
#include <unistd.h>

#include <array>
#include <filesystem>

#include "src/backend/backend.hpp"
#include "src/store/collector.hpp"
#include "src/store/container.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/texts.hpp"
#include "tools/common/handle.hpp"

namespace calzone::fuzz {
namespace {

using tools::Handle;

// A short file can be the true index of a very long text, where most queries are rightly slow.
constexpr uint64_t kLongestQueried = 20'000;

void no_fault(int status) {
  if (status == CALZONE_ERROR_INTERNAL) fail(CALZONE_ERROR_INTERNAL, calzone_error_message());
}

void search(calzone_index* index, std::string pattern) {
  auto* const bytes = reinterpret_cast<uint8_t*>(pattern.data());
  const size_t length = pattern.size();
  const auto stop = [](void*, const auto*) -> int { return CALZONE_STOP; };
  std::array<uint64_t, 256> numbers{};
  size_t written = 0;
  uint64_t count = 0;
  no_fault(calzone_count(index, bytes, length, &count));
  no_fault(calzone_count_batch(index, &bytes, &length, 1, numbers.data()));
  no_fault(calzone_locate(index, bytes, length, numbers.data(), 20, &written));
  if (count > 30) return;
  uchar* snippets = nullptr;
  ulong* lengths = nullptr;
  no_fault(display(index, bytes, length, 3, &count, &snippets, &lengths));
  std::free(snippets);
  std::free(lengths);
  no_fault(calzone_count_documents(index, bytes, length, &numbers[0], &numbers[8], 8, &written));
  if (length < 8) return;
  no_fault(calzone_grep(index, bytes, length, "fixed numbers", stop, nullptr));
  no_fault(calzone_locate_approximate(index, bytes, length, "edits=1", stop, nullptr));
  calzone_cursor* cursor = nullptr;
  if (calzone_cursor_open(index, &cursor) != CALZONE_OK) return;
  for (const int side : {CALZONE_RIGHT, CALZONE_LEFT}) {
    no_fault(calzone_cursor_extend(cursor, side, bytes, 3, &written));
    no_fault(calzone_cursor_extensions(cursor, side, numbers.data()));
  }
  calzone_cursor_close(cursor);
}

void climb(calzone_index* index, uint64_t position) {
  calzone_node node{};
  calzone_node other{};
  uint64_t number = 0;
  if (calzone_inverse_suffix_array(index, position, &node.from) != CALZONE_OK) return;
  node.to = node.from + 1;
  for (const auto step : {calzone_node_suffix_link, calzone_node_parent, calzone_node_suffix_link,
                          calzone_node_first_child, calzone_node_next_sibling}) {
    no_fault(calzone_node_depth(index, node, &number));
    no_fault(calzone_node_child(index, node, 'A', &other));
    no_fault(calzone_node_common_ancestor(index, node, {position, position + 1}, &other));
    no_fault(step(index, node, &node));
  }
  no_fault(calzone_find_repeats(
      index, 200, [](void*, const calzone_repeat*) { return 0; }, nullptr));
}

// Only what takes no longer for a long text.
void query_long(calzone_index* index) {
  const OptionSpec specs[] = {number_option("samplerate")};
  if (Options(calzone_options(index), specs).number("samplerate", 0) > kLongestQueried) return;
  const Bytes pattern = bytes_of("GATT");
  std::array<uint64_t, 20> positions{};
  std::array<uint8_t, 70> bytes{};
  size_t written = 0;
  no_fault(calzone_locate(index, pattern.data(), pattern.size(), positions.data(), positions.size(),
                          &written));
  for (const uint64_t from : {uint64_t{0}, calzone_length(index) - bytes.size()})
    no_fault(calzone_extract(index, from, from + bytes.size(), bytes.data()));
}

void query(calzone_index* index) {
  const uint64_t length = calzone_length(index);
  if (length > kLongestQueried) return query_long(index);
  std::array<uint8_t, 70> bytes{};
  for (const uint64_t from : {length / 3, length - std::min(length, bytes.size())}) {
    no_fault(calzone_extract(index, from, std::min(from + bytes.size(), length), bytes.data()));
    for (const size_t size : {1, 4, 12})
      search(index, std::string(chars_of(bytes).substr(0, size)));
    uint64_t number = 0;
    calzone_document document{};
    no_fault(calzone_line_at(index, from, &number));
    no_fault(calzone_document_info(index, from % 3, &document));
    climb(index, from);
  }
  search(index, "GATTACAG");
  no_fault(calzone_add_document(index, "new", 3, bytes.data(), bytes.size(), nullptr));
  if (calzone_remove_document(index, 0) == CALZONE_OK) search(index, "AC");
  uint64_t size = 0;
  no_fault(calzone_file_size(index, &size));
}

void open_and_query(Bytes file) {
  const std::string path = file_with(file);
  no_fault(calzone_verify(path.c_str()));
  for (const char* how : {"cache=64K", "map cache=0"}) {
    calzone_index* index = nullptr;
    no_fault(calzone_open(path.c_str(), how, &index));
    if (index != nullptr) query(Handle(index).get());
  }
}

std::string file_of(const std::vector<std::string>& texts, const std::string& options) {
  calzone_builder* builder = nullptr;
  tools::check(calzone_builder_open(options.c_str(), &builder));
  const std::unique_ptr<calzone_builder, void (*)(calzone_builder*)> owned(builder,
                                                                           calzone_builder_close);
  for (const std::string& text : texts) {
    if (texts.size() > 1) tools::check(calzone_builder_begin_document(builder, "name", 4));
    tools::check(calzone_builder_append(builder, bytes_of(text).data(), text.size()));
  }
  const Handle index = tools::make_handle([&](calzone_index** made) {
    return calzone_builder_finish(builder, nullptr, nullptr, made);
  });
  const std::string path =
      std::filesystem::temp_directory_path() / concat("calzone-seed-", getpid());
  tools::check(calzone_save(index.get(), path.c_str()));
  std::string file(chars_of(read_bytes(path).span()));
  std::filesystem::remove(path);
  return file;
}

std::vector<std::string> seeds_of(const Backend& backend) {
  std::vector<std::string> seeds;
  for (const std::string& mode : mode_names(backend)) {
    const std::string options = concat("index=", mode, " samplerate=8 -b 64 -B 1");
    for (const std::string& text : {std::string(), test::genome(900), test::versions(300, 6),
                                    test::random_text(test::all_bytes(), 600)})
      seeds.push_back(file_of({text}, options));
    const std::vector<std::string> documents = {test::prose(400), "", test::prose(600)};
    seeds.push_back(file_of(documents, options));
    try {
      seeds.push_back(file_of(documents, options + " lcp bidirectional"));
    } catch (const Error& error) {
      if (error.code() != CALZONE_ERROR_OPTION) throw;
    }
  }
  return seeds;
}

uint64_t near(uint64_t number, test::Random& random) {
  switch (random.below(4)) {
    case 0: return number + random.below(5) - 2;
    case 1: return random.below(70);
    case 2: return (uint64_t{1} << random.below(64)) - random.below(2);
    default: return ~random.below(3);
  }
}

// Changes one field, and keeps the container sound. False for a file that is not sound, or paged.
bool change_field(uint8_t* data, size_t& size, size_t most, test::Random& random) {
  Container container;
  try {
    container = read_container({{{data, size}, nullptr}}, Check::kHeader, "");
  } catch (const Error&) {
    return false;
  }
  if (container.fields.empty()) return false;
  Field& field = container.fields[random.below(container.fields.size())];
  std::vector<uint8_t> bytes(field.section.bytes.begin(), field.section.bytes.end());
  if (random.below(40) == 0) {
    container.text_length = near(container.text_length, random);
  } else if (!field.is_section) {
    field.number = near(field.number, random);
  } else if (bytes.empty() || random.below(6) == 0) {
    bytes.resize(random.below(bytes.size() / 8 + 3) * 8);
  } else if (random.below(6) == 0) {
    std::fill(bytes.begin() + static_cast<ptrdiff_t>(random.below(bytes.size())), bytes.end(),
              random.below(2) == 0 ? 0 : UINT8_MAX);
  } else {
    LLVMFuzzerMutate(bytes.data(), bytes.size(), bytes.size());
  }
  field.section.bytes = bytes;
  std::vector<uint8_t> file;
  write_container(container,
                  [&](Bytes some) { file.insert(file.end(), some.begin(), some.end()); });
  if (file.size() > most) return false;
  size = std::ranges::copy(file, data).out - data;
  return true;
}

size_t mutate_file(uint8_t* data, size_t size, size_t most, unsigned seed) {
  test::Random random(seed);
  if (size < 128 || random.below(50) == 0) return LLVMFuzzerMutate(data, size, most);
  if (random.below(8) != 0 && change_field(data, size, most, random)) return size;
  if (random.below(3) == 0) {
    // Most likely a number in the table.
    uint8_t* const at = data + 64 * random.below(std::min<size_t>(size / 64, 60)) + 48;
    const uint64_t number = near(load_unaligned<uint64_t>(at), random);
    std::memcpy(at, &number, sizeof number);
    return size;
  }
  // Pages and sections are mostly zeros after their contents.
  size_t at = random.below(size - 16);
  for (int tries = 0; tries < 20 && data[at] == 0; ++tries) at = random.below(size - 16);
  LLVMFuzzerMutate(data + at, 16, 16);
  return size;
}

}  // namespace

std::vector<Target> index_targets() {
  std::vector<Target> targets;
  for (const Backend* backend : linked_backends())
    targets.push_back(
        {backend->name, open_and_query, [=] { return seeds_of(*backend); }, mutate_file});
  return targets;
}

}  // namespace calzone::fuzz
