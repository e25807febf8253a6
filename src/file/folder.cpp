#include "src/file/folder.hpp"

#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

#include "src/base/error.hpp"

namespace calzone {

bool is_folder(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

std::string path_within(const std::string& folder, std::string_view name) {
  return concat(folder, folder.ends_with('/') ? "" : "/", name);
}

std::string path_from(std::string_view root, std::string_view name) {
  if (root.empty() || name.starts_with('/')) return std::string(name);
  // Leading "../" is resolved textually, because the root may no longer exist.
  for (; name.starts_with("../") && !root.empty(); name.remove_prefix(3))
    root = root.substr(0, root.rfind('/'));
  return path_within(std::string(root), name);
}

FolderEntries::FolderEntries(const std::string& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> open(opendir(folder.c_str()), closedir);
  if (open == nullptr) fail_io("read the folder", folder);
  for (const dirent* entry = nullptr; errno = 0, (entry = readdir(open.get())) != nullptr;) {
    const std::string_view name = entry->d_name;
    if (name == "." || name == "..") continue;
    starts_.push_back(names_.size());
    names_.append(name) += '\0';
  }
  if (errno != 0) fail_io("read the folder", folder);
  std::ranges::sort(starts_, [&](size_t one, size_t other) {
    return std::strcmp(&names_[one], &names_[other]) < 0;
  });
}

}  // namespace calzone
