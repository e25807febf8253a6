#include "src/file/file_rules.hpp"

#include <fnmatch.h>

#include <algorithm>

namespace calzone {
namespace {

std::string_view without_last_slashes(std::string_view path) {
  return path.substr(0, path.find_last_not_of('/') + 1);
}

std::string_view last_part(std::string_view path) { return path.substr(path.rfind('/') + 1); }

bool glob_matches(const std::string& glob, std::string_view path) {
  const std::string tried(glob.find('/') == std::string::npos ? last_part(path) : path);
  size_t start = 0;
  while (fnmatch(glob.c_str(), tried.c_str() + start, 0) != 0) {
    if ((start = tried.find('/', start) + 1) == 0) return false;
  }
  return true;
}

}  // namespace

FileRules::FileRules(const Options& options) {
  for (const auto& [name, glob] : options.listed()) {
    if (name == "exclude_dir") folders_.emplace_back(without_last_slashes(glob));
    if (name == "include" || name == "exclude") files_.push_back({glob, name == "include"});
  }
}

const FileRules::Rule* FileRules::rule_for(std::string_view path) const {
  for (size_t at = files_.size(); at-- > 0;) {
    if (glob_matches(files_[at].glob, path)) return &files_[at];
  }
  return nullptr;
}

bool FileRules::takes_file(std::string_view path) const {
  const Rule* const rule = rule_for(path);
  return rule != nullptr ? rule->includes : files_.empty() || !files_[0].includes;
}

bool FileRules::excludes_file(std::string_view path) const {
  const Rule* const rule = rule_for(path);
  return rule != nullptr && !rule->includes;
}

bool FileRules::takes_folder(std::string_view path) const {
  path = without_last_slashes(path);
  return last_part(path) == "." || last_part(path) == ".." ||
         std::ranges::none_of(folders_,
                              [&](const std::string& glob) { return glob_matches(glob, path); });
}

bool FileRules::takes_folders_of(std::string_view path) const {
  for (size_t slash = 0;
       !folders_.empty() && (slash = path.find('/', slash + 1)) != std::string_view::npos;) {
    if (!takes_folder(path.substr(0, slash))) return false;
  }
  return true;
}

}  // namespace calzone
