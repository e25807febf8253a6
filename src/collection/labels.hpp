// What an index file records about its documents, whatever its backend: their sources, a table that
// finds them by name, and the notes of the whole index.
//
// A file without these, such as one of format version 2, gets them from its documents' names and
// notes at first use. Each call takes the documents of the file. This class is thread-safe.
#pragma once

#include <unordered_map>

#include "src/base/lazy.hpp"
#include "src/collection/source_table.hpp"
#include "src/engine/documents.hpp"

namespace calzone {

class Labels {
 public:
  Labels() = default;
  // The table of names is stored only if the documents are final.
  Labels(const Documents& documents, bool are_final, SourceTable sources, std::string_view notes);

  std::string_view notes() const { return chars_of(notes_.all()); }

  const SourceTable& sources(const Documents& documents) const;
  // A document that was added to a dyn index in memory has a source without a path.
  Source source_of(const Documents& documents, uint64_t document) const;
  NameKind kind_of(const Documents& documents, uint64_t document) const;
  // Returns the path of a record's source, as it was spelled.
  std::optional<std::string_view> file_of(uint64_t document) const;
  // Whether any document may have a loose source.
  bool has_loose(const Documents& documents) const;

  // Returns the documents whose names have this key, in order. Some may be removed.
  std::vector<uint64_t> documents_with(const Documents& documents, std::string_view key) const;

  void fields(Fields& field);

 private:
  struct Names {
    KeyTable names;
    uint64_t named = 0;  // the documents in `names` and `added`
    std::unordered_multimap<size_t, uint64_t> added;
  };
  struct Computed {
    Lazy<SourceTable> sources;
    Locked<Names> names;
  };

  KeyTable table_of_names(const Documents& documents) const;
  std::vector<uint64_t> candidates(const Documents& documents, std::string_view key) const;

  SourceTable sources_;
  KeyTable names_;
  Array<uint8_t> notes_;
  std::unique_ptr<Computed> computed_ = std::make_unique<Computed>();
};

}  // namespace calzone
