// A member is a shard as part of an index. It converts between the shard's local positions and
// document numbers, which the code calls `own`, and those of the whole index.
//
// Removed documents occupy no positions in the index's text. A shard of a single text counts as one
// document, followed by a separator that the shard does not store.
#pragma once

#include "src/collection/manifest.hpp"
#include "src/collection/shard.hpp"

namespace calzone {

class Member {
 public:
  // For a single-file index, whose local positions and numbers need no conversion.
  explicit Member(std::shared_ptr<Shard> shard) : shard_(std::move(shard)) {}

  // `start` is the index position of the shard's text. `removed` lists local numbers, in ascending
  // order.
  Member(std::shared_ptr<Shard> shard, Manifest::Entry entry, uint64_t start,
         std::span<const uint64_t> removed);

  const std::shared_ptr<Shard>& shard() const { return shard_; }
  const Corpus& corpus() const { return shard_->corpus(); }
  const Manifest::Entry& entry() const { return entry_; }

  // The start and the length of the shard's text within the index's text.
  uint64_t start() const { return start_; }
  uint64_t length() const { return corpus().length() + (is_text() ? 1 : 0) - removed_bytes(); }

  uint64_t removed_documents() const { return removed_.size(); }
  uint64_t removed_bytes() const { return removed_.empty() ? 0 : removed_.back().bytes_through; }

  // Converts a local position to an index position. Returns nothing within a removed document.
  std::optional<uint64_t> position_of(uint64_t own) const;
  // Like position_of, but a position in a removed document maps to the start of the next document.
  uint64_t nearest_position_of(uint64_t own) const;
  // Returns the local range that starts at an index position and ends before the next removed
  // document.
  Range own_positions_from(uint64_t position) const;

  uint64_t number_of(uint64_t own) const {
    return entry_.numbering.size() == 0 ? own : entry_.numbering[own];
  }

  // These functions use local document numbers and positions.
  bool is_removed(uint64_t document) const;
  Range positions(uint64_t document) const;
  uint64_t document_at(uint64_t position) const;
  std::string_view name(uint64_t document) const;
  bool has_zero_byte(uint64_t document) const;
  std::string_view notes(uint64_t document) const { return corpus().documents().notes(document); }
  // The number of local documents, including removed ones.
  uint64_t documents() const { return is_text() ? 1 : corpus().documents().size(); }

  // These describe the sources as they were recorded. See Labels.
  const SourceTable& sources() const { return shard_->labels().sources(corpus().documents()); }
  Source source(uint64_t document) const;
  NameKind kind(uint64_t document) const;
  bool has_loose() const;
  // Returns the documents whose names have this key, and that are not removed.
  std::vector<uint64_t> documents_with(std::string_view key) const;

 private:
  struct Removed {
    uint64_t document;
    Range positions;         // with its separator
    uint64_t bytes_through;  // of it and the removed documents before it
  };

  bool is_text() const { return entry_.numbering.size() == 1 && corpus().documents().size() == 0; }
  // Returns the first removed document that ends after a local position.
  std::vector<Removed>::const_iterator removed_from(uint64_t own) const;
  uint64_t bytes_before(std::vector<Removed>::const_iterator next) const {
    return next == removed_.begin() ? 0 : std::prev(next)->bytes_through;
  }

  std::shared_ptr<Shard> shard_;
  Manifest::Entry entry_;
  uint64_t start_ = 0;
  std::vector<Removed> removed_;
};

// Changes the entry of a single text so that the text becomes document 0.
void make_document(Manifest::Entry& entry, const Corpus& text, std::string name);

}  // namespace calzone
