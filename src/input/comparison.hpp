// The differences between an index and its files. A document counts as deleted only if its file is
// known to be gone, or no longer to be chosen.
#pragma once

#include <calzone_input.h>

#include <deque>
#include <unordered_map>

#include "src/file/input_sets.hpp"
#include "src/input/index_calls.hpp"
#include "src/input/recipe.hpp"

namespace calzone {

class Comparison {
 public:
  struct Change {
    calzone_change kind;
    InputFile file;                 // of a deleted file, the name and the place
    const InputSettings* settings;  // null for a deleted file
    bool is_followed = true;
    // For a new or changed member of an archive. `file` cannot be opened then.
    std::shared_ptr<const InputFile> archive = nullptr;
  };

  // `options` are those of calzone_update.
  Comparison(const calzone_index* index, const std::string& path, const Options& options);
  Comparison(const Comparison&) = delete;
  Comparison& operator=(const Comparison&) = delete;

  // They are sorted by name.
  const std::vector<Change>& changes() const { return changes_; }
  // The places of deleted files that had no documents.
  const std::vector<std::string>& forgotten() const { return forgotten_; }
  // Says which input has lost all its files, if any has.
  const std::string& loss() const { return loss_; }
  bool lacks_a_folder() const { return lacks_a_folder_; }

 private:
  struct Known : IndexedSource {
    enum State { kUnseen, kSeen, kLeftAlone, kDropped, kGone } state = kUnseen;
    bool is_unchanged = false;
    std::string file = {};  // the place of its archive, or else its own place
  };

  struct Set {
    Set(InputSet own_inputs, InputSettings own_settings)
        : inputs(std::move(own_inputs)), settings(std::move(own_settings)) {}

    InputSet inputs;
    InputSettings settings;
    Formats formats = Formats(settings);
  };

  void list_known(const calzone_index* index, const std::string& path);
  void walk(Set& set);
  void walk_names(Set& set, std::span<const std::string> names, std::vector<std::string> listed);
  Known* known_as(const InputFile& file, const std::string& place);
  bool is_archive(InputFile& file, const Set& set);
  void compare(const InputFile& file, Set& set);
  void compare_archive(const InputFile& file, Set& set);
  bool lies_in_inputs(const Known& known) const;
  void settle(Known& known);
  void warn_of_added_files();
  void doubt_move(const calzone_index* index, const std::string& path);
  void find_loss();

  std::deque<Set> sets_;
  std::vector<Known> known_;
  std::unordered_map<std::string_view, Known*> by_place_;
  std::unordered_map<std::string, std::vector<Known*>> members_;  // by the place of their archive
  std::unordered_set<std::string> compared_archives_;
  std::unordered_set<std::string> new_;  // real places
  // The input folders as they are spelled, by their places and their real places.
  std::unordered_map<std::string, std::string> folders_;
  std::unordered_set<std::string> named_;  // the places of the named files
  // The places in the lists that decide, and the name of such a list.
  std::unordered_set<std::string> listed_;
  std::string list_;
  std::vector<std::string> unreadable_;  // places of files and folders
  std::vector<std::string> troubles_;
  RealPlaces real_;
  std::vector<Change> changes_;
  std::vector<std::string> forgotten_;
  std::string loss_;
  bool lacks_a_folder_ = false;
};

}  // namespace calzone
