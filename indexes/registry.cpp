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

// A program that linked two libraries of one backend each would silently run the first for both. So
// each has a thread-local symbol for its backend, and a common symbol for every other backend. The
// linker searches later archives for a common symbol, and rejects the conflict of the two kinds.
#ifdef CALZONE_ALONE
#define CALZONE_MARK(name) calzone_link_one_backend_only_##name
#define CALZONE_OWN_MARK(name) CALZONE_MARK(name)
#define CALZONE_RIVAL_MARK(name) asm(".comm calzone_link_one_backend_only_" #name ", 1, 1");

extern "C" {
[[gnu::visibility("default")]] thread_local char CALZONE_OWN_MARK(CALZONE_ALONE);
}
CALZONE_RIVALS(CALZONE_RIVAL_MARK)
#endif
