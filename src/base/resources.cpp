#include "src/base/resources.hpp"

#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <optional>
#include <thread>

#include "src/base/bits.hpp"
#include "src/base/memory.hpp"
#include "src/base/strings.hpp"

namespace calzone {
namespace {

// Returns the number that follows `key` in a file, or the file's first number if `key` is empty.
std::optional<uint64_t> number_in(const std::string& path, std::string_view key = {}) {
  std::ifstream file(path);
  std::string word;
  while (word != key && file >> word) {
  }
  return file >> word ? parse_number(word) : std::nullopt;
}

uint64_t minus_or_zero(uint64_t limit, uint64_t used) { return limit - std::min(limit, used); }

// Calls visit(folder, whether it is of version 2) for each cgroup above the process that has the
// controller. In a container the mount is the group itself, and the longer paths do not exist.
template <class Visit>
void for_each_cgroup(const std::string& root, std::string_view controller, Visit visit) {
  // Each line is "number:controllers:path", and version 2 names no controllers.
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string controllers;
  std::string path;
  while (std::getline(groups, controllers, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, path)) {
    const bool is_version_2 = controllers.empty();
    if (!is_version_2 &&
        concat(",", controllers, ",").find(concat(",", controller, ",")) == std::string::npos)
      continue;
    const std::string mount =
        concat(root, "/sys/fs/cgroup", is_version_2 ? "" : concat("/", controller));
    for (;; path.resize(path.rfind('/'))) {
      visit(mount + path, is_version_2);
      if (path.find('/') == std::string::npos) break;
    }
  }
}

uint64_t left_in_cgroup(const std::string& folder, bool is_version_2) {
  const auto limit_in = [&](const char* file) {
    return number_in(folder + file).value_or(UINT64_MAX);
  };
  const uint64_t limit = is_version_2 ? std::min(limit_in("/memory.max"), limit_in("/memory.high"))
                                      : limit_in("/memory.limit_in_bytes");
  if (limit == UINT64_MAX) return limit;
  uint64_t used =
      number_in(folder + (is_version_2 ? "/memory.current" : "/memory.usage_in_bytes")).value_or(0);
  // The kernel reclaims cached files, names and inodes when it needs the memory.
  for (const char* cached : {"active_file", "inactive_file", "slab_reclaimable"}) {
    const std::string key = concat(is_version_2 ? "" : "total_", cached);
    used = minus_or_zero(used, number_in(folder + "/memory.stat", key).value_or(0));
  }
  return minus_or_zero(limit, used);
}

uint64_t left_in_limit(const std::string& root, decltype(RLIMIT_AS) resource, const char* used) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return UINT64_MAX;
  // These limits count address space, and threads reserve much of it that they never touch.
  const uint64_t in_use = kKiB * number_in(root + "/proc/self/status", used).value_or(0);
  return minus_or_zero(limit.rlim_cur, in_use) / 2;
}

}  // namespace

uint64_t available_memory(const std::string& root) {
  uint64_t left = std::min(left_in_limit(root, RLIMIT_AS, "VmSize:"),
                           left_in_limit(root, RLIMIT_DATA, "VmData:"));
  if (const auto available = number_in(root + "/proc/meminfo", "MemAvailable:"))
    left = std::min(left, kKiB * *available);
  for_each_cgroup(root, "memory", [&](const std::string& folder, bool is_version_2) {
    left = std::min(left, left_in_cgroup(folder, is_version_2));
  });
  return left;
}

uint64_t processor_quota(const std::string& root) {
  uint64_t least = UINT64_MAX;
  for_each_cgroup(root, "cpu", [&](const std::string& folder, bool is_version_2) {
    // cpu.max has the quota and then the period.
    const auto quota = number_in(folder + (is_version_2 ? "/cpu.max" : "/cpu.cfs_quota_us"));
    if (!quota) return;
    const auto period = is_version_2 ? number_in(folder + "/cpu.max", concat(*quota))
                                     : number_in(folder + "/cpu.cfs_period_us");
    if (period > 0) least = std::min(least, std::max<uint64_t>(1, divide_up(*quota, *period)));
  });
  return least;
}

unsigned usable_processors() {
  static const uint64_t quota = processor_quota();
  cpu_set_t allowed;
  const uint64_t processors = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                                  ? CPU_COUNT(&allowed)
                                  : std::max(1U, std::thread::hardware_concurrency());
  return static_cast<unsigned>(std::min(processors, quota));
}

}  // namespace calzone
