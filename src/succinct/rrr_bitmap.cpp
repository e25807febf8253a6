#include "src/succinct/rrr_bitmap.hpp"

#include "src/base/cancel.hpp"

namespace calzone {
namespace {

// The bytes must be zeros, and continue for 16 more.
void put_bits(uint8_t* bytes, uint64_t place, uint64_t value) {
  const auto merged = load_unaligned<__uint128_t>(bytes + place / 8) | __uint128_t{value}
                                                                           << place % 8;
  std::memcpy(bytes + place / 8, &merged, sizeof merged);
}

}  // namespace

RrrBitmap::RrrBitmap(uint64_t size, const std::function<uint64_t(uint64_t)>& word_at)
    : size_(size) {
  const auto bits_of = [&](uint64_t block) {
    const uint64_t first = block * kBlockBits;
    const auto word = [&](uint64_t at) { return at < size ? word_at(at) : 0; };
    const uint64_t start = first - first % 64;
    return (word(start) >> first % 64 | word(start + 64) << 1 << (63 - first % 64)) &
           low_bits(kBlockBits);
  };
  Buffer<Group> groups(size / kBlockBits / kGroupBlocks + 1);
  Buffer<Span> spans(divide_up(groups.size(), kSpanGroups));
  // The pages that no offset reaches take no memory.
  Buffer<uint8_t> offsets(size / 8 + 2 * sizeof(uint64_t));
  uint64_t place = 0;
  for (uint64_t number = 0; number < groups.size(); ++number) {
    Span& span = spans[number / kSpanGroups];
    if (number % kSpanGroups == 0) {
      check_cancelled();
      span = {ones_, place};
    }
    Group& group = groups[number];
    group.rank = static_cast<uint16_t>(ones_ - span.rank);
    group.place = static_cast<uint16_t>(place - span.place);
    for (uint64_t at = 0; at < kGroupBlocks; ++at) {
      const uint64_t bits = bits_of(number * kGroupBlocks + at);
      const unsigned count = calzone::ones(bits);
      put_bits(reinterpret_cast<uint8_t*>(&group), at * kClassBits, count);
      put_bits(offsets.data(), place, Enumeration::offset_of(bits));
      ones_ += count;
      place += Enumeration::width(count);
    }
  }
  offsets_ = Array<uint8_t>::copy_of(offsets.span().first(divide_up(place, 8)));
  groups_ = Array<Group>(std::move(groups));
  spans_ = Array<Span>(std::move(spans));
  hints_ = {hints_for(false), hints_for(true)};
}

RrrBitmap::Hints RrrBitmap::hints_for(bool value) const {
  constexpr uint64_t kLeastGroupsPerHint = 8;
  const uint64_t count = value ? ones_ : size_ - ones_;
  const uint64_t last = groups_.size() - 1;
  const uint64_t shift = std::bit_width(count * kLeastGroupsPerHint / groups_.size());
  const uint64_t samples = divide_up(count, uint64_t{1} << shift);
  const auto before = [&](uint64_t group) {
    const uint64_t rank = start_of(group, groups_[group]).rank;
    return value ? rank : group * kGroupBlocks * kBlockBits - rank;
  };
  PackedBuilder groups(samples + 1, last);
  for (uint64_t sample = 0, group = 0; sample < samples; ++sample) {
    while (group < last && before(group + 1) <= sample << shift) ++group;
    groups.set(sample, group);
  }
  groups.set(samples, last);
  return {shift, std::move(groups).finish()};
}

void RrrBitmap::copy(Range positions, uint8_t* out) const {
  while (!positions.empty()) {
    const Block block = block_at(positions.begin / kBlockBits);
    const uint64_t first = positions.begin % kBlockBits;
    const uint64_t count = std::min(kBlockBits - first, positions.size());
    const uint64_t bits = Enumeration::bits_of(block.ones, offset_of(block)) >> first;
    for (uint64_t at = 0; at < count; ++at) *out++ = bits >> at & 1;
    positions.begin += count;
  }
}

}  // namespace calzone
