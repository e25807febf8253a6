#include "src/base/team.hpp"

#include <chrono>
#include <exception>

namespace calzone {

void WaitableCounter::advance() {
  ++value_;
  if (sleepers_ == 0) return;
  const std::lock_guard lock(mutex_);
  advanced_.notify_all();
}

void WaitableCounter::wait_for(uint64_t value) {
  if (value_ >= value) return;
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(150);
  while (std::chrono::steady_clock::now() < end) {
    if (value_ >= value) return;
  }
  std::unique_lock lock(mutex_);
  ++sleepers_;
  advanced_.wait(lock, [&] { return value_ >= value; });
  --sleepers_;
}

Team::Team(unsigned wanted) : pool_(wanted - 1) {
  try {
    for (unsigned member = 1; member < wanted && member == size(); ++member)
      pool_.add([this, member](Turn& /*turn*/) { serve(member); });
  } catch (const std::bad_alloc&) {
    // The threads that did start share the work.
  }
}

Team::~Team() {
  has_ended_ = true;
  opened_.advance();
}

void Team::open(Call call, const void* work) {
  call_ = call;
  work_ = work;
  gate_ = 0;
  opened_.advance();
}

void Team::close() { left_.wait_for(visits_ += gate_.exchange(kClosed)); }

void Team::serve(unsigned member) {
  for (uint64_t seen = 0;;) {
    opened_.wait_for(seen + 1);
    seen = opened_.value();
    if (has_ended_) return;
    unsigned before = gate_;
    while (before != kClosed && !gate_.compare_exchange_weak(before, before + 1)) {
    }
    if (before == kClosed) continue;
    call_(work_, member);
    left_.advance();
  }
}

}  // namespace calzone
