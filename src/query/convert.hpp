// The fourth stage of a query. It converts a shard's positions and documents to those of the whole
// index, and drops what lies in removed documents.
#pragma once

#include <calzone_batch.h>

#include "src/query/query.hpp"

namespace calzone {

// Returns false if the positions are in a removed document.
inline bool to_index(const Member& member, Range& positions) {
  const std::optional<uint64_t> from = member.position_of(positions.begin);
  if (from) positions = {*from, *from + positions.size()};
  return from.has_value();
}

// Returns how many positions remain, at the front.
inline size_t to_index(const Member& member, std::span<uint64_t> positions) {
  size_t kept = 0;
  for (const uint64_t own : positions) {
    if (Range one = {own, own}; to_index(member, one)) positions[kept++] = one.begin;
  }
  return kept;
}

// Returns a visitor for the member's own matches.
inline auto converting(const Member& member, const VisitMatch& visit) {
  return [&](Match match) { return !to_index(member, match.positions) || visit(match); };
}

// Turns a match into a hit by finding its document. It is fastest for ascending positions.
class HitMaker {
 public:
  explicit HitMaker(const Index& index) : index_(index) {}

  calzone_hit operator()(size_t pattern, const Match& match) {
    const auto [from, to] = match.positions;
    if (from < positions_.begin || from >= positions_.end) {
      positions_ = index_.document_around(from);
      document_ = index_.documents().size() == 0 ? 0 : index_.documents().document_at(from);
    }
    if (from > to || to > positions_.end) fail_damaged();
    return {sizeof(calzone_hit),   pattern, document_,      from - positions_.begin,
            to - positions_.begin, from,    match.distance, match.is_reverse ? 1 : 0};
  }

 private:
  const Index& index_;
  uint64_t document_ = 0;
  Range positions_;
};

}  // namespace calzone
