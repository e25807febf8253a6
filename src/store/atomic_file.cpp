#include "src/store/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <tuple>

#include "src/base/error.hpp"

namespace calzone {
namespace {

constexpr mode_t kNewFileMode = 0666;

// With its last slash.
std::string folder_of(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

// Unlike realpath, this also follows a link to a file that does not exist yet.
std::string follow_links(std::string path) {
  constexpr int kMostLinks = 40;
  for (int links = 0; links < kMostLinks; ++links) {
    std::string target(PATH_MAX, '\0');
    const ssize_t length = readlink(path.c_str(), target.data(), target.size());
    if (length <= 0) break;
    target.resize(static_cast<size_t>(length));
    path = target.starts_with('/') ? target : concat(folder_of(path), target);
  }
  return path;
}

std::string proc_path(int descriptor) { return concat("/proc/self/fd/", descriptor); }

}  // namespace

AtomicFile::AtomicFile(const std::string& path)
    : target_(follow_links(path)), folder_(folder_of(target_)), file_(-1, path) {
  struct stat old {};
  const bool replaces = stat(path.c_str(), &old) == 0;
  if (!replaces && (errno != ENOENT || path.empty())) fail_io("write", path);
  if (replaces && !S_ISREG(old.st_mode)) {
    fail(CALZONE_ERROR_IO, "cannot write ", in_quotes(path), ": it is ",
         S_ISDIR(old.st_mode) ? "a folder" : "not a regular file");
  }
  if (replaces && faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) != 0) fail_io("write", path);

  // Naming the file later needs /proc.
  const bool can_link = access("/proc/self/fd", X_OK) == 0;
  if (!can_link ||
      !file_.adopt(open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, kNewFileMode))) {
    claim_name([&](const char* name) {
      return file_.adopt(open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, kNewFileMode));
    });
  }
  if (!replaces) return;
  // As far as this user may.
  if (fchown(file_.descriptor(), old.st_uid, old.st_gid) != 0)
    std::ignore = fchown(file_.descriptor(), static_cast<uid_t>(-1), old.st_gid);
  fchmod(file_.descriptor(), old.st_mode & ACCESSPERMS);
}

AtomicFile::~AtomicFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::claim_name(const std::function<bool(const char*)>& claim) {
  for (uint64_t attempt = 0;; ++attempt) {
    std::string name = concat(folder_, ".calzone-", getpid(), "-", attempt);
    if (claim(name.c_str())) {
      temporary_ = std::move(name);
      return;
    }
    if (errno != EEXIST) fail_io("write", file_.name());
  }
}

void AtomicFile::commit() {
  if (fsync(file_.descriptor()) != 0) fail_io("write", file_.name());
  if (temporary_.empty()) {
    const std::string unnamed = proc_path(file_.descriptor());
    claim_name([&](const char* name) {
      return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    });
  }
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail_io("write", file_.name());
  temporary_.clear();

  // The file is in place whatever this gives; it only hastens the new name to the disk.
  const File folder(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), {});
  if (folder.descriptor() >= 0) fsync(folder.descriptor());
}

}  // namespace calzone
