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
  // Runs `git ls-files --cached --others --exclude-standard` in the folder.
  explicit GitListing(const std::string& folder);
  GitListing(const GitListing&) = delete;
  GitListing& operator=(const GitListing&) = delete;

  bool empty() const { return paths_.empty(); }

  // Both take a path relative to the folder.
  bool has_file(std::string_view path) const { return std::ranges::binary_search(paths_, path); }
  bool has_files_within(std::string_view path) const;

 private:
  std::string output_;
  std::vector<std::string_view> paths_;  // sorted
};

}  // namespace calzone
