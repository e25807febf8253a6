// A thread's last error, its warning callback and its poll callback. Both libraries report through
// this one channel, so it is compiled only into libcalzone, which exports it to libcalzone-input.
#pragma once

#include <calzone.h>

#include <array>
#include <atomic>
#include <cstdint>

namespace calzone {

// The size is fixed, so that reporting an out-of-memory error allocates nothing.
struct LastError {
  int code;
  std::array<char, 2048> message;
};

struct WarningCallback {
  calzone_on_warning receive = nullptr;
  void* context = nullptr;
};

struct CancelState {
  calzone_on_poll ask = nullptr;
  void* context = nullptr;
  // For a helper thread.
  const std::atomic<bool>* is_abandoned = nullptr;
  int64_t asked_at = 0;  // in nanoseconds
};

struct Channel {
  LastError error;
  WarningCallback warnings;
  CancelState cancel;
};

extern "C" [[gnu::visibility("default")]] Channel* calzone_private_channel() noexcept;

}  // namespace calzone
