// The checksums of files: XXH3-64 of whole sections, and half of it for each small block.
#pragma once

#include <memory>

#include "src/base/bytes.hpp"

struct XXH3_state_s;

namespace calzone {

// For bytes that come in pieces.
class RunningChecksum {
 public:
  RunningChecksum();

  void add(Bytes bytes);
  uint64_t value() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

uint64_t seeded_checksum(Bytes bytes, uint64_t seed);

using BlockSum = uint32_t;

// It depends on the checksum of the file's header, so that no block of another file matches.
BlockSum block_sum(Bytes block, uint64_t header_checksum);

}  // namespace calzone
