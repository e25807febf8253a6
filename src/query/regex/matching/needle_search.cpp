#include "src/query/regex/matching/needle_search.hpp"

#include <algorithm>
#include <numeric>

#include "src/base/highway.hpp"

#define HWY_TARGET_INCLUDE "src/query/regex/matching/needle_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace calzone::HWY_NAMESPACE {

#if !CALZONE_HAS_VECTORS
size_t skip_to_probes(const Probes& /*probes*/, std::string_view /*text*/, size_t from) {
  return from;
}
#else
size_t skip_to_probes(const Probes& probes, std::string_view text, size_t from) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::ScalableTag<uint8_t> tag;
  for (; from + probes.back().offset + hn::Lanes(tag) <= text.size(); from += hn::Lanes(tag)) {
    auto buckets = hn::Set(tag, UINT8_MAX);
    for (const NeedleProbe& probe : probes) {
      const auto bytes =
          hn::LoadU(tag, reinterpret_cast<const uint8_t*>(text.data()) + from + probe.offset);
      buckets &=
          hn::TableLookupBytes(hn::LoadDup128(tag, probe.low.data()), bytes & hn::Set(tag, 0xF)) &
          hn::TableLookupBytes(hn::LoadDup128(tag, probe.high.data()), hn::ShiftRight<4>(bytes));
    }
    if (const intptr_t lane = hn::FindFirstTrue(tag, buckets != hn::Zero(tag)); lane >= 0)
      return from + lane;
  }
  return from;
}
#endif

}  // namespace calzone::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace calzone {
namespace {

constexpr size_t kBuckets = 8;

// Bytes outside the text read as newlines. The place before the text is SIZE_MAX.
uint8_t byte_or_newline(std::string_view text, size_t place) {
  return place < text.size() ? text[place] : '\n';
}

// The offsets at which the needles are rarest.
std::vector<size_t> rarest_offsets(const Needles& needles) {
  std::vector<double> frequencies(kBuckets);
  for (const Needle& needle : needles) {
    for (size_t at = 0; at < frequencies.size(); ++at)
      frequencies[at] += at < needle.bytes.size() ? frequency_of(needle.bytes[at]) : 1;
  }
  std::vector<size_t> offsets(frequencies.size());
  std::iota(offsets.begin(), offsets.end(), 0);
  std::ranges::stable_sort(offsets, {}, [&](size_t at) { return frequencies[at]; });
  offsets.resize(Probes().size());
  std::ranges::sort(offsets);
  return offsets;
}

}  // namespace

NeedleSearch::NeedleSearch(Needles needles)
    : needles_(std::move(needles)),
      skip_(CALZONE_VECTOR_VERSION(chosen_cpu_level(), skip_to_probes)) {
  const std::vector<size_t> offsets = rarest_offsets(needles_);
  for (NeedleProbe& probe : probes_) {
    probe.offset = offsets[&probe - probes_.data()];
    for (size_t which = 0; which < needles_.size(); ++which) {
      const std::vector<ByteSet>& bytes = needles_[which].bytes;
      const auto bucket = static_cast<uint8_t>(1U << which % kBuckets);
      for (size_t byte = 0; byte <= UINT8_MAX; ++byte) {
        if (probe.offset < bytes.size() && !bytes[probe.offset][byte]) continue;
        probe.low[byte % 16] |= bucket;
        probe.high[byte / 16] |= bucket;
      }
    }
  }
}

uint8_t NeedleSearch::buckets_at(std::string_view lines, size_t place) const {
  uint8_t buckets = UINT8_MAX;
  for (const NeedleProbe& probe : probes_) {
    const uint8_t byte = byte_or_newline(lines, place + probe.offset);
    buckets &= probe.low[byte % 16];
    buckets &= probe.high[byte / 16];
  }
  return buckets;
}

size_t NeedleSearch::compare(std::string_view lines, size_t place, uint8_t buckets) const {
  size_t least = SIZE_MAX;
  for (size_t which = 0; which < needles_.size(); ++which) {
    if ((buckets >> which % kBuckets & 1) == 0) continue;
    const auto& [bytes, starts_before_line] = needles_[which];
    size_t at = 0;
    while (at < bytes.size() && bytes[at][byte_or_newline(lines, place + at)]) ++at;
    if (at == bytes.size()) least = std::min(least, place + (starts_before_line ? 1 : 0));
  }
  return least;
}

size_t NeedleSearch::find(std::string_view lines) const {
  if (compare(lines, SIZE_MAX, buckets_at(lines, SIZE_MAX)) == 0) return 0;
  size_t misses = 0;
  for (size_t place = 0; (place = skip_(probes_, lines, place)) <= lines.size(); ++place) {
    const uint8_t buckets = buckets_at(lines, place);
    if (buckets == 0) continue;
    if (const size_t found = compare(lines, place, buckets); found != SIZE_MAX) return found;
    // Where the probes agree too often, the automaton is faster.
    if (++misses > 8 + place / 16) return place;
  }
  return SIZE_MAX;
}

}  // namespace calzone
#endif
