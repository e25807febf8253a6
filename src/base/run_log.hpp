// Records where a property of a sequence's letters is on, such as lower case. The result lists the
// lengths of the alternating runs as varints, and starts with a run in which the property is off.
#pragma once

#include <utility>
#include <vector>

#include "src/base/varint.hpp"

namespace calzone {

class RunLog {
 public:
  bool is_on() const { return is_on_; }

  // Sets the property from `offset` on. The offsets must not decrease.
  void set(uint64_t offset, bool is_on) {
    if (std::exchange(is_on_, is_on) != is_on)
      append_varint(runs_, offset - std::exchange(start_, offset));
  }

  // Returns the runs, which are empty if the property was never on, and starts a new log.
  std::string finish(uint64_t length) {
    set(length, false);
    return std::exchange(*this, {}).runs_;
  }

 private:
  std::string runs_;
  uint64_t start_ = 0;  // of the current run
  bool is_on_ = false;
};

}  // namespace calzone
