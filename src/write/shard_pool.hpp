// Builds shards in parallel, as many at once as the threads and the memory budget allow.
#pragma once

#include <list>
#include <mutex>

#include "src/base/thread_pool.hpp"
#include "src/write/plan/text_builder.hpp"
#include "src/write/shard_folder.hpp"

namespace calzone {

class ShardPool {
 public:
  // `set_aside` is the memory that the caller uses meanwhile. Progress is reported on the calling
  // thread.
  ShardPool(const ShardFolder& folder, const BuildPlan& plan, uint64_t shard_size,
            uint64_t set_aside, ProgressCallback progress);

  // Waits for a free thread and enough memory, and starts building the entry's shard. A shard that
  // is already in the folder is reused.
  void begin(Manifest::Entry entry, TextBuilder text, uint64_t length, bool is_last);

  // Waits for all builds, and returns their entries in order.
  std::vector<Manifest::Entry> finish();

 private:
  struct Task {
    ShardPool* pool;
    size_t place;  // its index in `entries_`
    uint64_t memory;
    // The mutex guards these three.
    std::string stage = "reading";
    uint64_t done = 0;
    uint64_t total = 1;
    uint64_t header_checksum = 0;
  };

  uint64_t run(Task& task, uint64_t id, TextBuilder text, uint64_t length) const;
  static int note_progress(void* task, const char* stage, uint64_t done, uint64_t total);
  void report(const Task& task);
  void wait_for_one();
  void retire_oldest();

  const ShardFolder& folder_;
  const BuildPlan& plan_;
  unsigned threads_;
  uint64_t shard_size_;
  uint64_t set_aside_;
  Job job_;
  uint64_t budget_ = 0;
  std::atomic<std::thread::id> caller_;
  std::vector<Manifest::Entry> entries_;
  std::mutex mutex_;
  std::list<Task> running_;
  ThreadPool builders_{threads_};  // last, so that it cancels the builds first
};

}  // namespace calzone
