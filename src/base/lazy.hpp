// A value that is created on first use. It is thread-safe.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

namespace calzone {

template <class Value>
class Lazy {
 public:
  // If `make` throws, the next use tries again.
  template <class Make>
  const Value& get(Make make) const {
    if (!is_made_.load(std::memory_order_acquire)) {
      const std::lock_guard lock(mutex_);
      if (!value_) value_.emplace(make());
      is_made_.store(true, std::memory_order_release);
    }
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::atomic<bool> is_made_ = false;
  mutable std::optional<Value> value_;
};

}  // namespace calzone
