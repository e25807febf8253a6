// Expands the inputs into files, and skips the files that the settings exclude.
#pragma once

#include <sys/stat.h>

#include <map>
#include <unordered_set>

#include "src/base/warnings.hpp"
#include "src/input/git_listing.hpp"
#include "src/input/input_settings.hpp"
#include "src/store/file.hpp"
#include "util/error.hpp"

namespace calzone {

struct InputFile {
  std::string name;  // as the user spelled it
  std::string path;  // the path to open
  bool is_named;     // named by the user, not found in a folder
  bool is_listed;    // named in the list of files_from
  struct stat status;
};

// Runs `step`, and returns whether it succeeded. With keep_going, a failure is only a warning.
template <class Step>
bool succeeds(const InputSettings& settings, Step step) {
  try {
    step();
    return true;
  } catch (const Error& error) {
    if (!settings.keep_going || error.code() == CALZONE_ERROR_MEMORY) throw;
    warn(error.what(), "; it is left out");
    return false;
  }
}

// The paths in the file of files_from.
std::vector<std::string> read_file_list(const InputSettings& settings);

// Fails if writing `output` would destroy `input`.
void refuse_same_file(const std::string& input, const std::string& output);

class FileWalk {
 public:
  using Visit = std::function<void(const InputFile& file)>;

  FileWalk(const InputSettings& settings, Visit visit)
      : settings_(settings), visit_(std::move(visit)) {}

  // `name` is a file, a folder, or "-".
  void walk(const std::string& name, bool is_listed);

  // Counts a skipped file or folder. `reason` is a string literal that can follow "3 files".
  void leave_out(const char* reason, bool is_folder = false) {
    ++left_out_[reason][is_folder ? 1 : 0];
  }
  // Returns a summary of what was skipped, or the empty string.
  std::string summary() const;

 private:
  // The git listing that covers a folder, if any. `start` is the offset in a file's name at which
  // its path within that listing begins.
  struct Listed {
    const GitListing* listing = nullptr;
    size_t start = 0;
  };

  void walk_folder(const std::string& name, bool is_named, Listed git);
  void walk_entry(InputFile file, Listed git);
  void offer(const InputFile& file);

  const InputSettings& settings_;
  Visit visit_;
  std::optional<FileVersion> output_ = FileVersion::at(settings_.output);
  // A list may name both a folder and its files.
  std::unordered_set<std::string> seen_;
  std::map<std::string_view, std::array<uint64_t, 2>> left_out_;  // files and folders
};

}  // namespace calzone
