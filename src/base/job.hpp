// What a long piece of work runs with: its threads, and the caller's progress callback.
#pragma once

#include <calzone.h>

#include <cstdint>
#include <functional>

#include "src/base/cpu.hpp"

namespace calzone {

class Job {
 public:
  // 0 threads means one for each processor that the process may use.
  explicit Job(unsigned threads = 0, calzone_progress progress = nullptr, void* context = nullptr);

  unsigned threads() const { return threads_; }
  CpuLevel cpu() const { return cpu_; }

  // Throws if the caller cancels. Only the thread that made the job may call it.
  void report(const char* stage, uint64_t done, uint64_t total) const;

  // Cuts [0, size) into chunks and calls work(begin, end) for each, on all threads. The cuts do not
  // depend on the number of threads. The first exception stops the rest and is thrown here.
  void for_chunks(const char* stage, uint64_t size, uint64_t chunk,
                  const std::function<void(uint64_t begin, uint64_t end)>& work) const;

 private:
  unsigned threads_;
  CpuLevel cpu_ = chosen_cpu_level();
  calzone_progress progress_;
  void* context_;
};

}  // namespace calzone
