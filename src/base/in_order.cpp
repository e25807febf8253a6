#include "src/base/in_order.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"

namespace calzone {
namespace {

class Pipeline {
 public:
  Pipeline(size_t tasks, unsigned threads, const std::function<void(size_t)>& produce)
      : tasks_(tasks), produce_(produce), slots_(results_ahead(threads)) {
    helpers_.reserve(threads);
    try {
      while (helpers_.size() + 1 < std::min<size_t>(threads, tasks))
        helpers_.emplace_back([this] { help(); });
    } catch (const std::exception&) {
      // The threads that did start take all the tasks.
    }
  }
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  ~Pipeline() {
    {
      const std::lock_guard lock(mutex_);
      is_abandoned_ = true;
    }
    changed_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
  }

  // Call this after all earlier tasks have been consumed. The calling thread runs tasks while it
  // waits.
  void wait_for(size_t task) {
    std::unique_lock lock(mutex_);
    taken_ = task;
    changed_.notify_all();
    Slot& slot = slots_[task % slots_.size()];
    while (!slot.is_done) {
      if (can_begin()) {
        run_next(lock, true);
      } else {
        changed_.wait_for(lock, std::chrono::milliseconds(2));
      }
      lock.unlock();
      check_cancelled();
      lock.lock();
    }
    if (const std::exception_ptr failure = std::exchange(slot, {}).failure)
      std::rethrow_exception(failure);
  }

 private:
  struct Slot {
    bool is_done = false;
    std::exception_ptr failure;
  };

  bool can_begin() const { return next_ < tasks_ && next_ < taken_ + slots_.size(); }

  void run_next(std::unique_lock<std::mutex>& lock, bool is_caller) {
    const size_t task = next_++;
    lock.unlock();
    std::exception_ptr failure;
    try {
      produce_(task);
    } catch (const Error& error) {
      // The caller's callback has said to stop, and is not asked again.
      if (is_caller && error.code() == CALZONE_ERROR_CANCELLED) throw;
      failure = std::current_exception();
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) tasks_ = next_;
    slots_[task % slots_.size()] = {true, std::move(failure)};
    changed_.notify_all();
  }

  void help() {
    cancel_state().is_abandoned = &is_abandoned_;
    std::unique_lock lock(mutex_);
    while (!is_abandoned_ && next_ < tasks_)
      can_begin() ? run_next(lock, false) : changed_.wait(lock);
  }

  size_t tasks_;
  const std::function<void(size_t)>& produce_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Slot> slots_;
  size_t next_ = 0;
  size_t taken_ = 0;
  std::atomic<bool> is_abandoned_ = false;
  std::vector<std::thread> helpers_;
};

}  // namespace

bool run_in_order(size_t tasks, unsigned threads, const std::function<void(size_t)>& produce,
                  const std::function<bool(size_t)>& consume) {
  std::optional<Pipeline> pipeline;
  if (threads > 1 && tasks > 1) pipeline.emplace(tasks, threads, produce);
  for (size_t task = 0; task < tasks; ++task) {
    check_cancelled();
    pipeline ? pipeline->wait_for(task) : produce(task);
    if (!consume(task)) return false;
  }
  return true;
}

}  // namespace calzone
