#include "src/succinct/sparse_set.hpp"

namespace calzone {
namespace {

// Two-byte low parts pay once the table of one-byte buckets would cost more than they add.
unsigned shift_for(uint64_t size, uint64_t universe) {
  const uint64_t gap = universe / std::max<uint64_t>(size, 1);
  return gap <= 256 ? 8 : std::min(bits_for(gap) + 1, SparseSet::kSpanBits - 1);
}

}  // namespace

SparseSet::Builder::Builder(uint64_t size, uint64_t universe)
    : universe_(universe),
      shift_(shift_for(size, universe)),
      starts_((universe >> shift_) + 2),
      lows_(size * low_bytes()) {}

SparseSet SparseSet::Builder::finish() && {
  Buffer<uint64_t> spans((universe_ >> kSpanBits) + 1);
  const unsigned buckets_shift = kSpanBits - shift_;
  uint64_t members = 0;
  for (uint64_t bucket = 0; bucket < starts_.size(); ++bucket) {
    members += starts_[bucket];
    starts_[bucket] = static_cast<uint16_t>(members);
    const uint64_t span = bucket >> buckets_shift;
    if (span << buckets_shift == bucket && span < spans.size()) spans[span] = members;
  }
  SparseSet set;
  set.shift_ = shift_;
  set.span_bytes_ = (lows_.size() << kSpanBits) / std::max<uint64_t>(universe_, 1);
  set.spans_ = Array<uint64_t>(std::move(spans));
  set.starts_ = Array<uint16_t>(std::move(starts_));
  set.lows_ = Array<uint8_t>(std::move(lows_));
  return set;
}

}  // namespace calzone
