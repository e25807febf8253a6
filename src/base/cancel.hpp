// Cancellation of long calls. Long loops call check_cancelled periodically. On the calling thread
// it polls the user's callback. On a helper thread it checks whether the work has been abandoned.
#pragma once

#include <calzone.h>

#include <atomic>
#include <cstdint>

namespace calzone {

struct CancelState {
  calzone_on_poll ask = nullptr;
  void* context = nullptr;
  // For a helper thread.
  const std::atomic<bool>* is_abandoned = nullptr;
  int64_t asked_at = 0;  // in nanoseconds
};

// Returns the state of the current thread.
CancelState& cancel_state() noexcept;

inline bool can_be_cancelled() {
  const CancelState& own = cancel_state();
  return own.ask != nullptr || own.is_abandoned != nullptr;
}

// Throws CALZONE_ERROR_CANCELLED if the work should stop. It takes some nanoseconds.
void check_cancelled();

}  // namespace calzone
