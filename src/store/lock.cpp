#include "src/store/lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

#include "util/error.hpp"

namespace calzone {
namespace {

// NFS gives an exclusive lock only to a file that is open for writing.
std::optional<File> open_for_lock(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))
    fail(CALZONE_ERROR_IO, "cannot change ", in_quotes(path), ": it is not a regular file");
  File file(-1, path);
  if (file.adopt(open(path.c_str(), O_WRONLY | O_CLOEXEC))) return file;
  if (errno != ENOENT) fail_io("write", path);
  return std::nullopt;
}

}  // namespace

std::optional<File> lock_if_present(const std::string& path) {
  while (std::optional<File> file = open_for_lock(path)) {
    while (flock(file->descriptor(), LOCK_EX) != 0) {
      if (errno != EINTR) fail_io("lock", path);
    }
    // The previous holder of the lock may have replaced the file.
    if (file->is_at(path)) return file;
  }
  return std::nullopt;
}

File lock_file(const std::string& path) {
  if (std::optional<File> file = lock_if_present(path)) return std::move(*file);
  errno = ENOENT;
  fail_io("open", path);
}

void check_lockable(const std::string& path) {
  const std::optional<File> file = open_for_lock(path);
  if (file && flock(file->descriptor(), LOCK_EX | LOCK_NB) != 0 && errno != EWOULDBLOCK)
    fail_io("lock", path);
}

}  // namespace calzone
