// Writes parts of records as FASTA, with their letters as they were before they were indexed.
#pragma once

#include <unordered_map>

#include "src/query/formats/hit_formats.hpp"

namespace calzone {

class FastaWriter {
 public:
  FastaWriter(const Index& index, const ReceiveText& receive) : index_(index), receive_(receive) {}

  // With a width of 0, the lines are as long as in the record's file. Returns false if the receiver
  // has stopped.
  bool write(std::string_view header, uint64_t document, Range offsets, uint64_t width,
             bool is_reverse);

 private:
  // The offsets at which a property of the letters changes. See RunLog.
  using Changes = std::vector<uint64_t>;

  struct Original {
    Changes lower_case;
    std::optional<Changes> uracil;
    uint64_t width;
  };

  const Original& original_of(uint64_t document);
  static void restore(const Original& original, uint64_t first, std::string& letters);

  const Index& index_;
  const ReceiveText& receive_;
  std::unordered_map<uint64_t, Original> originals_;  // of records with long notes, and of the last
  uint64_t passing_ = UINT64_MAX;
  const Member* member_ = nullptr;  // whose notes `block_` has
  NoteBlock block_;
};

}  // namespace calzone
