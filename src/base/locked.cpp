#include "src/base/locked.hpp"

#include <pthread.h>

namespace calzone {

uint32_t process_generation() {
  static std::atomic<uint32_t> generation = 0;
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { generation += 2; });
  return generation.load(std::memory_order_relaxed);
}

}  // namespace calzone
