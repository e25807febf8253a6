// The file lock that a process holds while it replaces or changes an index, so that no change is
// lost.
#pragma once

#include <optional>

#include "src/store/file.hpp"

namespace calzone {

// Waits for the lock on a regular file. The lock is held until the result is destroyed. Returns
// nothing if the file does not exist.
std::optional<File> lock_if_present(const std::string& path);

// Like lock_if_present, but a missing file is an error.
File lock_file(const std::string& path);

// Fails now if lock_if_present would fail later. It does not wait.
void check_lockable(const std::string& path);

}  // namespace calzone
