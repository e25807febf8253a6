#include "src/base/resources.hpp"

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
  EXPECT_EQ(available_memory("."), 8000 * 1024);

  put("proc/self/cgroup", "5:cpu:/other\n0::/jobs/one: two\n");
  put("sys/fs/cgroup/jobs/one: two/memory.max", "max\n");
  put("sys/fs/cgroup/jobs/memory.max", "5000000\n");
  put("sys/fs/cgroup/jobs/memory.current", "3000000\n");
  put("sys/fs/cgroup/jobs/memory.stat", "anon 5\ninactive_file 700000\nactive_file 300000\n");
  EXPECT_EQ(available_memory("."), 3'000'000);

  // In a container, the group is at the root of the mount.
  put("proc/self/cgroup", "4:cpu,memory:/docker/abc\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000\n");
  put("sys/fs/cgroup/memory/memory.usage_in_bytes", "600000\n");
  put("sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 100000\n");
  EXPECT_EQ(available_memory("."), 1'500'000);
}

TEST(reclaimable_memory_and_the_high_mark_count) {
  put("proc/self/cgroup", "0::/\n");
  put("sys/fs/cgroup/memory.max", "1000\n");
  put("sys/fs/cgroup/memory.current", "950\n");
  put("sys/fs/cgroup/memory.stat", "anon 10\nslab_reclaimable 940\n");
  EXPECT_EQ(available_memory("."), 990);
  put("sys/fs/cgroup/memory.high", "500\n");
  EXPECT_EQ(available_memory("."), 490);
  put("sys/fs/cgroup/memory.max", "max\n");
  EXPECT_EQ(available_memory("."), 490);
}

TEST(the_least_processor_quota_counts) {
  put("proc/self/cgroup", "0::/a/b\n");
  put("sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  EXPECT_EQ(processor_quota("."), UINT64_MAX);
  put("sys/fs/cgroup/a/cpu.max", "250000 100000\n");
  EXPECT_EQ(processor_quota("."), 3);
  put("sys/fs/cgroup/cpu.max", "100000 100000\n");
  EXPECT_EQ(processor_quota("."), 1);

  put("proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/job\n");
  put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  put("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "200000\n");
  put("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "50000\n");
  EXPECT_EQ(processor_quota("."), 4);
}

}  // namespace
}  // namespace calzone::test
