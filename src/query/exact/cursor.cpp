#include "src/query/exact/cursor.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"

namespace calzone {

Cursor::Cursor(const Corpus& corpus) : corpus_(&corpus), navigator_(corpus) {
  if (!navigator_.can_extend(Side::kLeft)) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot make a cursor: ", corpus.options(),
         " has no BWT, which a cursor needs");
  }
  now_ = {navigator_.root(),
          corpus.length() - (corpus.documents().size() - corpus.documents().removed())};
}

std::vector<uint64_t> Cursor::origins_by_locating(Side side, Bytes more) const {
  std::vector<uint8_t> longer(bytes_.begin(), bytes_.end());
  longer.insert(side == Side::kLeft ? longer.begin() : longer.end(), more.begin(), more.end());
  std::vector<uint64_t> origins;
  corpus_->for_each_within(longer, [&](uint64_t position) {
    origins.push_back(position + left_ + (side == Side::kLeft ? more.size() : 0));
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
    if (done % 4096 == 4095) check_cancelled();
    const Place next =
        navigator_.extend(place, side, bytes[side == Side::kLeft ? bytes.size() - 1 - done : done]);
    if (next.rows.empty()) return done;
    place = next;
  }
  return bytes.size();
}

Cursor::Growth Cursor::growth(Side side, Bytes bytes) const {
  const auto within = [&](size_t most) {
    Place place = now_.place;
    const size_t size = advance(place, side, nearest(side, bytes, most));
    return Growth{size, size == 0 ? Occurrences()
                                  : occurrences_with(side, nearest(side, bytes, size), place)};
  };
  Growth longest = within(bytes.size());
  if (longest.size == 0 || longest.found.count > 0) return longest;
  // All these occurrences span documents. Binary search finds the longest string within a document.
  partition_index(1, std::exchange(longest, {}).size - 1, [&](uint64_t size) {
    Growth shorter = within(size);
    if (shorter.found.count == 0) return false;
    longest = std::move(shorter);
    return true;
  });
  return longest;
}

void Cursor::grow(Side side, Bytes bytes, Growth growth) {
  if (growth.size == 0) return;
  const Bytes more = nearest(side, bytes, growth.size);
  bytes_.insert(side == Side::kLeft ? bytes_.begin() : bytes_.end(), more.begin(), more.end());
  left_ += side == Side::kLeft ? growth.size : 0;
  now_ = std::move(growth.found);
}

}  // namespace calzone
