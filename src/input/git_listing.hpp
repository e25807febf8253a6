// Lists the files of a folder that git tracks or does not ignore. It runs git, because the rules
// depend on git's index, on nested ignore files and on the user's configuration.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace calzone {

bool is_in_work_tree(const std::string& folder);

class GitListing {
 public:
  // Runs `git ls-files --cached --others --exclude-standard` for the folder.
  explicit GitListing(const std::string& folder);
  GitListing(const GitListing&) = delete;
  GitListing& operator=(const GitListing&) = delete;

  bool empty() const { return paths_.empty(); }

  // These take a path relative to the folder. Git lists a submodule as a file.
  bool has_file(std::string_view path) const { return std::ranges::binary_search(paths_, path); }
  bool has_files_within(std::string_view path) const;
  // Whether git said that it could not read a folder, which it then lists as empty.
  bool could_not_read(std::string_view path) const;

 private:
  std::string prefix_;  // the folder's path in its work tree
  std::string output_;
  std::string messages_;
  std::vector<std::string_view> paths_;  // sorted
};

}  // namespace calzone
