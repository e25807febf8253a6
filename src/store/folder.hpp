// The entries of one folder in the order of their names, in little more memory than the names.
#pragma once

#include <string>
#include <vector>

namespace calzone {

// Through symbolic links too.
bool is_folder(const std::string& path);

std::string path_within(const std::string& folder, std::string_view name);

// The path that `name` spells in the folder `root`, which is absolute and has no links in it. An
// empty root is the working folder.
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
