// Integer keys that sort in the order of their strings, and encode as long a prefix as fits.
//
// A key is the start of the string's interval in an arithmetic code (Rissanen, 1976) of the text's
// byte frequencies. It holds about 26 bases of DNA, or 11 letters of English.
#pragma once

#include <numeric>

#include "src/base/bytes.hpp"
#include "src/file/fields.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class SortKeys {
 public:
  // The range of the keys of all strings that start with a given prefix.
  struct Interval {
    uint64_t least;
    uint64_t most;
    bool is_exact;  // no other string has a key in it
  };

  SortKeys() = default;

  explicit SortKeys(const Counts& counts) {
    const uint64_t total = std::max(std::reduce(counts.begin(), counts.end()), uint64_t{1});
    Buffer<uint16_t> starts(kBytes + 1);
    for (uint64_t byte = 0, before = 0; byte < kBytes; ++byte) {
      before += counts[symbol_of(static_cast<uint8_t>(byte))];
      starts[byte + 1] = static_cast<uint16_t>(byte + 1 + before * (kShares - kBytes) / total);
    }
    starts_ = Array<uint16_t>(std::move(starts));
  }

  Interval of(Bytes bytes) const {
    uint64_t least = 0;
    uint64_t width = UINT64_MAX;
    size_t taken = 0;
    for (; taken < std::min(bytes.size(), kMostBytes) && width > kShares; ++taken) {
      const auto start = starts_.load<std::array<uint16_t, 2>>(bytes[taken]);
      // The first key of an interval is reserved for the string that ends there.
      const uint64_t share = (width - 1) / kShares;
      least += 1 + share * start[0];
      width = share * static_cast<uint16_t>(start[1] - start[0]);
    }
    const bool is_exact = taken == bytes.size();
    return {least, is_exact ? least + width - 1 : least, is_exact};
  }

  void fields(Fields& field) { field("starts", starts_); }

  // No key depends on more bytes than this.
  static constexpr size_t kMostBytes = 32;

 private:
  static constexpr uint64_t kBytes = 256;
  static constexpr uint64_t kShares = 4096;

  Array<uint16_t> starts_;  // the shares of the smaller bytes; each has at least one
};

}  // namespace calzone
