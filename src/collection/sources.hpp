// The sources of an open index, over all its shards, with their places as they are now.
#pragma once

#include <sys/stat.h>

#include "src/collection/index.hpp"

namespace calzone {

// The documents that one source has in one shard.
struct SourcePart {
  Source source;
  const Member* member = nullptr;  // null if the part only keeps the stamp of a trimmed source
  Range own = {};

  // Appends the numbers of the documents that are not removed.
  void append_documents(std::vector<uint64_t>& numbers) const;
  uint64_t documents() const;
  // UINT64_MAX if it has none.
  uint64_t first_document() const;
};

// The document must not be removed.
Source source_of(const Index& index, uint64_t document);
Source source_of(const Index& index, const Member& member, uint64_t own);

// Returns the path by which output names a source. It leads from the index's root, or is absolute.
// It is empty for a loose source.
std::string shown_path(const Index& index, const Source& source);

// Visits the parts in order. Like the functions below, it leaves out a part whose documents were
// replaced, but not the record of a file whose documents the user removed.
void for_each_part(const Index& index, const std::function<void(SourcePart)>& visit);

// Returns the records of the files that lack some or all of their documents.
std::vector<Source> trimmed_sources(const Index& index);

// Returns the parts of the file at an absolute path, however that was spelled when it was added.
// With `is_folder`, returns those of the files within that folder.
std::vector<SourcePart> parts_at(const Index& index, const std::string& path, bool is_folder,
                                 RealPlaces& real);

// Returns the parts of the source that a user names. If it has no documents, that is an error
// or an empty result.
std::vector<SourcePart> parts_named(const Index& index, std::string_view path,
                                    bool must_exist = true);

// Returns the sorted numbers of the documents of the sources that a user names.
std::vector<uint64_t> documents_of_sources(const Index& index, std::span<const std::string> paths);

// Returns, for each part in order, its first document and the first document of its whole source.
// Fails if any document is loose.
std::vector<std::pair<uint64_t, uint64_t>> first_documents(const Index& index);

// A source with all its parts.
struct WholeSource {
  Source source;
  uint64_t documents = 0;
  uint64_t first_document = UINT64_MAX;

  void add(SourcePart part);
};

// Returns one entry for each source among the parts, in the order of their first parts.
std::vector<WholeSource> whole_sources(std::vector<SourcePart> parts);

// Warns once if the file of a document has changed since it was indexed.
class StaleFileWatch {
 public:
  explicit StaleFileWatch(const Index& index) : index_(index) {}

  void look_at(uint64_t document);

 private:
  bool misses_one_of_many(const std::string& place) const;
  bool is_current_archive(const std::string& place, const struct stat& status);

  const Index& index_;
  bool has_warned_ = false;
  uint64_t document_ = UINT64_MAX;
  std::string place_;
  std::string archive_;  // the last that was looked at
  RealPlaces real_;
};

}  // namespace calzone
