// Asks the disk for a guarded file's pages before they are read, so that the reads overlap. The
// system's own reading ahead is off, since it would read megabytes around each step of a search.
// This class is thread-safe.
#pragma once

#include <mutex>

#include "src/file/file.hpp"
#include "src/file/reading.hpp"

namespace calzone {

// Samples the first `size` bytes of a file. Returns whether the system's cache lacks any sample.
bool seems_cold(const File& file, uint64_t size);

class ReadAhead {
 public:
  // The file's pages have the keys from `first_key` on. Only its first `size` bytes matter.
  ReadAhead(const File& file, uint64_t size, const Reading& reading, uint64_t first_key)
      : file_(file), size_(size), reading_(reading), first_key_(first_key) {
    look_again();
  }

  // Whether the system's cache seemed to lack some of the file. Requests are not worth their system
  // calls otherwise.
  bool is_cold() const { return is_cold_.load(std::memory_order_relaxed); }
  // Samples the system's cache, unless that was done a moment ago.
  void look_again() const;

  // Starts reading the pages of some bytes, and does not wait.
  void ask(Range bytes) const noexcept;
  // Call this before reading bytes. If they continue earlier ones, it also asks for those ahead.
  void follow(Range bytes) const;

 private:
  // Consecutive reads, in pages.
  struct Stream {
    Range read;
    uint64_t asked_end = 0;
  };

  const File& file_;
  uint64_t size_;
  const Reading& reading_;
  uint64_t first_key_;
  mutable std::atomic<bool> is_cold_ = false;
  mutable std::atomic<int64_t> next_look_ = 0;
  mutable std::mutex mutex_;
  mutable std::array<Stream, 8> streams_{};
  mutable size_t oldest_ = 0;
};

}  // namespace calzone
