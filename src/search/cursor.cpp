#include "src/search/cursor.hpp"

#include "src/base/error.hpp"

namespace calzone {

Place Navigator::extend(Place place, Side side, uint8_t byte) const {
  if (reversed_ == nullptr) return {forward_->extend(place.rows, byte), 0};
  const std::vector<Branch> all = branches(place, side);
  const auto found = std::ranges::find(all, byte, &Branch::byte);
  return found == all.end() ? Place{} : found->place;
}

std::vector<Navigator::Branch> Navigator::branches(Place place, Side side) const {
  const Range reversed_rows = {place.reversed_first, place.reversed_first + place.rows.size()};
  const std::vector<Extension> found =
      side == Side::kLeft ? forward_->extensions(place.rows) : reversed_->extensions(reversed_rows);
  std::vector<Branch> branches(found.size());
  // From the last, since the row of the text's edge, if it is among them, comes first.
  uint64_t end = side == Side::kLeft ? reversed_rows.end : place.rows.end;
  for (size_t at = found.size(); at-- > 0;) {
    const auto [byte, rows] = found[at];
    const Range other = {end - std::min(end, rows.size()), end};
    branches[at] = {byte,
                    side == Side::kLeft ? Place{rows, other.begin} : Place{other, rows.begin}};
    end = other.begin;
  }
  return branches;
}

Cursor::Cursor(const Corpus& corpus)
    : corpus_(&corpus),
      navigator_(corpus),
      count_(corpus.length() - (corpus.documents().size() - corpus.documents().removed())) {
  if (!navigator_.can_extend(Side::kLeft)) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot make a cursor: ", corpus.options(),
         " holds no BWT to step through");
  }
  place_ = navigator_.root();
}

void Cursor::require_side(Side side) const {
  if (!navigator_.can_extend(side)) {
    fail(CALZONE_ERROR_UNSUPPORTED,
         "cannot extend to the right: this index was built without the option bidirectional");
  }
}

uint64_t Cursor::count_with(Side side, uint8_t byte, Place place) const {
  if (place.rows.empty() || (!may_span_ && !corpus_->may_span({&byte, 1})))
    return place.rows.size();
  std::vector<uint8_t> longer(bytes_.begin(), bytes_.end());
  longer.insert(side == Side::kLeft ? longer.begin() : longer.end(), byte);
  return corpus_->count(longer);
}

size_t Cursor::extend(Side side, Bytes bytes) {
  require_side(side);
  for (size_t done = 0; done < bytes.size(); ++done) {
    const uint8_t byte = bytes[side == Side::kLeft ? bytes.size() - 1 - done : done];
    const Place place = navigator_.extend(place_, side, byte);
    const uint64_t count = count_with(side, byte, place);
    if (count == 0) return done;
    side == Side::kLeft ? bytes_.push_front(byte) : bytes_.push_back(byte);
    place_ = place;
    count_ = count;
    may_span_ = may_span_ || corpus_->may_span({&byte, 1});
  }
  return bytes.size();
}

void Cursor::count_extensions(Side side, std::span<uint64_t, UINT8_MAX + 1> counts) const {
  require_side(side);
  std::ranges::fill(counts, 0);
  for (const auto& [byte, place] : navigator_.branches(place_, side))
    counts[byte] = count_with(side, byte, place);
}

void Cursor::locate(Hits& hits) const {
  if (bytes_.empty()) fail(CALZONE_ERROR_ARGUMENT, "the cursor's string is empty");
  corpus_->locate(std::vector<uint8_t>(bytes_.begin(), bytes_.end()), hits);
}

}  // namespace calzone
