// How much memory and how many processors this process may use. /proc and /sys are looked for under
// `root`.
#pragma once

#include <cstdint>
#include <string>

namespace calzone {

// The memory that the process can take before it is refused, throttled, swapped out or killed. That
// is the least of what the system has available, what each cgroup above the process has left
// (version 1 or 2), and what its resource limits leave. UINT64_MAX if nothing tells.
uint64_t memory_at_hand(const std::string& root = "");

// The least CPU quota of the cgroups above the process, in processors, rounded up. UINT64_MAX if
// there is none.
uint64_t processor_quota(const std::string& root = "");

// The processors that the process may run on, within its quota.
unsigned usable_processors();

}  // namespace calzone
