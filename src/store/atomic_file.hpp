// Replaces a file all at once or not at all.
//
// The new bytes go to a file with no name in the target's folder, which the system removes if the
// process dies. Where the file system has no such files, a hidden name stands in.
#pragma once

#include <functional>
#include <string>

#include "src/store/file.hpp"

namespace calzone {

class AtomicFile {
 public:
  // Fails here if the target cannot be written. A symbolic link is followed, and an older file's
  // permissions, ACL and extended attributes are kept.
  explicit AtomicFile(const std::string& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  // Tries every step but the last, so that a long build need not end in a failure to save.
  static void check(const std::string& path);

  const File& file() const { return file_; }

  // Syncs the new bytes and puts them in place.
  void commit();

 private:
  // Removes the file unless `path` is cleared.
  struct HiddenName {
    std::string path;
    ~HiddenName();
  };

  void give_name();
  // Tries hidden names until `claim` takes one.
  void claim_name(const std::function<bool(const char*)>& claim);

  std::string target_;
  std::string folder_;
  HiddenName temporary_;  // empty while the file has no name
  File file_;
};

}  // namespace calzone
