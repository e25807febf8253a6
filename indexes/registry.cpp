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
// each library has thread-local marks for its backend, and other kinds of mark for every other
// backend. The linker rejects such a conflict. It searches later archives only for a common symbol,
// and compares an archive with a shared library only by a symbol that has no type.
#ifdef CALZONE_ALONE
#define CALZONE_JOINED(start, name) start##name
#define CALZONE_OWN(start, name) CALZONE_JOINED(start, name)
#define CALZONE_RIVAL_MARKS(name)                          \
  asm(".comm calzone_link_one_backend_only_" #name         \
      ", 1, 1\n"                                           \
      ".pushsection .bss\n"                                \
      ".weak calzone_link_one_backend_only_untyped_" #name \
      "\n"                                                 \
      "calzone_link_one_backend_only_untyped_" #name       \
      ": .zero 1\n"                                        \
      ".popsection");

extern "C" {
[[gnu::visibility("default")]] thread_local char CALZONE_OWN(calzone_link_one_backend_only_,
                                                             CALZONE_ALONE);
[[gnu::visibility("default")]] thread_local char CALZONE_OWN(calzone_link_one_backend_only_untyped_,
                                                             CALZONE_ALONE);
// No shared library exports it, so a classic script can ask for this file from its own archive.
char CALZONE_OWN(calzone_registry_of_, CALZONE_ALONE);
}
CALZONE_RIVALS(CALZONE_RIVAL_MARKS)
#endif
