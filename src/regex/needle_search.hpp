// Finding needles with vector code.
//
// The needles are dealt into eight buckets. A probe looks at one offset of them, and tells for a
// byte which buckets allow it there. A place where all probes agree on a bucket is compared in
// full.
#pragma once

#include <array>

#include "src/base/cpu.hpp"
#include "src/regex/needles.hpp"

namespace calzone {

struct Probe {
  // Bucket bits for the low and the high four bits of a byte.
  alignas(16) std::array<uint8_t, 16> low = {};
  alignas(16) std::array<uint8_t, 16> high = {};
  size_t offset = 0;
};

// By ascending offset.
using Probes = std::array<Probe, 4>;

class NeedleSearch {
 public:
  explicit NeedleSearch(Needles needles);

  bool empty() const { return needles_.empty(); }

  // An offset in a line or at its end, before which no line holds a needle. It is past the end if
  // no line does.
  size_t find(std::string_view lines) const;

 private:
  uint8_t buckets_at(std::string_view lines, size_t place) const;
  // The offset for `find`, if a needle of these buckets starts at the place.
  size_t compare(std::string_view lines, size_t place, uint8_t buckets) const;

  Needles needles_;
  Probes probes_;
  // Gives the first place from `from` on where the probes agree, or where too few bytes are left.
  size_t (*skip_)(const Probes& probes, std::string_view text, size_t from);
};

}  // namespace calzone
