#include "src/base/cancel.hpp"

#include <chrono>
#include <utility>

#include "src/base/error.hpp"

namespace calzone {

void check_cancelled() {
  constexpr int64_t kNanosecondsBetween = 1'000'000;
  CancelState& own = cancel_state();
  bool stops = own.is_abandoned != nullptr && *own.is_abandoned;
  if (own.ask != nullptr) {
    const auto now = [] {
      return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
    };
    if (now() - own.asked_at < kNanosecondsBetween) return;
    // The callback may run queries of its own, and those must not call it recursively.
    own.asked_at = INT64_MAX;
    try {
      stops = own.ask(own.context) != CALZONE_GO_ON;
    } catch (...) {
      own.asked_at = 0;
      throw;
    }
    own.asked_at = stops ? 0 : now();
  }
  if (stops) fail(CALZONE_ERROR_CANCELLED, "the call was cancelled");
}

}  // namespace calzone
