// Threads that stay together for many short steps. A step costs about a microsecond, where starting
// threads for it would cost fifty.
#pragma once

#include <atomic>
#include <cstdint>
#include <thread>
#include <vector>

#include "src/base/memory.hpp"

namespace calzone {

// A number that only grows, and that threads wait for. They spin at first, and then sleep.
class alignas(kCacheLine) Turn {
 public:
  void advance();
  void wait_for(uint32_t value) const;

 private:
  std::atomic<uint32_t> value_ = 0;
};

class Team {
 public:
  // The caller is member 0. The team is smaller if the system refuses threads.
  explicit Team(unsigned wanted);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  unsigned size() const { return static_cast<unsigned>(helpers_.size()) + 1; }

  // Calls work(member) on every member, and returns when all are done. It must not throw.
  template <class Work>
  void run(const Work& work) {
    start([](const void* it, unsigned member) { (*static_cast<const Work*>(it))(member); }, &work);
    work(0);
    finished_.wait_for(steps_ * (size() - 1));
  }

 private:
  using Call = void (*)(const void* work, unsigned member);

  void start(Call call, const void* work);
  void serve(unsigned member);

  Turn started_;
  Turn finished_;
  uint32_t steps_ = 0;
  Call call_ = nullptr;
  const void* work_ = nullptr;
  std::vector<std::thread> helpers_;
};

}  // namespace calzone
