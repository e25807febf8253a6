// The context of a long computation: its threads, its memory budget, its scratch folder and the
// caller's progress callback.
#pragma once

#include <calzone.h>

#include <cstdint>
#include <functional>
#include <string>

#include "src/base/bits.hpp"
#include "src/base/cpu.hpp"
#include "src/base/memory.hpp"

namespace calzone {

struct Workspace {
  // The folder for scratch files. If it is empty, the system's temporary folder is used.
  std::string folder;
  // `budget` is the memory budget of the process. `spare` is the part that no stage has reserved.
  uint64_t budget = UINT64_MAX;
  uint64_t spare = UINT64_MAX;
  // Whether the suffix sort must avoid the extra memory that it needs for some unusual texts.
  bool is_tight = false;
  // The memory that the caller takes from the user's budget first, up to half of that budget.
  uint64_t set_aside = 0;
  // The length of the longest text that the user's budget must serve, such as a later shard.
  uint64_t longest_text = 0;
  // If this is set, claims are taken from its spare memory.
  Workspace* lender = nullptr;

  // Returns the user's budget that leaves this much to the build.
  uint64_t advised(uint64_t bytes) const {
    return round_up(bytes + std::min(bytes, set_aside), kMiB);
  }
  bool is_bounded() const { return budget != UINT64_MAX; }
};

enum class Sorter { kInduced, kDivsufsort };

class Job {
 public:
  // 0 threads means one for each processor that the process may use.
  explicit Job(unsigned threads = 0, calzone_on_progress progress = nullptr,
               void* context = nullptr, Workspace workspace = {}, Sorter sorter = Sorter::kInduced);

  unsigned threads() const { return threads_; }
  CpuLevel cpu() const { return cpu_; }
  const Workspace& workspace() const { return workspace_; }
  Sorter sorter() const { return sorter_; }

  // Reserves spare memory for a structure whose size was not known in advance. If too little is
  // spare, it fails with a message that suggests a sufficient budget. That budget includes
  // `later`, an upper bound on the claims that will follow.
  void claim(uint64_t bytes, std::string_view purpose, uint64_t later = 0) const;

  // Returns a job with no spare memory, for a stage that must leave that memory to a later stage.
  // What the stage cannot do without, it claims from this job.
  Job with_nothing_spare() const {
    Job part = *this;
    if (workspace_.is_bounded()) part.workspace_.spare = 0;
    part.workspace_.lender = &workspace_;
    return part;
  }

  // Returns a job that reports no progress, for the steps of a stage that reports as a whole.
  Job quiet() const { return Job(threads_, nullptr, nullptr, workspace_, sorter_); }

  // Reports progress, and throws if the caller cancels. Only the thread that created the job may
  // call this.
  void report(const char* stage, uint64_t done, uint64_t total) const;

  // Splits [0, size) into chunks and calls work(begin, end) for each chunk, on all threads. The
  // chunks do not depend on the number of threads. The first exception stops the remaining chunks
  // and is rethrown here.
  void for_chunks(const char* stage, uint64_t size, uint64_t chunk,
                  const std::function<void(uint64_t begin, uint64_t end)>& work) const;

  // Like for_chunks, for work that is already cut into tasks and that reports no progress.
  void for_each(uint64_t tasks, const std::function<void(uint64_t task)>& work) const {
    quiet().for_chunks("", tasks, 1, [&](uint64_t task, uint64_t /*end*/) { work(task); });
  }

  // Runs `main` and `side` concurrently, each with half of the threads. With one thread, `side`
  // runs first. Only `main` reports its progress. If `side` is still running after `main` ends, it
  // is reported as `stage`.
  void side_by_side(const std::function<void(const Job&)>& main, const char* stage,
                    const std::function<void(const Job&)>& side) const;

 private:
  unsigned threads_;
  CpuLevel cpu_ = chosen_cpu_level();
  calzone_on_progress progress_;
  void* context_;
  mutable Workspace workspace_;
  Sorter sorter_;
};

}  // namespace calzone
