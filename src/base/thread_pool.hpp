// The only code that starts threads. A pool belongs to one call, and its threads end with it.
//
// There are two ways to use a pool. run_in_order (in_order.hpp) delivers the results of tasks to
// the calling thread in order. A Team (team.hpp) shares out work whose order does not matter.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

#include "src/base/warnings.hpp"

namespace calzone {

class Turn;

class ThreadPool {
 public:
  // Runs on the calling thread, and returns false to stop all tasks.
  using Delivery = std::function<bool()>;

  // Up to `helpers` threads start as tasks are added. If the system refuses them, the calling
  // thread runs the tasks.
  explicit ThreadPool(unsigned helpers) : most_helpers_(helpers) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  // Cancels the tasks that are running, and drops the others.
  ~ThreadPool();

  unsigned helpers() const { return static_cast<unsigned>(helpers_.size()); }
  size_t unfinished() const { return tasks_.size(); }

  void add(std::function<void(Turn&)> work);

  // Waits for the oldest task, makes its deliveries, passes on its warnings and rethrows its
  // exception. While it waits, the calling thread runs tasks that have not started. With `idle`, it
  // leaves them to the helpers, and calls that function every few milliseconds. Returns false if a
  // delivery has stopped the tasks.
  bool finish_oldest(const std::function<void()>& idle = nullptr);

 private:
  friend class Turn;
  using Lock = std::unique_lock<std::mutex>;

  struct Task {
    std::function<void(Turn&)> work;
    std::list<Delivery> deliveries = {};
    std::exception_ptr failure = {};
    bool is_done = false;
  };

  void help();
  void run_next(Lock& lock, bool is_caller);
  void advance(Lock& lock);
  void queue(Task& task, Delivery delivery);
  bool wait_until(const std::function<bool()>& is_ready);

  unsigned most_helpers_;
  std::thread::id caller_;
  WarningCallback callers_warnings_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Task> tasks_;
  std::list<Task>::iterator next_ = tasks_.end();  // the first task that has not started
  uint64_t finished_ = 0;
  std::atomic<bool> is_stopped_ = false;
  std::exception_ptr failure_;
  std::vector<std::thread> helpers_;
};

// A task's way to the calling thread.
class Turn {
 public:
  // For a task that runs on the calling thread after all earlier tasks have finished.
  Turn() = default;

  // Whether the task may call the user's callbacks itself.
  bool is_direct() const { return pool_ == nullptr; }

  // Has the calling thread run `delivery` after all earlier deliveries. It first waits until the
  // task's previous delivery has started, which bounds the memory of results. Returns false if the
  // task should stop.
  bool give(ThreadPool::Delivery delivery);

  // Waits until all earlier tasks have finished. Later tasks soon wait for this one, so it may then
  // use all threads. Returns false if the task should stop.
  bool wait();

  void stop() {
    give([] { return false; });
  }
  bool is_stopped() const { return is_stopped_; }

 private:
  friend class ThreadPool;

  ThreadPool* pool_ = nullptr;
  ThreadPool::Task* task_ = nullptr;
  bool is_stopped_ = false;
};

}  // namespace calzone
