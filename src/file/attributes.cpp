#include "src/file/attributes.hpp"

#include <linux/limits.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <tuple>

#include "src/base/error.hpp"

namespace calzone {
namespace {

constexpr const char* kAcl = "system.posix_acl_access";

// These attributes certify the old contents, so they must not be copied.
bool is_bound_to_content(std::string_view name) {
  return name == "security.capability" || name == "security.ima" || name == "security.evm";
}

// Copies the extended attributes whose names start with `prefix`.
void copy_extended(const std::string& old_path, const File& file, std::string_view prefix,
                   bool is_required) {
  std::string names(XATTR_LIST_MAX, '\0');
  const ssize_t listed = listxattr(old_path.c_str(), names.data(), names.size());
  if (listed < 0 && errno != ENOTSUP && errno != ENOSYS && errno != ENOENT)
    fail_io("read the attributes of", file.name());
  for (const char* name = names.data(); name < names.data() + std::max<ssize_t>(listed, 0);
       name += std::strlen(name) + 1) {
    if (!std::string_view(name).starts_with(prefix) || is_bound_to_content(name)) continue;
    std::string value(XATTR_SIZE_MAX, '\0');
    const ssize_t size = getxattr(old_path.c_str(), name, value.data(), value.size());
    if (size >= 0 && fsetxattr(file.descriptor(), name, value.data(), size, 0) == 0) continue;
    if (is_required && errno != ENODATA && errno != ENOENT)
      fail_io(concat("preserve the extended attribute ", escaped(name), " of").c_str(),
              file.name());
  }
}

}  // namespace

mode_t shared_permissions(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return ACCESSPERMS;
  if (!S_ISDIR(status.st_mode)) return S_IRWXU | (status.st_mode & ACCESSPERMS);
  return S_IRWXU | ((status.st_mode & S_IXGRP) != 0 ? S_IRWXG : 0) |
         ((status.st_mode & S_IXOTH) != 0 ? S_IRWXO : 0);
}

void limit_permissions(const File& file, mode_t allowed) {
  struct stat status {};
  if (fstat(file.descriptor(), &status) == 0 && (status.st_mode & ACCESSPERMS & ~allowed) != 0)
    fchmod(file.descriptor(), status.st_mode & allowed);
}

void copy_attributes(const std::string& old_path, const File& file) {
  struct stat old {};
  if (stat(old_path.c_str(), &old) != 0) return;
  // Setting a user's attribute needs the right to write, which the old permissions may not give.
  fchmod(file.descriptor(), S_IRUSR | S_IWUSR);
  copy_extended(old_path, file, "user.", true);
  copy_extended(old_path, file, "trusted.", false);
  copy_extended(old_path, file, "security.", false);
  // The folder's default ACL may have given the new file one.
  fremovexattr(file.descriptor(), kAcl);
  const bool keeps_group = fchown(file.descriptor(), static_cast<uid_t>(-1), old.st_gid) == 0;
  fchmod(file.descriptor(), old.st_mode & ACCESSPERMS);
  copy_extended(old_path, file, "system.", true);
  // The members of another group had only the permissions of everyone.
  if (!keeps_group) limit_permissions(file, S_IRWXU | (old.st_mode & S_IRWXO) << 3 | S_IRWXO);
  std::ignore = fchown(file.descriptor(), old.st_uid, static_cast<gid_t>(-1));
}

}  // namespace calzone
