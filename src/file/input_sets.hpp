// The inputs that an index follows. Both libraries read them from the index's note "input_sets".
#pragma once

#include <string>
#include <vector>

namespace calzone {

// The keys of an index's notes. docs/internals/file-format.md describes them.
constexpr const char* kRootNote = "root";
constexpr const char* kHomeNote = "home";
constexpr const char* kRecipeNote = "recipe";
constexpr const char* kTextNote = "text";
constexpr const char* kInputSetsNote = "input_sets";

// The inputs of one build. A joined index has a set for each of its parts.
struct InputSet {
  std::string root;   // the folder from which the paths lead
  std::string rules;  // the options of calzone_read_inputs
  std::vector<std::string> folders = {};
  std::vector<std::string> files = {};
  // Whether the file of the option files_from still decides which files belong to the index.
  bool obeys_list = true;

  friend bool operator==(const InputSet&, const InputSet&) = default;
};

std::string encoded(const std::vector<InputSet>& sets);
std::vector<InputSet> input_sets_in(std::string_view note);

}  // namespace calzone
