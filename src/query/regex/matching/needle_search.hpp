// Finding needles with vector code.
//
// The needles are divided among eight buckets. A probe examines one offset within the needles, and
// maps a byte to the buckets that allow it at that offset. Where all probes allow the same bucket,
// that bucket's needles are compared in full.
#pragma once

#include <array>

#include "src/base/cpu.hpp"
#include "src/query/regex/matching/needles.hpp"

namespace calzone {

struct NeedleProbe {
  // Bucket bits for the low and the high four bits of a byte.
  alignas(16) std::array<uint8_t, 16> low = {};
  alignas(16) std::array<uint8_t, 16> high = {};
  size_t offset = 0;
};

// By ascending offset.
using Probes = std::array<NeedleProbe, 4>;

class NeedleSearch {
 public:
  explicit NeedleSearch(Needles needles);

  bool empty() const { return needles_.empty(); }

  // Returns an offset within a line or at its end, such that no earlier line contains a needle.
  // Returns an offset past the end if no line contains one.
  size_t find(std::string_view lines) const;

 private:
  uint8_t buckets_at(std::string_view lines, size_t place) const;
  // Returns the result of `find` if a needle of these buckets starts at `place`, or else SIZE_MAX.
  size_t compare(std::string_view lines, size_t place, uint8_t buckets) const;

  Needles needles_;
  Probes probes_;
  // Returns the first offset from `from` on at which the probes agree, or too few bytes are left.
  size_t (*skip_)(const Probes& probes, std::string_view text, size_t from);
};

}  // namespace calzone
