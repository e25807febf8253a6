#include "src/input/git_listing.hpp"

#include <cstring>
#include <filesystem>

#include "src/base/error.hpp"
#include "src/input/confined_git.hpp"

namespace calzone {
namespace {

// Returns the top of the work tree that has a folder, or the empty path.
std::filesystem::path top_of(std::filesystem::path folder) {
  std::error_code error;
  for (; !folder.empty(); folder = folder.parent_path()) {
    if (std::filesystem::exists(folder / ".git", error)) return folder;
    if (!folder.has_relative_path()) break;
  }
  return {};
}

}  // namespace

bool is_in_work_tree(const std::string& folder) {
  std::error_code error;
  return !top_of(std::filesystem::canonical(folder, error)).empty();
}

GitListing::GitListing(const std::string& folder) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(folder, error);
  const std::filesystem::path top = top_of(real);
  if (real != top) prefix_ = real.lexically_relative(top).string() + "/";
  GitResult result = run_confined_git(
      top, {"ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", "./" + prefix_});
  if (!result.has_succeeded) {
    fail(CALZONE_ERROR_IO, "cannot find out which files of ", in_quotes(folder),
         " git ignores: ", escaped(result.messages.substr(0, result.messages.find('\n'))),
         ". Use `gitignore=0` to include all files");
  }
  output_ = std::move(result.output);
  messages_ = std::move(result.messages);
  for (size_t start = 0; start < output_.size(); start += std::strlen(&output_[start]) + 1) {
    // Another repository within this one is listed as a folder.
    if (const std::string_view path = &output_[start];
        path.starts_with(prefix_) && !path.ends_with('/'))
      paths_.push_back(path.substr(prefix_.size()));
  }
  // Git prints two sorted lists, which a merge sort handles quickly.
  std::ranges::stable_sort(paths_);
}

bool GitListing::has_files_within(std::string_view path) const {
  const std::string prefix = concat(path, "/");
  const auto next = std::ranges::lower_bound(paths_, std::string_view(prefix));
  return next != paths_.end() && next->starts_with(prefix);
}

bool GitListing::could_not_read(std::string_view path) const {
  return !messages_.empty() && messages_.find(concat("could not open directory '", prefix_, path,
                                                     "/")) != std::string::npos;
}

}  // namespace calzone
