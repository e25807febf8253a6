// Work that runs on many threads, and whose results the calling thread takes in order.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

namespace calzone {

// The most results that wait to be taken.
inline size_t results_ahead(unsigned threads) { return 2 * size_t{threads} + 2; }

// Calls produce(task) for each of [0, tasks) on any of the threads, and then consume(task) in order
// on the calling thread, until that gives false. An exception from `produce` is thrown in its turn.
bool run_in_order(size_t tasks, unsigned threads, const std::function<void(size_t)>& produce,
                  const std::function<bool(size_t)>& consume);

// The same, where `produce` gives a result and consume(task, result) takes it.
template <class Produce, class Consume>
bool map_in_order(size_t tasks, unsigned threads, Produce produce, Consume consume) {
  std::vector<std::optional<decltype(produce(tasks))>> results(
      std::min(tasks, results_ahead(threads)));
  return run_in_order(
      tasks, threads, [&](size_t task) { results[task % results.size()].emplace(produce(task)); },
      [&](size_t task) { return consume(task, std::move(*results[task % results.size()])); });
}

}  // namespace calzone
