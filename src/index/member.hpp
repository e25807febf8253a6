// A shard in its place in an index: how its own positions and document numbers become the index's.
//
// Removed documents take no room in the index's text. A shard of a single text counts as one
// document, with a separator after it that the shard does not hold.
#pragma once

#include "src/index/manifest.hpp"
#include "src/index/shard.hpp"

namespace calzone {

class Member {
 public:
  // For a lone index file, whose positions and numbers are the index's.
  explicit Member(std::shared_ptr<Shard> shard) : shard_(std::move(shard)) {}

  // `start` is where its text lies in the index's. `removed` are its own numbers, ascending.
  Member(std::shared_ptr<Shard> shard, Manifest::Entry entry, uint64_t start,
         std::span<const uint64_t> removed);

  const std::shared_ptr<Shard>& shard() const { return shard_; }
  const Corpus& corpus() const { return shard_->corpus(); }
  const Manifest::Entry& entry() const { return entry_; }

  // Of its text in the index's.
  uint64_t start() const { return start_; }
  uint64_t length() const { return corpus().length() + (is_text() ? 1 : 0) - removed_bytes(); }

  uint64_t removed_documents() const { return removed_.size(); }
  uint64_t removed_bytes() const { return removed_.empty() ? 0 : removed_.back().bytes_through; }

  // From its own position. Nothing within a removed document.
  std::optional<uint64_t> position_of(uint64_t own) const;
  // The same, and a removed document lies where the next one starts.
  uint64_t nearest_position_of(uint64_t own) const;
  // Its own positions from that of the index on, as far as they go without a gap.
  Range own_positions_from(uint64_t position) const;

  uint64_t number_of(uint64_t own) const {
    return entry_.numbering.size() == 0 ? own : entry_.numbering[own];
  }

  // These take its own numbers and positions.
  bool is_removed(uint64_t document) const;
  Range positions(uint64_t document) const;
  uint64_t document_at(uint64_t position) const;
  std::string_view name(uint64_t document) const;
  bool has_zero_byte(uint64_t document) const;
  std::string_view notes(uint64_t document) const { return corpus().documents().notes(document); }

 private:
  struct Removed {
    uint64_t document;
    Range positions;         // with its separator
    uint64_t bytes_through;  // of it and the removed documents before it
  };

  bool is_text() const { return entry_.numbering.size() == 1 && corpus().documents().size() == 0; }
  // The first that ends after the position.
  std::vector<Removed>::const_iterator removed_from(uint64_t own) const;
  uint64_t bytes_before(std::vector<Removed>::const_iterator next) const {
    return next == removed_.begin() ? 0 : std::prev(next)->bytes_through;
  }

  std::shared_ptr<Shard> shard_;
  Manifest::Entry entry_;
  uint64_t start_ = 0;
  std::vector<Removed> removed_;
};

// Makes the entry of a single text that of document 0.
void make_document(Manifest::Entry& entry, const Corpus& text, std::string name);

}  // namespace calzone
