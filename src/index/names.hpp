// Finds documents by name.
#pragma once

#include <functional>
#include <string>

#include "src/backend/documents.hpp"
#include "src/base/options.hpp"

namespace calzone {

// How names are compared: byte for byte, as file paths, or as FASTA headers. kAny serves only
// lookups, and tries a name both as a path and as a header. With kNone, no names are equal.
enum class Naming { kWhole, kPaths, kRecords, kAny, kNone };

constexpr OptionSpec kNamesOption = choice_option("names", "whole|paths|records|none");
constexpr OptionSpec kLookupNamesOption = choice_option("names", "whole|paths|records|any");
Naming naming_in(const Options& options);

// Computes a name's key, which identifies its document. An empty key matches nothing.
//
// A path's key is its absolute form, relative to the working folder. Links are not resolved, since
// the files may have changed or been deleted. A record's key is the first word of its header.
class NameKeys {
 public:
  explicit NameKeys(Naming naming);

  // The result is valid until the next call, and no longer than `name`.
  std::string_view operator()(std::string_view name);

 private:
  void append_parts(std::string_view path);

  Naming naming_;
  std::string working_folder_;
  std::string working_folder_as_entered_;  // with symbolic links unresolved
  std::string key_;
};

// Returns for each name the sorted numbers of its documents. See calzone_find_documents.
std::vector<std::vector<uint64_t>> find_documents(const Documents& documents,
                                                  std::span<const std::string_view> names,
                                                  Naming naming, bool needs_one);

// Returns the first word of a FASTA header, which other tools use as the record's name.
std::string_view first_word(std::string_view name);

// Warns once if a document from `first` on has the key of an earlier one.
void warn_of_repeated_names(const Documents& documents, uint64_t first, Naming naming);

// A table for finding documents by key.
class NameTable {
 public:
  // `documents` must outlive it. Documents that are added later are not seen.
  NameTable(const Documents& documents, Naming naming);

  // Returns the documents with this key that are not removed.
  std::vector<uint64_t> find(std::string_view key);

 private:
  const Documents& documents_;
  NameKeys keys_;
  std::vector<std::pair<uint64_t, uint64_t>> by_hash_;  // a key's hash, and its document
};

}  // namespace calzone
