// The first bytes of the suffixes at regularly sampled rows. They decide the first rounds of a
// binary search, which would otherwise have to read each suffix by following links.
#pragma once

#include "src/engine/bisection.hpp"

namespace calzone {

class SampledPrefixes {
 public:
  SampledPrefixes() = default;

  SampledPrefixes(const SuffixArray& suffixes, Bytes text) {
    Buffer<Prefix> prefixes(divide_up(suffixes.rows(), kRows));
    suffixes.visit([&](auto positions) {
      for (uint64_t at = 0; at < prefixes.size(); ++at) {
        const Bytes suffix = text.subspan(positions[at * kRows]);
        prefixes[at].length = static_cast<uint8_t>(std::min(suffix.size(), kBytes));
        std::copy_n(suffix.begin(), prefixes[at].length, prefixes[at].bytes.begin());
      }
    });
    prefixes_ = Array<Prefix>(std::move(prefixes));
  }

  RowBounds narrow(Bytes pattern, uint64_t rows) const {
    const Bytes start = pattern.first(std::min(pattern.size(), kBytes));
    const Range all = {0, prefixes_.size()};
    const Range equal = narrow_bounds({all, all}, [&](std::span<uint64_t> some, int* orders) {
      for (const uint64_t at : some) prefixes_.prefetch(at);
      for (const uint64_t at : some) {
        Prefix room;
        const Prefix& prefix = prefixes_.at(at, room);
        const size_t length = std::min<size_t>(prefix.length, start.size());
        const int order = std::memcmp(prefix.bytes.data(), start.data(), length);
        *orders++ = order == 0 && length < start.size() ? -1 : order;
      }
    });
    const auto rows_before = [&](uint64_t at) {
      return Range{at == 0 ? 0 : std::min((at - 1) * kRows + 1, rows), std::min(at * kRows, rows)};
    };
    const RowBounds bounds = {rows_before(equal.begin), rows_before(equal.end)};
    const Range whole = {bounds[0].begin, bounds[1].end};
    return start.size() == pattern.size() ? bounds : RowBounds{whole, whole};
  }

  void fields(Fields& field) { field("bytes", prefixes_); }

 private:
  static constexpr uint64_t kRows = 1024;
  static constexpr size_t kBytes = 31;

  struct Prefix {
    std::array<uint8_t, kBytes> bytes;
    uint8_t length;
  };

  Array<Prefix> prefixes_;
};

}  // namespace calzone
