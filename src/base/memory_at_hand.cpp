#include "src/base/memory_at_hand.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <optional>

#include "src/base/memory.hpp"
#include "src/base/strings.hpp"

namespace calzone {
namespace {

// The word after `key`, or the file's first word if there is no key.
std::optional<uint64_t> number_in(const std::string& path, std::string_view key = {}) {
  std::ifstream file(path);
  std::string word;
  while (word != key && file >> word) {
  }
  return file >> word ? parse_number(word) : std::nullopt;
}

uint64_t less(uint64_t limit, uint64_t used) { return limit - std::min(limit, used); }

struct CgroupFiles {
  std::string_view mount;
  std::string_view limit;
  std::string_view usage;
  std::string_view prefix;  // of the statistics that count the groups below too
};

constexpr CgroupFiles kVersion1 = {"/sys/fs/cgroup/memory", "/memory.limit_in_bytes",
                                   "/memory.usage_in_bytes", "total_"};
constexpr CgroupFiles kVersion2 = {"/sys/fs/cgroup", "/memory.max", "/memory.current", ""};

// In a container the mount is the group itself and the longer paths do not exist.
uint64_t left_in_cgroups(const std::string& root, const CgroupFiles& files, std::string group) {
  uint64_t left = UINT64_MAX;
  for (;; group.resize(group.rfind('/'))) {
    const std::string folder = concat(root, files.mount, group);
    if (const auto limit = number_in(concat(folder, files.limit))) {
      uint64_t used = number_in(concat(folder, files.usage)).value_or(0);
      // Cached files are given up when their room is needed.
      for (const char* cached : {"active_file", "inactive_file"})
        used = less(used,
                    number_in(folder + "/memory.stat", concat(files.prefix, cached)).value_or(0));
      left = std::min(left, less(*limit, used));
    }
    if (group.find('/') == std::string::npos) return left;
  }
}

uint64_t left_in_limit(const std::string& root, decltype(RLIMIT_AS) resource, const char* used) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return UINT64_MAX;
  // These count addresses, and threads reserve many that they never touch.
  return less(limit.rlim_cur, kKiB * number_in(root + "/proc/self/status", used).value_or(0)) / 2;
}

}  // namespace

uint64_t memory_at_hand(const std::string& root) {
  uint64_t left = std::min(left_in_limit(root, RLIMIT_AS, "VmSize:"),
                           left_in_limit(root, RLIMIT_DATA, "VmData:"));
  if (const auto available = number_in(root + "/proc/meminfo", "MemAvailable:"))
    left = std::min(left, kKiB * *available);

  // Each line is "number:controllers:path", and version 2 names no controllers.
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string controllers;
  std::string path;
  while (std::getline(groups, controllers, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, path)) {
    if (controllers.empty() || concat(",", controllers, ",").find(",memory,") != std::string::npos)
      left =
          std::min(left, left_in_cgroups(root, controllers.empty() ? kVersion2 : kVersion1, path));
  }
  return left;
}

}  // namespace calzone
