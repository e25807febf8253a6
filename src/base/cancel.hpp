// Cancellation of long calls. Long loops call check_cancelled periodically. On the calling thread
// it polls the user's callback. On a helper thread it checks whether the work has been abandoned.
#pragma once

#include "src/base/channel/channel.hpp"

namespace calzone {

inline CancelState& cancel_state() noexcept { return calzone_private_channel()->cancel; }

inline bool can_be_cancelled() {
  const CancelState& own = cancel_state();
  return own.ask != nullptr || own.is_abandoned != nullptr;
}

// Throws CALZONE_ERROR_CANCELLED if the work should stop. It takes some nanoseconds.
void check_cancelled();

}  // namespace calzone
