// A value behind a mutex, for the caches of an open index. A process may fork while another thread
// holds the mutex, and that thread does not exist in the child. The child then abandons the value,
// which may be half changed, and starts with a new one. Pointers into the old one stay valid.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <new>
#include <thread>

namespace calzone {

// Returns an even number that changes in the child of each fork.
uint32_t process_generation();

template <class Value>
class Locked {
 public:
  // Holds the mutex.
  class Pointer {
   public:
    Pointer(std::mutex& mutex, Value& value) : lock_(mutex), value_(value) {}

    Value& operator*() const { return value_; }
    Value* operator->() const { return &value_; }

   private:
    std::lock_guard<std::mutex> lock_;
    Value& value_;
  };

  Pointer lock() const {
    const uint32_t now = process_generation();
    for (uint32_t seen; (seen = generation_.load(std::memory_order_acquire)) != now;) {
      // An odd number means that another thread is recovering.
      if (seen != now + 1 && generation_.compare_exchange_strong(seen, now + 1)) {
        recover();
        generation_.store(now, std::memory_order_release);
      }
      std::this_thread::yield();
    }
    return {mutex_, value_};
  }

 private:
  void recover() const noexcept {
    if (mutex_.try_lock()) return mutex_.unlock();
    new (&mutex_) std::mutex;
    new (&value_) Value();
  }

  mutable std::atomic<uint32_t> generation_ = process_generation();
  mutable std::mutex mutex_;
  mutable Value value_{};
};

}  // namespace calzone
