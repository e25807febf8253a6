#include "src/input/git_listing.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "src/store/file.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

File memory_file() {
  File file(-1, "git's output");
  if (!file.adopt(memfd_create("git", MFD_CLOEXEC))) fail_io("create a buffer for", file.name());
  return file;
}

std::string all_of_file(const File& file) {
  std::string bytes(file.size().value_or(0), '\0');
  file.read_at(0, {reinterpret_cast<uint8_t*>(bytes.data()), bytes.size()});
  return bytes;
}

std::string output_of_git(const std::string& folder) {
  const File output = memory_file();
  const File messages = memory_file();
  // core.fsmonitor is cleared, since a repository's configuration could make git run any program.
  std::array<const char*, 11> words = {
      "git",      "-C",       folder.c_str(),       "-c",   "core.fsmonitor=", "ls-files", "-z",
      "--cached", "--others", "--exclude-standard", nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages.descriptor(), STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr,
                                 const_cast<char* const*>(words.data()), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  while (error == 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (error == 0 && status == 0) return all_of_file(output);
  const std::string said =
      error != 0 ? concat("cannot run git: ", std::strerror(error)) : all_of_file(messages);
  fail(CALZONE_ERROR_IO, "cannot find out which files of ", in_quotes(folder),
       " git ignores: ", escaped(said.substr(0, said.find('\n'))),
       ". Use --no-gitignore to include all files");
}

}  // namespace

bool is_in_work_tree(const std::string& folder) {
  std::error_code error;
  for (auto path = std::filesystem::canonical(folder, error); !path.empty();
       path = path.parent_path()) {
    if (std::filesystem::exists(path / ".git", error)) return true;
    if (!path.has_relative_path()) break;
  }
  return false;
}

GitListing::GitListing(const std::string& folder) : output_(output_of_git(folder)) {
  for (size_t start = 0; start < output_.size(); start += std::strlen(&output_[start]) + 1) {
    // Another repository within this one is listed as a folder.
    if (const std::string_view path = &output_[start]; !path.ends_with('/')) paths_.push_back(path);
  }
  // Git prints two sorted lists, which a merge sort handles quickly.
  std::ranges::stable_sort(paths_);
}

bool GitListing::has_files_within(std::string_view path) const {
  const std::string prefix = concat(path, "/");
  const auto next = std::ranges::lower_bound(paths_, std::string_view(prefix));
  return next != paths_.end() && next->starts_with(prefix);
}

}  // namespace calzone
