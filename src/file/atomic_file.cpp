#include "src/file/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>

#include "src/base/error.hpp"

namespace calzone {
namespace {

constexpr mode_t kNewFileMode = 0666;
constexpr std::string_view kTemporaryPrefix = ".calzone-";

// The result includes the trailing slash.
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

uint64_t attributes_of(const std::string& path) {
  struct statx status {};
  return statx(AT_FDCWD, path.c_str(), 0, 0, &status) == 0 ? status.stx_attributes : 0;
}

// In a sticky folder, only the file's owner, the folder's owner or a privileged user can replace a
// file. Opening a file with O_NOATIME also requires owning it or that privilege, so it serves as
// the test.
bool is_held_by_sticky_folder(const std::string& target, const std::string& folder) {
  struct stat status {};
  if (stat(folder.c_str(), &status) != 0 || (status.st_mode & S_ISVTX) == 0 ||
      status.st_uid == geteuid())
    return false;
  File file(-1, {});
  return !file.adopt(open(target.c_str(), O_WRONLY | O_NOATIME | O_CLOEXEC)) && errno == EPERM;
}

// Why renaming a new file to `target` would fail, or null.
const char* obstacle_to_renaming(const std::string& target, const std::string& folder) {
  const uint64_t attributes = attributes_of(target);
  if ((attributes_of(folder) & STATX_ATTR_APPEND) != 0) return "its folder is append-only";
  if ((attributes & STATX_ATTR_APPEND) != 0) return "it is append-only";
  if ((attributes & STATX_ATTR_MOUNT_ROOT) != 0)
    return "it is a mount point, which cannot be replaced; mount its folder instead";
  if (is_held_by_sticky_folder(target, folder))
    return "it belongs to another user and is in a sticky folder, so it cannot be replaced";
  return nullptr;
}

}  // namespace

AtomicFile::AtomicFile(const std::string& path, const Access& access)
    : target_(follow_links(path)), folder_(folder_of(target_)), file_(-1, path) {
  struct stat old {};
  const bool replaces = stat(path.c_str(), &old) == 0;
  if (!replaces && (errno != ENOENT || path.empty())) fail_io("write", path);
  if (replaces && !S_ISREG(old.st_mode)) {
    fail(CALZONE_ERROR_IO, "cannot write ", in_quotes(path), ": it is ",
         S_ISDIR(old.st_mode) ? "a folder" : "not a regular file");
  }
  if (replaces && faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) != 0) fail_io("write", path);
  if (const char* const obstacle = obstacle_to_renaming(target_, folder_))
    fail(CALZONE_ERROR_IO, "cannot write ", in_quotes(path), ": ", obstacle);

  const std::string model = replaces ? target_ : access.model;
  const bool has_model = FileVersion::at(model).has_value();
  const mode_t mode = has_model ? S_IRUSR | S_IWUSR : kNewFileMode & access.allowed;
  // Naming the file later needs /proc.
  const bool can_link = ::access("/proc/self/fd", X_OK) == 0;
  if (!can_link || !file_.adopt(open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode))) {
    claim_name([&](const char* name) {
      return file_.adopt(open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode));
    });
  }
  if (!has_model) return;
  copy_attributes(model, file_);
  limit_permissions(file_, access.allowed);
}

bool AtomicFile::is_temporary_name(std::string_view name) {
  if (!name.starts_with(kTemporaryPrefix)) return false;
  name.remove_prefix(kTemporaryPrefix.size());
  const size_t dash = name.find('-');
  return dash != std::string_view::npos && parse_number(name.substr(0, dash)) &&
         parse_number(name.substr(dash + 1));
}

void AtomicFile::check(const std::string& path) { AtomicFile(path).give_name(); }

AtomicFile::HiddenName::~HiddenName() {
  if (!path.empty()) unlink(path.c_str());
}

void AtomicFile::claim_name(const std::function<bool(const char*)>& claim) {
  for (uint64_t attempt = 0;; ++attempt) {
    std::string name = concat(folder_, kTemporaryPrefix, getpid(), "-", attempt);
    if (claim(name.c_str())) {
      temporary_.path = std::move(name);
      return;
    }
    if (errno != EEXIST) fail_io("write", file_.name());
  }
}

void AtomicFile::give_name() {
  if (!temporary_.path.empty()) return;
  const std::string unnamed = proc_path(file_.descriptor());
  claim_name([&](const char* name) {
    return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  });
}

void AtomicFile::commit() {
  if (fsync(file_.descriptor()) != 0) fail_io("write", file_.name());
  give_name();
  if (std::rename(temporary_.path.c_str(), target_.c_str()) != 0) fail_io("write", file_.name());
  temporary_.path.clear();

  // The file is already in place, so errors are ignored. The sync only writes the new name to disk
  // earlier.
  File folder(-1, {});
  if (folder.adopt(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)))
    fsync(folder.descriptor());
}

}  // namespace calzone
