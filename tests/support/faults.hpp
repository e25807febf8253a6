// Makes system calls and allocations fail. The linker sends this program's calls through
// faults.cpp.
#pragma once

#include <atomic>
#include <cstdint>

namespace calzone::test {

// Fires once, after letting a number of calls through.
class Fuse {
 public:
  void arm(int64_t passes) { left_ = passes; }
  // Whether it has fired since it was armed. Disarms it.
  bool fired() { return left_.exchange(-1) < 0; }
  bool fires() { return left_ >= 0 && left_-- == 0; }

 private:
  std::atomic<int64_t> left_ = -1;
};

struct Faults {
  Fuse allocation;
  Fuse full_disk;    // on a write or a sync
  Fuse kill;         // likewise
  Fuse failed_read;  // at an offset
  // As on a file system that has no O_TMPFILE.
  std::atomic<bool> no_unnamed_files = false;
  // As on a file system that cannot map files.
  std::atomic<bool> no_mapped_files = false;
  // Mapped less unmapped, in pages. LeakSanitizer sees only the heap.
  std::atomic<int64_t> mapped_pages = 0;
};

extern Faults faults;

}  // namespace calzone::test
