// The lock that is held by whoever replaces or changes an index, so that no change is lost.
#pragma once

#include <optional>

#include "src/store/file.hpp"

namespace calzone {

// Waits for the lock on a regular file, and holds it while the result lasts. Gives nothing if there
// is no such file.
std::optional<File> lock_if_present(const std::string& path);

// The same, and a missing file is an error.
File lock_file(const std::string& path);

// Fails now if lock_if_present would fail later. It does not wait.
void check_lockable(const std::string& path);

}  // namespace calzone
