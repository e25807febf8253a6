#include "src/index/selection.hpp"

#include <map>

#include "src/base/warnings.hpp"
#include "src/index/batch.hpp"
#include "src/index/names.hpp"
#include "src/store/file_rules.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

std::string_view path_of(const Documents& documents, uint64_t document) {
  return find_note(documents.notes(document), kFileNote).value_or(documents.name(document));
}

// Returns for each document whether it is at one of the paths, or in a folder at one of them.
std::vector<bool> within_paths(const Index& index, std::span<const std::string> paths,
                               bool keeps_going) {
  const Documents& documents = index.documents();
  const std::string_view root = index.note("root").value_or("");
  NameKeys keys(Naming::kPaths);
  std::map<std::string, std::vector<uint64_t>, std::less<>> found;
  std::vector<std::array<const std::vector<uint64_t>*, 2>> meanings;
  for (const std::string& path : paths)
    meanings.push_back(
        {&found[std::string(keys(path))], &found[std::string(keys(path_from(root, path)))]});
  for (uint64_t document = 0; document < documents.size(); ++document) {
    if (documents.is_removed(document)) continue;
    const std::string path = path_from(root, path_of(documents, document));
    const std::string_view key = keys(path);
    for (size_t slash = 0; (slash = key.find('/', slash) + 1) > 0;) {
      if (const auto wanted = found.find(key.substr(0, slash)); wanted != found.end())
        wanted->second.push_back(document);
    }
  }
  std::vector<bool> is_within(documents.size());
  for (size_t at = 0; at < paths.size(); ++at) {
    const std::vector<uint64_t>& own = *meanings[at][meanings[at][0]->empty() ? 1 : 0];
    for (const uint64_t document : own) is_within[document] = true;
    if (!own.empty()) continue;
    const std::string complaint = concat("the index has no file or folder ", in_quotes(paths[at]));
    keeps_going ? warn(complaint) : fail(CALZONE_ERROR_ARGUMENT, complaint);
  }
  return is_within;
}

std::vector<bool> holders_of(const Index& index, std::span<const std::string> patterns,
                             const Query& query) {
  std::vector<bool> holds(index.documents().size());
  for (const std::string& pattern : patterns) {
    if (query.kind == Query::kExact) {
      for (const Corpus::DocumentCount one : index.count_in_documents(bytes_of(pattern)))
        holds[one.document] = true;
    } else {
      HitMaker hit_of(index);
      Query first_pairs = query;
      first_pairs.every_pair = false;
      check_plain_pattern(bytes_of(pattern), query);
      find_regex(index, bytes_of(pattern), first_pairs,
                 [&](const Match& match) { return holds[hit_of(0, match).document] = true; });
    }
  }
  return holds;
}

}  // namespace

std::vector<bool> choose_by_path(const Index& index, const Options& options) {
  const FileRules rules(options);
  const std::vector<std::string> paths = options.list("path");
  if (paths.empty() && rules.empty()) return {};
  index.require_documents();
  const Documents& documents = index.documents();
  std::vector<bool> is_chosen = paths.empty()
                                    ? std::vector<bool>(documents.size(), true)
                                    : within_paths(index, paths, options.flag("keep_going"));
  for (uint64_t document = 0; document < documents.size() && !rules.empty(); ++document) {
    const std::string_view path = path_of(documents, document);
    is_chosen[document] =
        is_chosen[document] && rules.takes_file(path) && rules.takes_folders_of(path);
  }
  return is_chosen;
}

std::vector<bool> select_documents(const Index& index, const Options& options, const Query& query) {
  index.require_documents();
  std::vector<bool> is_chosen = choose_by_path(index, options);
  is_chosen.resize(index.documents().size(), true);
  const auto keep = [&](std::span<const std::string> patterns, bool must_hold) {
    if (patterns.empty()) return;
    const std::vector<bool> holds = holders_of(index, patterns, query);
    for (size_t at = 0; at < holds.size(); ++at)
      is_chosen[at] = is_chosen[at] && holds[at] == must_hold;
  };
  for (const std::string& pattern : options.list("with")) keep({&pattern, 1}, true);
  keep(options.list("any"), true);
  keep(options.list("without"), false);
  for (size_t at = 0; at < is_chosen.size(); ++at)
    is_chosen[at] = is_chosen[at] && !index.documents().is_removed(at);
  return is_chosen;
}

}  // namespace calzone
