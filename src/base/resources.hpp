// How much memory and how many processors this process may use. `root` is the folder that contains
// /proc and /sys.
#pragma once

#include <cstdint>
#include <string>

namespace calzone {

// Returns how much more memory the process can use before it is refused, throttled, swapped out or
// killed. That is the minimum of the system's available memory, what remains in each enclosing
// cgroup (version 1 or 2), and what remains under its resource limits. Returns UINT64_MAX if none
// of these is known.
uint64_t available_memory(const std::string& root = "");

// Returns the smallest CPU quota of the enclosing cgroups, in processors, rounded up. Returns
// UINT64_MAX if there is no quota.
uint64_t processor_quota(const std::string& root = "");

// The processors that the process may run on, within its quota.
unsigned usable_processors();

}  // namespace calzone
