// Sweeps that repeat a call with a fault at each point.
#pragma once

#include "tests/support/indexes.hpp"

namespace calzone::test {

// Returns the status of its queries.
using DamagedQuery = std::function<int(calzone_index* index, Random& random)>;

// Queries a thousand mapped copies of the index, each with one changed byte and sound checksums.
void query_damaged_copies(const Handle& sound, const DamagedQuery& query);

// Fails each allocation of `call` in turn. `call` returns a status, and `after` receives it when
// allocations work again. Under LeakSanitizer, a leak on the heap fails the test.
void fail_each_allocation(const std::function<int()>& call,
                          const std::function<void(int status)>& after = {});

enum class Interruption { kKill, kFullDisk };

// Runs `call` in a child process, and interrupts it at its first write, then at its second, and so
// on. After each run, `state` must return what it returned at first, or `wanted`, which ends the
// sweep. Returns the number of runs.
int interrupt_each_write(Interruption how, const std::function<void()>& call,
                         const std::function<std::string()>& state, const std::string& wanted);

// Flips seeded bits of a file, one at a time, and calls `attempt` for each. It must check its
// answers, and may throw an Error. The file is sound again afterwards.
struct Flips {
  size_t passed = 0;
  size_t refused = 0;
};
Flips sweep_flips(const std::string& path, size_t flips, const std::function<void()>& attempt);

}  // namespace calzone::test
