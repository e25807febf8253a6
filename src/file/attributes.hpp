// Who may read a new file: it takes the owner, permissions, ACL and extended attributes of an old
// file.
#pragma once

#include <sys/stat.h>

#include "src/file/file.hpp"

namespace calzone {

struct Access {
  std::string model = {};  // the file to take after, if the new file replaces none
  mode_t allowed = ACCESSPERMS;
};

// Returns all the owner's permissions, and those that the group and others have on a file. For a
// folder, those who may enter it have all permissions. A missing file limits nothing.
mode_t shared_permissions(const std::string& path);

// Takes away the permissions that are not allowed.
void limit_permissions(const File& file, mode_t allowed);

// The owner, the group, and attributes that need privileges are copied as far as this user may.
// Failing to copy the ACL or a user's attribute is an error.
void copy_attributes(const std::string& old_path, const File& file);

}  // namespace calzone
