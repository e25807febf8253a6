#include "src/search/cursor.hpp"

#include "util/error.hpp"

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

Cursor::Cursor(const Corpus& corpus) : corpus_(&corpus), navigator_(corpus) {
  if (!navigator_.can_extend(Side::kLeft)) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot make a cursor: ", corpus.options(),
         " holds no BWT to step through");
  }
  now_ = {navigator_.root(),
          corpus.length() - (corpus.documents().size() - corpus.documents().removed())};
}

void Cursor::require_side(Side side) const {
  if (!navigator_.can_extend(side)) {
    fail(CALZONE_ERROR_UNSUPPORTED,
         "cannot extend to the right: this index was built without the option bidirectional");
  }
}

std::vector<uint64_t> Cursor::origins_by_locating(Side side, Bytes more) const {
  std::vector<uint8_t> longer(bytes_.begin(), bytes_.end());
  longer.insert(side == Side::kLeft ? longer.begin() : longer.end(), more.begin(), more.end());
  std::vector<uint64_t> origins;
  corpus_->for_each_within(longer, [&](uint64_t position) {
    origins.push_back(position + left_ + (side == Side::kLeft ? more.size() : 0));
    return true;
  });
  return origins;
}

void Cursor::keep_followed_by(Side side, Bytes more, std::vector<uint64_t>& origins) const {
  std::vector<Range> ranges;
  for (const uint64_t origin : origins) {
    const uint64_t from = origin - left_ + (side == Side::kLeft ? -more.size() : bytes_.size());
    ranges.push_back({from, from + more.size()});
  }
  const std::string found = corpus_->bytes(ranges);
  size_t kept = 0;
  for (size_t at = 0; at < origins.size(); ++at) {
    if (std::string_view(found).substr(at * more.size(), more.size()) == chars_of(more))
      origins[kept++] = origins[at];
  }
  origins.resize(kept);
}

Cursor::Occurrences Cursor::occurrences_with(Side side, Bytes more, Place place) const {
  const Listed* const before = now_.listed.get();
  if (place.rows.empty() || (before == nullptr && !corpus_->may_span(more)))
    return {place, place.rows.size()};
  if (!corpus_->holds_separator()) return {};

  const uint64_t left = left_ + (side == Side::kLeft ? more.size() : 0);
  const uint64_t right = bytes_.size() + more.size() - left;
  const bool all_go_on = before != nullptr && place.rows.size() == now_.place.rows.size();
  if (all_go_on && left <= before->most_left && right <= before->most_right)
    return {place, now_.count, now_.listed};

  // Reading the text beside a few occurrences is cheaper than searching for a long string again.
  const uint64_t rate = corpus_->basics().sample_rate;
  const bool reads_text =
      before != nullptr && rate > 0 &&
      std::min(rate, corpus_->length()) + more.size() < bytes_.size() / now_.count;
  Listed listed = {all_go_on || reads_text ? before->origins : origins_by_locating(side, more)};
  std::erase_if(listed.origins, [&](uint64_t origin) {
    const Range document = corpus_->document_around(origin);
    if (origin - document.begin < left || document.end - origin < right) return true;
    listed.most_left = std::min(listed.most_left, origin - document.begin);
    listed.most_right = std::min(listed.most_right, document.end - origin);
    return false;
  });
  if (reads_text && !all_go_on) keep_followed_by(side, more, listed.origins);
  const uint64_t count = listed.origins.size();
  return {place, count, std::make_shared<const Listed>(std::move(listed))};
}

size_t Cursor::advance(Place& place, Side side, Bytes bytes) const {
  for (size_t done = 0; done < bytes.size(); ++done) {
    const Place next =
        navigator_.extend(place, side, bytes[side == Side::kLeft ? bytes.size() - 1 - done : done]);
    if (next.rows.empty()) return done;
    place = next;
  }
  return bytes.size();
}

size_t Cursor::extend(Side side, Bytes bytes) {
  require_side(side);
  const auto nearest = [&](size_t size) {
    return side == Side::kLeft ? bytes.last(size) : bytes.first(size);
  };
  Place place = now_.place;
  size_t taken = advance(place, side, bytes);
  if (taken == 0) return 0;
  Occurrences found = occurrences_with(side, nearest(taken), place);
  if (found.count == 0) {
    // Those all span documents, so the longest string that lies within one is found by bisection.
    taken = partition_index(1, taken,
                            [&](uint64_t size) {
                              place = now_.place;
                              advance(place, side, nearest(size));
                              Occurrences shorter = occurrences_with(side, nearest(size), place);
                              if (shorter.count == 0) return false;
                              found = std::move(shorter);
                              return true;
                            }) -
            1;
    if (taken == 0) return 0;
  }
  const Bytes more = nearest(taken);
  bytes_.insert(side == Side::kLeft ? bytes_.begin() : bytes_.end(), more.begin(), more.end());
  left_ += side == Side::kLeft ? taken : 0;
  now_ = std::move(found);
  return taken;
}

void Cursor::count_extensions(Side side, std::span<uint64_t, UINT8_MAX + 1> counts) const {
  require_side(side);
  std::ranges::fill(counts, 0);
  for (const auto& [byte, place] : navigator_.branches(now_.place, side))
    counts[byte] = occurrences_with(side, {&byte, 1}, place).count;
}

void Cursor::locate(Hits& hits) const {
  if (bytes_.empty()) fail(CALZONE_ERROR_ARGUMENT, "the cursor's string is empty");
  corpus_->locate(std::vector<uint8_t>(bytes_.begin(), bytes_.end()), hits);
}

}  // namespace calzone
