// Choosing files by their names, with GNU grep's --include, --exclude and --exclude-dir.
//
// A glob matches the last component of a path. A glob with a slash matches any number of trailing
// components.
#pragma once

#include "src/base/options.hpp"

namespace calzone {

class FileRules {
 public:
  static constexpr OptionSpec kOptions[] = {list_option("include"), list_option("exclude"),
                                            list_option("exclude_dir")};

  FileRules() = default;
  explicit FileRules(const Options& options);

  bool empty() const { return files_.empty() && folders_.empty(); }

  // The last glob that matches decides. If no glob matches, the file is accepted unless the first
  // rule is an include.
  bool takes_file(std::string_view path) const;
  // Whether the last glob that matches is an exclude.
  bool excludes_file(std::string_view path) const;
  bool takes_folder(std::string_view path) const;
  // Whether every folder in a file's path is accepted.
  bool takes_folders_of(std::string_view path) const;

 private:
  struct Rule {
    std::string glob;
    bool includes;
  };

  // Returns the last rule that matches, or null.
  const Rule* rule_for(std::string_view path) const;

  std::vector<Rule> files_;
  std::vector<std::string> folders_;
};

}  // namespace calzone
