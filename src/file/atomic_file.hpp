// Replaces a file atomically.
//
// The new bytes are written to an unnamed file in the target's folder, which the system removes if
// the process dies. If the file system does not support unnamed files, a hidden file is used.
#pragma once

#include <functional>
#include <string>

#include "src/file/attributes.hpp"

namespace calzone {

class AtomicFile {
 public:
  // Fails here if the target cannot be written. A symbolic link is followed, and an older file's
  // permissions, ACL and extended attributes are kept.
  explicit AtomicFile(const std::string& path, const Access& access = {});
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  // Tries every step except the final rename. A long build calls this first, so that it does not
  // fail only when it saves.
  static void check(const std::string& path);

  // Whether a file name is one that this class gives to a new file for a while.
  static bool is_temporary_name(std::string_view name);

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
  // Tries hidden names until `claim` succeeds with one.
  void claim_name(const std::function<bool(const char*)>& claim);

  std::string target_;
  std::string folder_;
  HiddenName temporary_;  // empty while the file has no name
  File file_;
};

}  // namespace calzone
