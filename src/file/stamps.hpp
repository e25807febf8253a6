// A stamp shows whether a file has changed since it was read. It has two hashes. The first covers
// the file's size, times and inode. The second covers its content, to recognise a file that was
// only touched. A file that is compressed or large has a third, of its size and modification time
// alone.
#pragma once

#include <sys/stat.h>

#include <string>

#include "src/file/checksum.hpp"

namespace calzone {

class Stamper {
 public:
  // Call this just before reading the file. If the file changed during the current clock tick, it
  // waits for the next tick, so that a later change gets a different time.
  explicit Stamper(const struct stat& status);

  void add(std::string_view content) { content_.add(bytes_of(content)); }
  // `is_unpacked` says that the content differs from the file's bytes.
  std::string stamp(bool is_unpacked) const;

  static bool has_status(std::string_view stamp, const struct stat& status);
  static bool have_same_content(std::string_view stamp, std::string_view other);
  // Whether the file has changed, as far as that can be seen in a few milliseconds.
  static bool looks_changed(std::string_view stamp, const std::string& path,
                            const struct stat& status);

 private:
  struct stat status_;
  RunningChecksum content_;
};

}  // namespace calzone
