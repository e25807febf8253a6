// The file lock that a process holds while it replaces or changes an index, so that no change is
// lost. A forked child does not hold its parent's locks.
#pragma once

#include <memory>
#include <optional>

#include "src/file/file.hpp"

namespace calzone {

class Lock {
 public:
  // Waits for the lock on a regular file. The wait can be cancelled. Returns nothing if the file
  // does not exist.
  static std::optional<Lock> if_present(const std::string& path);
  // Like if_present, but a missing file is an error.
  static Lock on(const std::string& path);
  // Fails now if if_present would fail later. It does not wait.
  static void check(const std::string& path);

  // False in a forked child.
  bool is_held() const { return file_->descriptor() >= 0; }
  void require_held() const;

 private:
  struct Release {
    void operator()(File* file) const;
  };

  static std::optional<Lock> open_unlocked(const std::string& path);
  // Returns false if another writer has the lock.
  bool take(bool waits) const;

  std::unique_ptr<File, Release> file_;
};

}  // namespace calzone
