// Choosing files by their names, with GNU grep's --include, --exclude and --exclude-dir.
//
// A glob matches the last part of a path. A glob with a slash matches any number of last parts.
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

  // The last glob that matches decides. If none does, the file is taken unless the first is an
  // include.
  bool takes_file(std::string_view path) const;
  bool takes_folder(std::string_view path) const;
  // Whether it takes every folder that a file's path names.
  bool takes_folders_of(std::string_view path) const;

 private:
  struct Rule {
    std::string glob;
    bool includes;
  };

  std::vector<Rule> files_;
  std::vector<std::string> folders_;
};

}  // namespace calzone
