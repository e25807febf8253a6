// Runs tasks on many threads, and delivers their results to the calling thread in order.
#pragma once

#include <optional>

#include "src/base/cancel.hpp"
#include "src/base/range.hpp"
#include "src/base/thread_pool.hpp"

namespace calzone {

// The most tasks that are unfinished at once.
inline size_t results_ahead(unsigned threads) { return 2 * size_t{threads} + 2; }

// Cuts [0, total) into tasks, and calls work(range, turn) for each, on any thread. next_size()
// returns the size of the next task, on the calling thread. A task hands over its results through
// its Turn. Its warnings and its exception reach the calling thread in the same order. Returns
// false if a delivery has stopped the tasks.
template <class Size, class Work>
bool run_in_order(size_t total, Size next_size, unsigned threads, Work work) {
  Range task;
  const auto next = [&] { return task = {task.end, std::min(total, task.end + next_size())}; };
  if (threads == 1 || total <= 1) {
    Turn turn;
    while (task.end < total && !turn.is_stopped()) {
      check_cancelled();
      work(next(), turn);
    }
    return !turn.is_stopped();
  }
  ThreadPool pool(static_cast<unsigned>(std::min<size_t>(threads, total)) - 1);
  while (task.end < total || pool.unfinished() > 0) {
    while (task.end < total && pool.unfinished() < results_ahead(threads))
      pool.add([&work, own = next()](Turn& turn) { work(own, turn); });
    if (!pool.finish_oldest()) return false;
  }
  return true;
}

// Calls work(task, turn) for each task in [0, tasks).
template <class Work>
bool run_in_order(size_t tasks, unsigned threads, Work work) {
  return run_in_order(
      tasks, [] { return size_t{1}; }, threads,
      [&](Range task, Turn& turn) { work(task.begin, turn); });
}

// For tasks that have one result. produce(task) returns it, and consume(task, result) receives it
// on the calling thread and returns false to stop.
template <class Produce, class Consume>
bool map_in_order(size_t tasks, unsigned threads, Produce produce, Consume consume) {
  std::vector<std::optional<decltype(produce(tasks))>> results(
      std::min(tasks, results_ahead(threads)));
  const auto take = [&](size_t task) {
    return consume(task, std::move(*results[task % results.size()]));
  };
  return run_in_order(tasks, threads, [&](size_t task, Turn& turn) {
    results[task % results.size()].emplace(produce(task));
    turn.give([&take, task] { return take(task); });
  });
}

}  // namespace calzone
