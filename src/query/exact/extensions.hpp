// What follows or precedes each pattern of a batch. See calzone_extend_many.
#pragma once

#include <calzone_cursor.h>

#include "src/collection/index.hpp"
#include "src/query/exact/cursor.hpp"

namespace calzone {

struct ExtensionQuery {
  enum Goal { kBytes, kLongest, kWords };

  Goal goal;
  Side side;
  uint64_t most;  // for each pattern
  unsigned threads;
};

// `receive` returns false to stop. `done` is set to the number of finished patterns.
void extend_many(const Index& index, const Batch& patterns, const ExtensionQuery& query,
                 const std::function<bool(const calzone_extension&)>& receive, size_t& done);

}  // namespace calzone
