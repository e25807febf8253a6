#include "src/base/team.hpp"

#include <exception>

namespace calzone {

void Turn::advance() {
  value_.fetch_add(1);
  value_.notify_all();
}

void Turn::wait_for(uint32_t value) const {
  constexpr unsigned kSpins = 2000;
  // About a millisecond, in which a thread that lacks a processor can have this one.
  constexpr unsigned kYields = 2000;
  for (unsigned tries = 0;; ++tries) {
    const uint32_t seen = value_.load(std::memory_order_acquire);
    if (seen == value) return;
    if (tries >= kSpins + kYields) {
      value_.wait(seen);
    } else if (tries >= kSpins) {
      std::this_thread::yield();
    }
  }
}

Team::Team(unsigned wanted) {
  helpers_.reserve(wanted);
  try {
    while (size() < wanted) helpers_.emplace_back(&Team::serve, this, size());
  } catch (const std::exception&) {
    // The threads that did start share the work.
  }
}

Team::~Team() {
  start(nullptr, nullptr);
  for (std::thread& helper : helpers_) helper.join();
}

void Team::start(Call call, const void* work) {
  if (helpers_.empty()) return;
  call_ = call;
  work_ = work;
  ++steps_;
  started_.advance();
}

void Team::serve(unsigned member) {
  for (uint32_t step = 1;; ++step) {
    started_.wait_for(step);
    if (call_ == nullptr) return;
    call_(work_, member);
    finished_.advance();
  }
}

}  // namespace calzone
