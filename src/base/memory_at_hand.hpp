// How much more memory this process can take before it is refused, swapped out or killed.
#pragma once

#include <cstdint>
#include <string>

namespace calzone {

// The least of what the system has available, what each cgroup above the process has left (version
// 1 or 2), and what its resource limits leave. UINT64_MAX if nothing tells. /proc and /sys are
// looked for under `root`.
uint64_t memory_at_hand(const std::string& root = "");

}  // namespace calzone
