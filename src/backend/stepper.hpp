// Backward search a step at a time, for the backends that hold a BWT.
#pragma once

#include <algorithm>
#include <array>
#include <mutex>
#include <span>
#include <vector>

#include "util/range.hpp"

namespace calzone {

class Samples;

struct Extension {
  uint8_t byte;
  Range rows;
};

class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual Range all_rows() const = 0;

  // The rows of the suffixes that are `byte` followed by one of `rows`.
  virtual Range extend(Range rows, uint8_t byte) const = 0;

  // Those that are not empty, by ascending byte.
  std::vector<Extension> extensions(Range rows) const;

  // The samples that locating walks to, if it does; `to_positions` then takes rows there.
  virtual const Samples* samples() const { return nullptr; }
  virtual void to_positions(std::span<uint64_t> /*rows*/) const {}

 protected:
  // For when the text has changed.
  void forget_alphabet() noexcept { alphabet_.clear(); }

  // The byte before a row's suffix, and where it leads; no rows for the text's start. False if
  // that is no quicker than trying each byte.
  virtual bool step_back(uint64_t /*row*/, Extension& /*step*/) const { return false; }

 private:
  const std::vector<uint8_t>& alphabet() const;

  mutable std::mutex mutex_;
  mutable std::vector<uint8_t> alphabet_;  // the most frequent first
};

}  // namespace calzone
