#include "src/base/thread_pool.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"

namespace calzone {

ThreadPool::~ThreadPool() {
  {
    const Lock lock(mutex_);
    is_stopped_ = true;
  }
  changed_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::add(std::function<void(Turn&)> work) {
  {
    const Lock lock(mutex_);
    tasks_.push_back({std::move(work)});
    if (next_ == tasks_.end()) --next_;
  }
  changed_.notify_all();
  try {
    if (helpers_.size() < std::min<size_t>(most_helpers_, tasks_.size()))
      helpers_.emplace_back(&ThreadPool::help, this);
  } catch (const std::exception&) {
    most_helpers_ = helpers();
  }
}

void ThreadPool::help() {
  cancel_state().is_abandoned = &is_stopped_;
  Lock lock(mutex_);
  while (!is_stopped_) next_ != tasks_.end() ? run_next(lock, false) : changed_.wait(lock);
}

void ThreadPool::run_next(Lock& lock, bool is_caller) {
  Task& task = *next_++;
  Turn turn;
  if (!is_caller || &task != &tasks_.front()) {
    turn.pool_ = this;
    turn.task_ = &task;
  }
  const calzone_on_warning keep = [](void* own, const char* message) {
    const Turn& of = *static_cast<Turn*>(own);
    of.pool_->queue(*of.task_, [kept = std::string(message)] { return warn(kept), true; });
  };
  lock.unlock();
  bool is_cancelled = false;
  try {
    const WarningsDiverted diverted(turn.is_direct() ? warning_callback()
                                                     : WarningCallback{keep, &turn});
    std::exchange(task.work, nullptr)(turn);
  } catch (const Error& error) {
    task.failure = std::current_exception();
    is_cancelled = is_caller && error.code() == CALZONE_ERROR_CANCELLED;
  } catch (...) {
    task.failure = std::current_exception();
  }
  lock.lock();
  task.is_done = true;
  // A callback that has cancelled the call is not asked again.
  if (is_cancelled && !is_stopped_) failure_ = task.failure;
  if (is_cancelled || turn.is_stopped()) is_stopped_ = true;
  changed_.notify_all();
}

// Takes one step towards the end of the oldest task. Only the calling thread does this.
void ThreadPool::advance(Lock& lock) {
  Task& oldest = tasks_.front();
  try {
    if (!oldest.deliveries.empty()) {
      Delivery delivery = std::move(oldest.deliveries.front());
      oldest.deliveries.pop_front();
      changed_.notify_all();
      lock.unlock();
      if (!std::exchange(delivery, nullptr)()) is_stopped_ = true;
    } else if (oldest.is_done) {
      if (oldest.failure) std::rethrow_exception(oldest.failure);
      tasks_.pop_front();
      ++finished_;
      changed_.notify_all();
    } else {
      changed_.wait_for(lock, std::chrono::milliseconds(2));
    }
    if (lock.owns_lock()) lock.unlock();
    if (!is_stopped_) check_cancelled();
  } catch (...) {
    failure_ = std::current_exception();
    is_stopped_ = true;
  }
  if (!lock.owns_lock()) lock.lock();
}

bool ThreadPool::finish_oldest(const std::function<void()>& idle) {
  Lock lock(mutex_);
  caller_ = std::this_thread::get_id();
  callers_warnings_ = warning_callback();
  for (const uint64_t before = finished_; finished_ == before && !is_stopped_;) {
    const bool is_waiting = !tasks_.front().is_done && tasks_.front().deliveries.empty();
    const bool may_work = is_waiting && next_ != tasks_.end() && (!idle || helpers_.empty());
    may_work ? run_next(lock, true) : advance(lock);
    if (!idle || finished_ != before || is_stopped_) continue;
    lock.unlock();
    idle();
    lock.lock();
  }
  if (failure_) std::rethrow_exception(failure_);
  return !is_stopped_;
}

void ThreadPool::queue(Task& task, Delivery delivery) {
  const Lock lock(mutex_);
  task.deliveries.push_back(std::move(delivery));
  changed_.notify_all();
}

// If the calling thread has to wait within a task, it makes the deliveries that are due meanwhile.
bool ThreadPool::wait_until(const std::function<bool()>& is_ready) {
  Lock lock(mutex_);
  const bool is_caller = std::this_thread::get_id() == caller_;
  const WarningsDiverted restored(is_caller ? callers_warnings_ : WarningCallback());
  while (!is_stopped_ && !is_ready()) is_caller ? advance(lock) : changed_.wait(lock);
  return !is_stopped_;
}

bool Turn::give(ThreadPool::Delivery delivery) {
  if (is_direct()) return !(is_stopped_ = is_stopped_ || !delivery());
  if (!pool_->wait_until([&] { return task_->deliveries.empty(); })) return false;
  pool_->queue(*task_, std::move(delivery));
  return true;
}

bool Turn::wait() {
  return is_direct() ? !is_stopped_
                     : pool_->wait_until([&] { return task_ == &pool_->tasks_.front(); });
}

}  // namespace calzone
