// The backends of one library. The Makefile compiles this file once for each library, with
// CALZONE_BACKENDS(X) defined as X(name) for each of its backends.
#include <array>

#include "src/engine/backend.hpp"

namespace calzone {

#define CALZONE_DECLARE(name) const Backend& name##_backend();
#define CALZONE_ADDRESS(name) &name##_backend(),

CALZONE_BACKENDS(CALZONE_DECLARE)

std::span<const Backend* const> linked_backends() {
  static const std::array backends = {CALZONE_BACKENDS(CALZONE_ADDRESS)};
  return backends;
}

}  // namespace calzone
