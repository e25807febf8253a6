// The commands info, verify and stats.
#include <filesystem>
#include <set>

#include "tools/calzone/client.hpp"
#include "tools/calzone/inputs.hpp"
#include "tools/calzone/progress.hpp"

namespace calzone::tools {

namespace {

void describe_shards(const Handle& index) {
  print(concat("shards: ", calzone_shards(index.get()), "\n"));
  for (size_t which = 0; which < calzone_shards(index.get()); ++which) {
    calzone_shard shard = {sizeof shard};
    check(calzone_shard_info(index.get(), which, &shard));
    print(concat("shard ", which, ": ", escaped(shard.path), ", ", calzone_backend(shard.index),
                 ", text bytes ", shard.to - shard.from, ", documents ",
                 calzone_documents(shard.index), ", removed ", shard.removed_documents, "\n"));
  }
}

void describe_format(const Handle& index) {
  std::set<uint64_t> versions;
  for (size_t which = 0; which < calzone_shards(index.get()); ++which) {
    calzone_shard shard = {sizeof shard};
    check(calzone_shard_info(index.get(), which, &shard));
    versions.insert(shard.format_version);
  }
  if (!versions.empty()) print(concat("format version: ", join(versions, ", "), "\n"));
}

int describe(const Handle& index, bool is_sharded) {
  const uint64_t length = calzone_length(index.get());
  const uint64_t size = calzone_size(index.get());
  print(concat("backend: ", calzone_backend(index.get()),
               "\noptions: ", calzone_options(index.get()), "\ntext bytes: ", length,
               "\nindex bytes: ", size, "\n"));
  if (calzone_documents(index.get()) > 0) {
    uint64_t documents = 0;
    for_each_document(index, [&](const Document&) { ++documents; });
    print(concat("documents: ", documents, "\n"));
  }
  if (const uint64_t file_size = file_size_of(index); file_size != size)
    print(concat("file bytes: ", file_size, "\n"));
  if (length > 0) {
    const double share = static_cast<double>(size) / static_cast<double>(length);
    print(concat("share of the text: ", fixed(share, 4), "\n"));
  }
  describe_format(index);
  uint64_t part_size = 0;
  for (size_t which = 0; const char* name = calzone_part(index.get(), which, &part_size); ++which) {
    print(concat("part ", name, ": ", part_size, "\n"));
  }
  if (is_sharded) describe_shards(index);
  for (const char* key : {"recipe", "text", "root"}) {
    if (const std::string_view value = index_note(index, key); !value.empty())
      print(concat(key, ": ", escaped(value, "\\"), "\n"));
  }
  return 0;
}

int info_command(const Request& request) {
  return with_index(request, [&](const Handle& index) {
    return describe(index, std::filesystem::is_directory(request.text("FILE")));
  });
}

int verify_command(const Request& request) {
  const std::string& path = request.text("FILE");
  check(calzone_verify(path.c_str()));
  print(concat(escaped(path), ": OK\n"));
  return 0;
}

int stats_command(const Request& request) {
  const std::string text = read_text(request);
  ProgressLine line;
  calzone_statistics found = {sizeof found};
  check(calzone_text_statistics(bytes_of(text).data(), text.size(), ProgressLine::callback, &line,
                                &found));
  line.show("");

  print(concat("length: ", text.size(), "\nalphabet size: ", found.alphabet_size,
               "\ninverse match probability: ", fixed(found.inverse_match_probability, 4), "\n"));
  for (size_t order = 0; order < std::size(found.entropies); ++order) {
    print(concat("H", order, ": ", fixed(found.entropies[order], 4), "\nH", order,
                 " contexts: ", found.contexts[order], "\n"));
  }
  print(concat("BWT runs: ", found.bwt_runs, "\n"));
  return 0;
}

}  // namespace

Commands inspecting_commands() {
  return {
      {"info", "Print an index's options and the sizes of its parts", info_command, {{kIndexPath}}},
      {"verify", "Check every checksum of an index", verify_command, {{kIndexPath}}},
      {"stats",
       "Print a text's entropies and other statistics",
       stats_command,
       {{kText}, kUnpacking}}};
}

}  // namespace calzone::tools
