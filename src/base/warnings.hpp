// Warnings: input that the library accepts, but that its author probably did not mean.
#pragma once

#include <utility>

#include "src/base/channel/channel.hpp"
#include "src/base/strings.hpp"

namespace calzone {

inline WarningCallback& warning_callback() noexcept { return calzone_private_channel()->warnings; }

// While this object exists, the thread's warnings go to another callback. By default they are
// discarded.
class WarningsDiverted {
 public:
  explicit WarningsDiverted(WarningCallback to = {})
      : saved_(std::exchange(warning_callback(), to)) {}
  WarningsDiverted(const WarningsDiverted&) = delete;
  WarningsDiverted& operator=(const WarningsDiverted&) = delete;
  ~WarningsDiverted() { warning_callback() = saved_; }

 private:
  WarningCallback saved_;
};

template <class... Parts>
void warn(const Parts&... parts) {
  const WarningCallback callback = warning_callback();
  if (callback.receive != nullptr) callback.receive(callback.context, concat(parts...).c_str());
}

}  // namespace calzone
