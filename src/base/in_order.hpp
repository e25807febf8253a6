// Runs tasks on many threads, and delivers their results to the calling thread in order.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

namespace calzone {

// The maximum number of results that wait to be consumed.
inline size_t results_ahead(unsigned threads) { return 2 * size_t{threads} + 2; }

// Calls produce(task) for each task in [0, tasks), on any thread. Calls consume(task) in order on
// the calling thread, and stops when it returns false. An exception from `produce` is rethrown when
// its task would have been consumed.
bool run_in_order(size_t tasks, unsigned threads, const std::function<void(size_t)>& produce,
                  const std::function<bool(size_t)>& consume);

// Like run_in_order, but `produce` returns a result that is passed to consume(task, result).
template <class Produce, class Consume>
bool map_in_order(size_t tasks, unsigned threads, Produce produce, Consume consume) {
  std::vector<std::optional<decltype(produce(tasks))>> results(
      std::min(tasks, results_ahead(threads)));
  return run_in_order(
      tasks, threads, [&](size_t task) { results[task % results.size()].emplace(produce(task)); },
      [&](size_t task) { return consume(task, std::move(*results[task % results.size()])); });
}

}  // namespace calzone
