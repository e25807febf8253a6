// Expands the inputs into files, and skips the files that the settings exclude.
#pragma once

#include <sys/stat.h>

#include <map>
#include <unordered_set>

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/file/file.hpp"
#include "src/file/places.hpp"
#include "src/input/content.hpp"
#include "src/input/git_listing.hpp"
#include "src/input/input_settings.hpp"

namespace calzone {

struct InputFile {
  std::string name;         // as the user spelled it
  std::string path;         // the path to open
  bool is_named = false;    // named by the user, not found in a folder
  bool is_listed = false;   // named in the list of files_from
  struct stat status = {};  // for a member of an archive, that of the archive
  bool is_archive = false;  // it is read as a folder
  // For a member of an archive, the number of parts of its path within the archive.
  size_t depth_in_archive = 0;
  bool is_from_stream = false;
  // If it is set, it takes the place of opening the path.
  std::function<std::shared_ptr<Content>()> open = nullptr;
};

// Whether a path names standard input or another descriptor, whatever that leads to now.
bool is_stream_name(std::string_view name);
inline bool is_stream(const InputFile& file) {
  return file.is_from_stream || is_stream_name(file.name) || !S_ISREG(file.status.st_mode);
}
inline bool can_reread(const InputFile& file) {
  return file.depth_in_archive > 0 || !is_stream(file);
}

// Opens the file, and unpacks it unless the settings are raw.
std::shared_ptr<Content> open_content(const InputFile& file, const InputSettings& settings);

inline const FileChoice& choice_for(const InputFile& file, const InputSettings& settings) {
  return file.is_named && !file.is_listed ? settings.named : settings.choice;
}

// Runs `step`, and returns its error's message. Without keep_going, it throws the error instead.
template <class Step>
std::optional<std::string> trouble_in(const InputSettings& settings, Step step) {
  try {
    step();
    return std::nullopt;
  } catch (const Error& error) {
    if (!settings.keep_going || error.code() == CALZONE_ERROR_MEMORY ||
        error.code() == CALZONE_ERROR_CANCELLED || error.code() == CALZONE_ERROR_DAMAGED)
      throw;
    return error.what();
  }
}

// The paths in the files of files_from.
std::vector<std::string> read_file_list(const InputSettings& settings);

// Fails if writing `output` would destroy `input`.
void refuse_same_file(const std::string& input, const std::string& output);

// The paths to walk. A list on a pipe can be read only once, so it is kept.
struct Inputs {
  // Fails if a named input is missing, or is the output. Sets settings.documents if there are
  // several files.
  Inputs(std::span<const std::string> paths, InputSettings& settings);
  Inputs(std::span<const std::string> paths, std::vector<std::string> list)
      : named(paths), listed(std::move(list)) {}

  std::span<const std::string> named;  // files, folders, or "-"
  std::vector<std::string> listed;
};

// Counts the files and folders that were skipped.
class LeftOut {
 public:
  static constexpr const char* kByGlob = "excluded by name";
  static constexpr const char* kTooLarge = "larger than `max_filesize`";
  static constexpr const char* kBySymbolicLink = "reached by a symbolic link";
  static constexpr const char* kNotRegular = "not regular";

  // `reason` is a string literal that can follow "3 files".
  void add(const char* reason, bool is_folder = false) { ++numbers_[reason][is_folder ? 1 : 0]; }
  // It is empty if nothing was skipped.
  std::string summary() const;

 private:
  std::map<std::string_view, std::array<uint64_t, 2>> numbers_;  // of files and of folders
};

class FileWalk {
 public:
  using Visit = std::function<void(const InputFile& file)>;

  using IsArchive = std::function<bool(InputFile& file)>;

  // A named file that `is_archive` accepts is visited whatever its name and size.
  FileWalk(const InputSettings& settings, const Inputs& inputs, Visit visit,
           IsArchive is_archive = nullptr)
      : settings_(settings),
        inputs_(inputs),
        visit_(std::move(visit)),
        is_archive_(std::move(is_archive)) {}

  // Visits each file once, however often the inputs lead to it. With `skips_named`, keep_going
  // applies to the named inputs too.
  void walk_all(bool skips_named = false);

  // The names that keep_going has skipped, each with the cause.
  const std::vector<std::pair<std::string, std::string>>& troubles() const { return troubles_; }

  LeftOut& left_out() { return left_out_; }

 private:
  // The git listing that covers a folder, if any. `start` is the offset in a file's name at which
  // its path within that listing begins.
  struct Listed {
    const GitListing* listing = nullptr;
    size_t start = 0;
  };

  // Runs `step`, and returns whether it succeeded. With keep_going, a failure is only a warning.
  template <class Step>
  bool succeeds(const std::string& name, bool may_skip, Step step);
  void walk(const std::string& name, bool is_listed);
  bool is_first_visit(const InputFile& file);
  void walk_folder(const std::string& name, bool is_named, Listed git);
  void walk_entry(InputFile file, Listed git);
  void offer(const InputFile& file);

  const InputSettings& settings_;
  const Inputs& inputs_;
  Visit visit_;
  IsArchive is_archive_;
  bool skips_named_ = false;
  std::optional<FileVersion> output_ = FileVersion::at(settings_.output);
  // The real places that were visited, if there are several inputs.
  std::unordered_set<std::string> seen_;
  RealPlaces real_;
  std::string here_ = working_folder();
  std::vector<std::pair<std::string, std::string>> troubles_;
  LeftOut left_out_;
};

}  // namespace calzone
