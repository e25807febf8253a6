#include "src/collection/manifest.hpp"

#include <cerrno>
#include <cinttypes>
#include <cstdio>
#include <filesystem>

#include "src/base/error.hpp"
#include "src/engine/notes.hpp"
#include "src/file/input_sets.hpp"

namespace calzone {
namespace {

constexpr uint32_t kFirstManifestVersion = 2;
constexpr size_t kIdDigits = 16;
constexpr std::string_view kShardExtension = ".shard";

struct StoredEntry {
  static constexpr uint64_t kFromChange = 1;
  static constexpr uint64_t kTextHasZeroByte = 2;

  uint64_t id;
  uint64_t header_checksum;
  uint64_t flags;
  uint64_t runs_end;
  uint64_t name_end;
};

struct StoredManifest {
  uint64_t documents = 0;
  uint64_t shard_size = 0;
  uint64_t removals = 0;  // how many of the last entries are removal shards
  Array<uint8_t> options;
  Array<StoredEntry> entries;
  Array<Range> runs;
  Array<uint8_t> names;
  Array<uint8_t> notes = {};
  Array<uint8_t> moves = {};  // a sized string for each entry; empty if nothing has moved
  SourceTable trimmed = {};

  void fields(Fields& field) {
    field("documents", documents);
    field("shard_size", shard_size);
    field.optional("removals", removals, 0);
    field("options", options);
    field("entries", entries);
    field("runs", runs);
    field("names", names);
    uint64_t note_bytes = notes.size();
    field.optional("note_bytes", note_bytes, 0);
    if (note_bytes > 0) field("notes", notes);
    if (!moves.empty() || field.has("moves")) field("moves", moves);
    if (trimmed.size() > 0 || field.has("trimmed.bytes")) field("trimmed", trimmed);
    field.require(removals <= entries.size() && entries.size() <= kMostShards, "entries");
    field.require(shard_size > 0 && documents < uint64_t{1} << 62, "shard_size");
  }
};

// Version 2 has the inputs in the notes "rules" and "inputs", and its sources have no roots.
void migrate_from_version_2(Manifest& manifest) {
  const std::string old = std::exchange(manifest.notes, {});
  for_each_note(old, [&](std::string_view key, std::string_view value) {
    if (key != "rules" && key != "inputs") set_note(manifest.notes, key, value);
  });
  const std::string root(find_note(old, kRootNote).value_or(""));
  if (root.empty()) return;
  for (Manifest::Entry& entry : manifest.shards) entry.moves.append({"", root});
  if (!find_note(old, "rules")) return;
  InputSet set = {root, std::string(find_note(old, "rules").value_or(""))};
  for (std::string_view inputs = find_note(old, "inputs").value_or(""); inputs.size() > 1;) {
    const std::string_view one = inputs.substr(0, inputs.find('\0', 1));
    (one[0] == 'd' ? set.folders : set.files).emplace_back(one.substr(1));
    inputs.remove_prefix(std::min(one.size() + 1, inputs.size()));
  }
  set_note(manifest.notes, kRecipeNote, set.rules);
  set_note(manifest.notes, kInputSetsNote, encoded({set}));
}

Manifest decoded(const StoredManifest& stored, const Fields& field) {
  Manifest manifest = {stored.documents, stored.shard_size,
                       std::string(chars_of(stored.options.all()))};
  manifest.notes = chars_of(stored.notes.all());
  manifest.trimmed = stored.trimmed;
  std::string_view moves = chars_of(stored.moves.all());
  StoredEntry before{};
  uint64_t next_number = 0;
  for (uint64_t at = 0; at < stored.entries.size(); before = stored.entries[at++]) {
    const StoredEntry& one = stored.entries[at];
    const bool is_removal = at >= stored.entries.size() - stored.removals;
    field.require(one.runs_end >= before.runs_end && one.runs_end <= stored.runs.size() &&
                      one.name_end >= before.name_end && one.name_end <= stored.names.size(),
                  "entries");
    Manifest::Entry entry = {
        one.id,
        one.header_checksum,
        {},
        (one.flags & StoredEntry::kFromChange) != 0,
        std::string(chars_of(stored.names.slice(before.name_end, one.name_end - before.name_end))),
        (one.flags & StoredEntry::kTextHasZeroByte) != 0,
        Moves::decoded(take_sized(moves))};
    if (is_removal) next_number = 0;
    for (const Range run : stored.runs.slice(before.runs_end, one.runs_end - before.runs_end)) {
      field.require(next_number <= run.begin && !run.empty() && run.end <= stored.documents,
                    "runs");
      entry.numbering.append(run);
      next_number = run.end;
    }
    field.require(entry.numbering.size() > 0 ||
                      (stored.documents == 0 && stored.entries.size() == 1 && !is_removal),
                  "runs");
    (is_removal ? manifest.removals : manifest.shards).push_back(std::move(entry));
  }
  if (field.version() == kFirstManifestVersion) migrate_from_version_2(manifest);
  return manifest;
}

}  // namespace

void Manifest::Entry::require_file(const IndexFile& file) const {
  if (file.layout().container.header_checksum != header_checksum)
    fail(CALZONE_ERROR_DAMAGED, file.name(), " is not the shard that its manifest lists");
}

void Manifest::set_trimmed(std::span<const Source> sources) {
  SourceTable::Builder table;
  for (const Source& source : sources) table.add(source, 0);
  trimmed = std::move(table).finish();
}

Manifest Manifest::read(const std::string& folder) {
  const std::string path = path_within(folder, kFileName);
  if (!FileVersion::at(path) && errno == ENOENT) {
    fail(CALZONE_ERROR_IO, "cannot open ", in_quotes(folder), ": it is a folder with no ",
         kFileName, ". If its build was interrupted, run the build again");
  }
  Container container = IndexFile(path).load();
  if (container.backend != kBackendName)
    fail(CALZONE_ERROR_DAMAGED, in_quotes(path), " is not a manifest");
  try {
    Fields field(std::move(container.fields), container.version);
    StoredManifest stored;
    stored.fields(field);
    return decoded(stored, field);
  } catch (const Error& error) {
    fail(error.code(), in_quotes(path), " is damaged: ", error.what());
  }
}

void Manifest::write(const std::string& folder, const Access& access) const {
  check_shard_count(shards.size() + removals.size());
  std::vector<StoredEntry> entries;
  std::vector<Range> runs;
  std::string names;
  std::string moves;
  for (const std::vector<Entry>* list : {&shards, &removals}) {
    for (const Entry& entry : *list) {
      runs.insert(runs.end(), entry.numbering.runs().begin(), entry.numbering.runs().end());
      names += entry.text_name;
      append_sized(moves, entry.moves.encoded());
      const uint64_t flags = (entry.is_from_change ? StoredEntry::kFromChange : 0) |
                             (entry.text_has_zero_byte ? StoredEntry::kTextHasZeroByte : 0);
      entries.push_back({entry.id, entry.header_checksum, flags, runs.size(), names.size()});
    }
  }
  if (moves.size() == entries.size()) moves.clear();
  StoredManifest stored = {documents,
                           shard_size,
                           removals.size(),
                           Array<uint8_t>::copy_of(bytes_of(options)),
                           Array<StoredEntry>::copy_of(entries),
                           Array<Range>::copy_of(runs),
                           Array<uint8_t>::copy_of(bytes_of(names)),
                           Array<uint8_t>::copy_of(bytes_of(notes)),
                           Array<uint8_t>::copy_of(bytes_of(moves)),
                           trimmed};
  save_container(container_of(kBackendName, 0, stored), path_within(folder, kFileName), access);
}

mode_t Manifest::permissions(const std::string& folder) const {
  mode_t allowed = shared_permissions(path_within(folder, kFileName));
  for (const std::vector<Entry>* list : {&shards, &removals}) {
    for (const Entry& entry : *list)
      allowed &= shared_permissions(path_within(folder, shard_file_name(entry.id)));
  }
  return allowed;
}

std::string shard_file_name(uint64_t id) {
  std::array<char, kIdDigits + 1> digits{};
  std::snprintf(digits.data(), digits.size(), "%016" PRIx64, id);
  return concat(digits.data(), kShardExtension);
}

void refuse_shard_of_folder(const std::string& path, const char* verb) {
  std::error_code is_missing;
  for (const auto& file :
       {std::filesystem::path(path), std::filesystem::canonical(path, is_missing)}) {
    if (is_missing || !is_shard_file_name(file.filename().native()) ||
        !FileVersion::at(file.parent_path() / Manifest::kFileName))
      continue;
    fail(CALZONE_ERROR_ARGUMENT, "cannot ", verb, " ", in_quotes(path),
         ": it is a shard of a sharded index. Name the folder instead");
  }
}

bool is_shard_file_name(std::string_view name) {
  return name.find_first_not_of("0123456789abcdef") == kIdDigits &&
         name.substr(kIdDigits) == kShardExtension;
}

}  // namespace calzone
