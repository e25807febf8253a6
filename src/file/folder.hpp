// Path helpers, and a sorted listing of a folder that uses little more memory than the names.
#pragma once

#include <string>
#include <vector>

namespace calzone {

// Follows symbolic links.
bool is_folder(const std::string& path);

std::string path_within(const std::string& folder, std::string_view name);

// Resolves `name` relative to the folder `root`, which is absolute and contains no symbolic links.
// An empty root means the working folder.
std::string path_from(std::string_view root, std::string_view name);

class FolderEntries {
 public:
  explicit FolderEntries(const std::string& folder);

  size_t size() const { return starts_.size(); }
  const char* operator[](size_t which) const { return &names_[starts_[which]]; }

 private:
  std::string names_;  // each followed by a zero byte
  std::vector<size_t> starts_;
};

}  // namespace calzone
