// XXH3-64 of bytes that come in pieces.
#pragma once

#include <memory>

#include "src/base/bytes.hpp"

struct XXH3_state_s;

namespace calzone {

class RunningChecksum {
 public:
  RunningChecksum();

  void add(Bytes bytes);
  uint64_t value() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

}  // namespace calzone
