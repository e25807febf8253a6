#include "src/query/selection.hpp"

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/collection/names.hpp"
#include "src/file/file_rules.hpp"
#include "src/file/input_sets.hpp"
#include "src/query/batch.hpp"

namespace calzone {
namespace {

std::string_view path_of(const Index& index, uint64_t document) {
  return index.document_note(document, kFileNote).value_or(index.documents().name(document));
}

// Returns the documents of the file or folder at a path from `root`. A document without a file
// counts as being at the path that its name spells.
std::vector<uint64_t> documents_within(const Index& index, std::string_view root,
                                       const std::string& path) {
  std::vector<uint64_t> found;
  RealPlaces real;
  for (const bool is_folder : {false, true}) {
    for (const SourcePart& part : parts_at(index, path_from(root, path), is_folder, real))
      part.append_documents(found);
  }
  const std::string wanted = place_of(root, path);
  const std::string names_root(index.note(kRootNote).value_or(working_folder()));
  for (const Member& member : index.members()) {
    for (uint64_t own = 0; member.has_loose() && own < member.documents(); ++own) {
      if (!member.is_removed(own) && member.source(own).path.empty() &&
          lies_in(place_of(names_root, member.name(own)), wanted))
        found.push_back(member.number_of(own));
    }
  }
  return found;
}

// Returns for each document whether it is at one of the paths, or in a folder at one of them.
std::vector<bool> within_paths(const Index& index, std::span<const std::string> paths,
                               const Options& options) {
  const std::string here = working_folder();
  const std::optional<std::string_view> root = index.note(kRootNote);
  std::vector<bool> is_within(index.documents().size());
  for (const std::string& path : paths) {
    std::vector<uint64_t> own = documents_within(index, here, path);
    if (own.empty() && root) own = documents_within(index, *root, path);
    for (const uint64_t document : own) is_within[document] = true;
    if (!own.empty()) continue;
    const std::string complaint = concat("the index has no file or folder ", in_quotes(path));
    options.flag("keep_going") ? warn(complaint) : fail(CALZONE_ERROR_ARGUMENT, complaint);
  }
  return is_within;
}

std::vector<uint64_t> numbers_in(const Index& index, std::string_view list) {
  std::vector<uint64_t> numbers;
  for (std::string_view word; !(word = take_option_token(list).raw).empty();) {
    const std::optional<uint64_t> number = parse_number(word);
    if (!number)
      fail(CALZONE_ERROR_OPTION, "the option documents takes numbers, not ", in_quotes(word));
    index.check_document(numbers.emplace_back(*number));
  }
  return numbers;
}

std::vector<bool> holders_of(const Index& index, std::span<const std::string> patterns,
                             Query query) {
  std::vector<bool> holds(index.documents().size());
  query.needs_order = query.every_pair = false;
  for (const std::string& pattern : patterns) {
    size_t done = 0;
    locate_many(
        index, OnePattern(bytes_of(pattern)), query,
        [&](const calzone_hit& hit) { return holds[hit.document] = true; }, done);
  }
  return holds;
}

}  // namespace

std::vector<bool> choose_by_path(const Index& index, const Options& options) {
  const FileRules rules(options);
  const std::vector<std::string> paths = options.list("path");
  const std::vector<std::string> sources = options.list(kSourceOption.name);
  if (paths.empty() && rules.empty() && sources.empty() && !options.has("documents")) return {};
  index.require_documents();
  const Documents& documents = index.documents();
  std::vector<bool> is_chosen = paths.empty() ? std::vector<bool>(documents.size(), true)
                                              : within_paths(index, paths, options);
  const auto keep_only = [&](const std::vector<uint64_t>& numbers) {
    std::vector<bool> is_kept(documents.size());
    for (const uint64_t document : numbers) is_kept[document] = is_chosen[document];
    is_chosen = std::move(is_kept);
  };
  if (!sources.empty()) keep_only(documents_of_sources(index, sources));
  if (options.has("documents")) keep_only(numbers_in(index, join(options.list("documents"), " ")));
  for (uint64_t document = 0; document < documents.size() && !rules.empty(); ++document) {
    const std::string_view path = path_of(index, document);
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
