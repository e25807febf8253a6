#include "src/base/memory_at_hand.hpp"

#include <filesystem>

#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

void put(const std::filesystem::path& path, std::string_view bytes) {
  std::filesystem::create_directories(path.parent_path());
  write_file(path, bytes);
}

TEST(the_system_and_each_cgroup_above_the_process_count) {
  put("proc/meminfo", "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable: 8000 kB\n");
  EXPECT_EQ(memory_at_hand("."), 8000 * 1024);

  put("proc/self/cgroup", "5:cpu:/other\n0::/jobs/one: two\n");
  put("sys/fs/cgroup/jobs/one: two/memory.max", "max\n");
  put("sys/fs/cgroup/jobs/memory.max", "5000000\n");
  put("sys/fs/cgroup/jobs/memory.current", "3000000\n");
  put("sys/fs/cgroup/jobs/memory.stat", "anon 5\ninactive_file 700000\nactive_file 300000\n");
  EXPECT_EQ(memory_at_hand("."), 3'000'000);

  // In a container, the group is at the root of the mount.
  put("proc/self/cgroup", "4:cpu,memory:/docker/abc\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000\n");
  put("sys/fs/cgroup/memory/memory.usage_in_bytes", "600000\n");
  put("sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 100000\n");
  EXPECT_EQ(memory_at_hand("."), 1'500'000);
}

}  // namespace
}  // namespace calzone::test
