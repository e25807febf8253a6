// Which documents a name means.
#pragma once

#include <functional>
#include <string>

#include "src/backend/documents.hpp"
#include "src/base/options.hpp"

namespace calzone {

// What the documents' names are: either of the others, paths of files, or headers of FASTA records.
// With kNone, no two names are the same.
enum class Naming { kAny, kPaths, kRecords, kNone };

constexpr OptionSpec kNamesOption = choice_option("names", "any|paths|records|none");
Naming naming_in(const Options& options);

// The part of a name that identifies its document. An empty key matches nothing.
//
// A path's key is the absolute path that it spells from the working folder, with links unresolved,
// since the files may have changed or gone. A record's key is the first word of its header.
class NameKeys {
 public:
  explicit NameKeys(Naming naming);

  // It lasts until the next call, and no longer than `name`.
  std::string_view operator()(std::string_view name);

 private:
  void append_parts(std::string_view path);

  Naming naming_;
  std::string working_folder_;
  std::string working_folder_as_entered_;  // through links
  std::string key_;
};

// For each name in turn, the documents that it means, ascending. See calzone_find_documents.
std::vector<std::vector<uint64_t>> find_documents(const Documents& documents,
                                                  std::span<const std::string_view> names,
                                                  Naming naming, bool needs_one);

// The part of a FASTA header by which other tools know the record.
std::string_view first_word(std::string_view name);

// Warns once if a document from `first` on has the key of an earlier one.
void warn_of_repeated_names(const Documents& documents, uint64_t first, Naming naming);

// The documents that have a key.
class NameTable {
 public:
  // `documents` must outlast it. Documents that are added later are not seen.
  NameTable(const Documents& documents, Naming naming);

  // Those that are not removed.
  std::vector<uint64_t> find(std::string_view key);

 private:
  const Documents& documents_;
  NameKeys keys_;
  std::vector<std::pair<uint64_t, uint64_t>> by_hash_;  // a key's hash, and its document
};

}  // namespace calzone
