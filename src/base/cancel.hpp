// Cancelling a long call. Its loops call check_cancelled now and then. On the caller's thread that
// asks the caller's callback, and on a helper thread it looks whether the work has been abandoned.
#pragma once

#include <calzone.h>

#include <atomic>
#include <cstdint>

namespace calzone {

struct Cancelling {
  calzone_on_poll ask = nullptr;
  void* context = nullptr;
  // For a helper thread.
  const std::atomic<bool>* is_abandoned = nullptr;
  int64_t asked_at = 0;  // in nanoseconds
};

// This thread's.
Cancelling& cancelling() noexcept;

inline bool can_be_cancelled() {
  const Cancelling& own = cancelling();
  return own.ask != nullptr || own.is_abandoned != nullptr;
}

// Throws CALZONE_ERROR_CANCELLED if the work should stop. It takes some nanoseconds.
void check_cancelled();

}  // namespace calzone
