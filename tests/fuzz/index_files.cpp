// Index files and manifests, loaded and mapped, and then put to every kind of query.
#include <calzone_input.h>
#include <interface.h>

#include <array>
#include <filesystem>

#include "src/collection/manifest.hpp"
#include "src/engine/backend.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/batch_queries.hpp"
#include "tests/support/texts.hpp"
#include "tools/common/handle.hpp"

namespace calzone::fuzz {
namespace {

using tools::Handle;

// A short file can be the true index of a very long text, where most queries are rightly slow.
constexpr uint64_t kLongestQueried = 20'000;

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
  test::put_batch_queries(index, pattern, no_fault);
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

void look_up_names(calzone_index* index) {
  calzone_source source = {sizeof source};
  no_fault(calzone_document_source(index, 1, &source));
  no_fault(calzone_list_sources(
      index, "all", [](void*, const calzone_source*) { return 0; }, nullptr));
  for (const char* name : {"doc1", "files/22", "files"}) {
    const size_t length = std::strlen(name);
    no_fault(calzone_find_documents(
        index, &name, &length, 1, "names=any", [](void*, size_t, uint64_t) { return 0; }, nullptr));
  }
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
  look_up_names(index);
  no_fault(calzone_add_document(index, "new", 3, bytes.data(), bytes.size(), nullptr));
  if (calzone_remove_document(index, 0) == CALZONE_OK) search(index, "AC");
  uint64_t size = 0;
  no_fault(calzone_file_size(index, &size));
}

void open_and_query(const std::string& path) {
  no_fault(calzone_verify(path.c_str()));
  for (const char* how : {"cache=64K", "map cache=0 memory=1", "memory=8K"}) {
    calzone_index* index = nullptr;
    no_fault(calzone_open(path.c_str(), how, &index));
    if (index != nullptr) query(Handle(index).get());
  }
}

void use_index_file(Bytes file) { open_and_query(file_with(file)); }

// Writes the index `name` in the scratch folder, and returns its path. Several texts become
// documents with notes.
std::string write_index(const std::vector<std::string>& texts, const std::string& options,
                        const char* name = "index") {
  std::string path = scratch_path(name);
  calzone_writer* writer = nullptr;
  tools::check(calzone_writer_create(path.c_str(), options.c_str(), nullptr, nullptr, &writer));
  const std::unique_ptr<calzone_writer, void (*)(calzone_writer*)> owned(writer,
                                                                         calzone_writer_close);
  int number = 0;
  for (const std::string& text : texts) {
    if (texts.size() > 1) {
      const std::string header = concat("doc", number > 0 ? concat(number) : "", " x");
      ++number;
      tools::check(calzone_writer_begin_document(writer, header.data(), header.size()));
      for (const char* key : {"file", "lowercase"})
        tools::check(calzone_writer_note(writer, key, bytes_of("\3\5\2\1").data(), 4));
    }
    tools::check(calzone_writer_append(writer, bytes_of(text).data(), text.size()));
  }
  tools::check(calzone_writer_commit(writer));
  return path;
}

std::string file_of(const std::vector<std::string>& texts, const std::string& options) {
  return file_bytes(write_index(texts, options));
}

std::vector<std::string> seeds_of(const Backend& backend) {
  std::vector<std::string> seeds;
  std::vector<std::string> modes = mode_names(backend);
  if (modes[0] == "csa") modes.emplace_back("csa -D2 16");
  if (modes[0] == "lcsa") modes.emplace_back("lcsa pairing=exact");
  for (const std::string& mode : modes) {
    const std::string options = concat("index=", mode, " samplerate=8 -b 64 -B 1");
    for (const std::string& text : {std::string(), test::genome(900), test::versions(300, 6),
                                    test::random_text(test::all_bytes(), 600)})
      seeds.push_back(file_of({text}, options));
    const std::vector<std::string> documents = {test::genome(400), "", test::prose(600)};
    seeds.push_back(file_of(documents, options));
    try {
      seeds.push_back(file_of(documents, options + " lcp bidirectional"));
    } catch (const Error& error) {
      if (error.code() != CALZONE_ERROR_OPTION) throw;
    }
  }
  return seeds;
}

// With no samples, the store is most of the file.
std::vector<std::string> store_seeds() {
  std::vector<std::string> seeds;
  for (const char* store : {"zstd", "ebds order=0", "ebds order=2", "packed"}) {
    for (const char* rate : {"0", "8"}) {
      const std::string options = concat("index=af store=", store, " samplerate=", rate);
      seeds.push_back(file_of({test::versions(900, 11)}, options));
      seeds.push_back(file_of({test::genome(3000), "", test::prose(300)}, options));
    }
  }
  return seeds;
}

// A folder with several shards, a removal shard, and the notes that `update` reads.
const std::string& sound_folder() {
  static const std::string folder = [] {
    const std::string files = scratch_path("files");
    std::string path = scratch_path("sound");
    std::filesystem::create_directory(files);
    // The names differ in length, which is all that the fuzzer's checksum sees of them.
    for (const char* name : {"1", "22", "333", "4444", "55555"})
      put_file(concat(files, "/", name), test::prose(200, *name));
    const char* const input = files.c_str();
    calzone_writer* writer = nullptr;
    tools::check(calzone_writer_create(path.c_str(), "shard_size=900 samplerate=4", nullptr,
                                       nullptr, &writer));
    tools::check(calzone_write_inputs(writer, &input, 1, "exclude=*.o"));
    tools::check(calzone_writer_commit(writer));
    calzone_writer_close(writer);
    put_file(files + "/1", "GATTACAG");
    tools::check(calzone_update(path.c_str(), nullptr, nullptr, nullptr, nullptr, nullptr));
    return path;
  }();
  return folder;
}

std::vector<std::string> manifest_seeds() {
  return {file_bytes(path_within(sound_folder(), Manifest::kFileName))};
}

void use_manifest(Bytes manifest) {
  namespace fs = std::filesystem;
  const std::string folder = scratch_path("folder");
  fs::remove_all(folder);
  fs::copy(sound_folder(), folder,
           fs::copy_options::recursive | fs::copy_options::create_hard_links);
  fs::remove(path_within(folder, Manifest::kFileName));
  put_file(path_within(folder, Manifest::kFileName), chars_of(manifest));
  const Manifest changed = Manifest::read(folder);
  // Any number of documents may have been removed, and a listing rightly visits every number.
  if (changed.documents > 10'000) return;
  open_and_query(folder);

  // Changed notes and options would choose what is read and where scratch files go.
  const Manifest sound = Manifest::read(sound_folder());
  if (changed.options != sound.options) return;
  if (changed.notes == sound.notes)
    no_fault(calzone_find_changes(
        folder.c_str(), nullptr, [](void*, int, const char*) { return 0; }, nullptr));
  calzone_writer* writer = nullptr;
  int status = calzone_writer_open(folder.c_str(), "compact threads=1", nullptr, nullptr, &writer);
  if (status == CALZONE_OK) status = calzone_writer_remove(writer, 2);
  if (status == CALZONE_OK) status = calzone_writer_commit(writer);
  calzone_writer_close(writer);
  no_fault(status);
}

}  // namespace

std::vector<Target> index_targets() {
  std::vector<Target> targets = {{"stores", use_index_file, store_seeds, mutate_container},
                                 {"manifest", use_manifest, manifest_seeds, mutate_container}};
  for (const Backend* backend : linked_backends())
    targets.push_back(
        {backend->name, use_index_file, [=] { return seeds_of(*backend); }, mutate_container});
  return targets;
}

}  // namespace calzone::fuzz
