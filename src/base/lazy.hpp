// A value that is created on first use. It is thread-safe.
#pragma once

#include <atomic>
#include <optional>

#include "src/base/locked.hpp"

namespace calzone {

template <class Value>
class Lazy {
 public:
  // If `make` throws, the next use tries again.
  template <class Make>
  const Value& get(Make make) const {
    if (const Value* const made = made_.load(std::memory_order_acquire)) return *made;
    const auto value = value_.lock();
    if (const Value* const made = made_.load(std::memory_order_relaxed)) return *made;
    made_.store(&value->emplace(make()), std::memory_order_release);
    return value->value();
  }

 private:
  Locked<std::optional<Value>> value_;
  mutable std::atomic<const Value*> made_ = nullptr;
};

}  // namespace calzone
