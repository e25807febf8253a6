// Shares out work whose order does not matter. A team keeps the threads of its pool for many short
// steps. A step costs about a microsecond, whereas starting threads for it would cost fifty.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>

#include "src/base/memory.hpp"
#include "src/base/thread_pool.hpp"

namespace calzone {

// A counter that threads can wait on. A waiting thread spins at first, and then sleeps. It never
// yields, because on a busy machine that would lose a whole time slice at each step.
class alignas(kCacheLine) WaitableCounter {
 public:
  uint64_t value() const { return value_; }
  void advance();
  // Waits until the counter is at least `value`.
  void wait_for(uint64_t value);

 private:
  std::atomic<uint64_t> value_ = 0;
  std::atomic<unsigned> sleepers_ = 0;
  std::mutex mutex_;
  std::condition_variable advanced_;
};

class Team {
 public:
  // The caller is member 0. The team is smaller if the system refuses threads.
  explicit Team(unsigned wanted);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  unsigned size() const { return pool_.helpers() + 1; }

  // Calls work(0), and work(member) on each helper that wakes up before work(0) returns. The calls
  // must therefore divide the work among themselves. In return, no thread waits for a helper that
  // is not scheduled. `work` must not throw.
  template <class Work>
  void run(const Work& work) {
    open([](const void* it, unsigned member) { (*static_cast<const Work*>(it))(member); }, &work);
    work(0);
    close();
  }

 private:
  using Call = void (*)(const void* work, unsigned member);
  static constexpr unsigned kClosed = UINT32_MAX;

  void open(Call call, const void* work);
  void close();
  void serve(unsigned member);

  WaitableCounter opened_;
  WaitableCounter left_;
  std::atomic<unsigned> gate_ = kClosed;  // or the number of helpers in this step
  std::atomic<bool> has_ended_ = false;
  uint64_t visits_ = 0;
  Call call_ = nullptr;
  const void* work_ = nullptr;
  ThreadPool pool_;
};

}  // namespace calzone
