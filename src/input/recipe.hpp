// The recipe of an index is the options by which it reads inputs. The format of a source is the
// part of those options that turns one file into documents.
#pragma once

#include <map>

#include "src/input/input_settings.hpp"

namespace calzone {

// Returns the options without those that apply only to one call.
Options recipe_in(Options options);

// Returns a format that is never empty.
std::string format_in(const Options& options);
bool has_format(const Options& options);

// Returns the settings of an addition. What `given` says overrides the recipe. The recipe's choice
// of files does not apply to a file that is named directly.
InputSettings settings_by_recipe(std::string_view recipe, const Options& given);

// Settings that differ only in their formats.
class Formats {
 public:
  explicit Formats(const InputSettings& base) : base_(base) {}

  // The empty format is that of the base.
  const InputSettings& operator[](const std::string& format);

 private:
  const InputSettings& base_;
  std::map<std::string, InputSettings> others_;
};

}  // namespace calzone
