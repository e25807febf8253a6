// Copies the owner, permissions, ACL and extended attributes of an old file to a new file.
#pragma once

#include "src/store/file.hpp"

namespace calzone {

// The owner, the group, and attributes that need privileges are copied as far as this user may.
// Failing to copy the ACL or a user's attribute is an error.
void copy_attributes(const std::string& old_path, const File& file);

}  // namespace calzone
