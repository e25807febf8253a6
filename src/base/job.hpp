// What a long piece of work runs with: its threads, its room, and the caller's progress callback.
#pragma once

#include <calzone.h>

#include <cstdint>
#include <functional>
#include <string>

#include "src/base/cpu.hpp"

namespace calzone {

struct Room {
  // For scratch files. If empty, the system's.
  std::string folder;
  // The most memory that the process may take, and how much of that no stage has a claim on.
  uint64_t budget = UINT64_MAX;
  uint64_t spare = UINT64_MAX;
  // Whether the suffix sort must keep to the memory that it takes on ordinary texts.
  bool is_tight = false;

  bool is_bounded() const { return budget != UINT64_MAX; }
};

enum class Sorter { kInduced, kDivsufsort };

class Job {
 public:
  // 0 threads means one for each processor that the process may use.
  explicit Job(unsigned threads = 0, calzone_on_progress progress = nullptr,
               void* context = nullptr, Room room = {}, Sorter sorter = Sorter::kInduced);

  unsigned threads() const { return threads_; }
  CpuLevel cpu() const { return cpu_; }
  const Room& room() const { return room_; }
  Sorter sorter() const { return sorter_; }

  // Takes memory from what is to spare, for a part whose size was not known beforehand. Fails, with
  // a budget that would do, if there is too little.
  void claim(uint64_t bytes, std::string_view purpose) const;

  // For a part that must leave what is to spare to a later one.
  Job with_nothing_spare() const {
    Job part = *this;
    if (room_.is_bounded()) part.room_.spare = 0;
    return part;
  }

  // For the steps of a stage that reports its progress as a whole.
  Job quiet() const { return Job(threads_, nullptr, nullptr, room_, sorter_); }

  // Throws if the caller cancels. Only the thread that made the job may call it.
  void report(const char* stage, uint64_t done, uint64_t total) const;

  // Cuts [0, size) into chunks and calls work(begin, end) for each, on all threads. The cuts do not
  // depend on the number of threads. The first exception stops the rest and is thrown here.
  void for_chunks(const char* stage, uint64_t size, uint64_t chunk,
                  const std::function<void(uint64_t begin, uint64_t end)>& work) const;

  // Does two pieces of work at once, each with half of the threads; with one thread, `side` comes
  // first. Only `main` reports its progress, and after it `stage` stands for `side`.
  void side_by_side(const std::function<void(const Job&)>& main, const char* stage,
                    const std::function<void(const Job&)>& side) const;

 private:
  unsigned threads_;
  CpuLevel cpu_ = chosen_cpu_level();
  calzone_on_progress progress_;
  void* context_;
  mutable Room room_;
  Sorter sorter_;
};

}  // namespace calzone
