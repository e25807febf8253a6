#include "src/collection/names.hpp"

#include <set>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/file/input_sets.hpp"

namespace calzone {
namespace {

std::string_view without_leading_blanks(std::string_view name) {
  return name.substr(std::min(name.find_first_not_of(" \t"), name.size()));
}

std::string list_of_sources(const Index& index, std::span<const WholeSource> sources) {
  constexpr size_t kMostListed = 20;
  std::vector<std::string> paths;
  for (const WholeSource& one : sources.first(std::min(sources.size(), kMostListed)))
    paths.push_back(one.source.is_loose() ? "documents without a file"
                                          : in_quotes(shown_path(index, one.source)));
  if (sources.size() > kMostListed)
    paths.push_back(concat("and ", sources.size() - kMostListed, " more"));
  return join(paths, ", ");
}

}  // namespace

Naming naming_in(const Options& options) {
  const std::string_view given = options.text(kNamesOption.name);
  if (given == "none") return Naming::kNone;
  if (given == "any") return Naming::kAny;
  return given == "paths" ? Naming::kPaths : given == "records" ? Naming::kRecords : Naming::kWhole;
}

DocumentFinder::DocumentFinder(const Index& index, Lookup lookup)
    : index_(index),
      lookup_(std::move(lookup)),
      chosen_(documents_of_sources(index, lookup_.sources)) {}

// Within one source, a whole header goes before the first words of other headers.
void DocumentFinder::add_by_name(std::string_view name, std::vector<uint64_t>& found) const {
  const std::string_view header = takes_words() ? without_leading_blanks(name) : name;
  const size_t first = found.size();
  std::vector<uint64_t> by_word;
  const auto look_up = [&](std::string_view key) {
    for (const Member& member : index_.members()) {
      for (const uint64_t own : member.documents_with(key)) {
        if (member.name(own) == name ||
            (member.name(own) == header && member.kind(own) != NameKind::kId)) {
          found.push_back(member.number_of(own));
        } else if (takes_words() && key == header) {
          by_word.push_back(member.number_of(own));
        }
      }
    }
  };
  look_up(name);
  if (const std::string_view word = first_word(name); !word.empty() && word != name) look_up(word);
  std::set<std::string> exact;
  for (size_t at = first; at < found.size() && !by_word.empty(); ++at)
    exact.insert(source_of(index_, found[at]).identity());
  for (const uint64_t document : by_word) {
    const auto [member, own] = index_.home_of(document);
    if (member->kind(own) == NameKind::kHeader &&
        (exact.empty() || !exact.contains(source_of(index_, document).identity())))
      found.push_back(document);
  }
}

void DocumentFinder::add_by_path(std::string_view root, const std::string& path, bool is_folder,
                                 std::vector<uint64_t>& found) {
  const std::string whole = path_from(root, path);
  for (const SourcePart& part : parts_at(index_, whole, is_folder, real_)) {
    // A name of an unknown kind may be an id, so removing it needs a sign that a folder is meant.
    const bool is_doubtful = is_folder && lookup_.is_for_removal &&
                             part.source.kind == NameKind::kUnknown && !path.ends_with('/') &&
                             !calzone::is_folder(whole);
    if (part.source.names_a_path() && !is_doubtful) part.append_documents(found);
  }
}

// The keys are first words, and places with a trailing slash.
DocumentFinder::Keyed DocumentFinder::loose_keys() const {
  Keyed keys;
  if (std::ranges::none_of(index_.members(), &Member::has_loose)) return keys;
  const std::string here = working_folder();
  for (const Member& member : index_.members()) {
    for (uint64_t own = 0; member.has_loose() && own < member.documents(); ++own) {
      check_cancelled();
      const std::string_view name = member.name(own);
      if (member.is_removed(own) || name.empty() || !member.source(own).is_loose()) continue;
      if (takes_words()) keys.emplace_back(first_word(name), member.number_of(own));
      if (takes_paths())
        keys.emplace_back(path_within(place_of(here, name), ""), member.number_of(own));
    }
  }
  std::ranges::sort(keys);
  return keys;
}

// The names of loose documents are what the caller says they are. If it does not say, they may be
// paths or headers, but that guess neither makes a folder nor removes anything.
void DocumentFinder::add_loose(const std::string& name, bool is_folder,
                               std::vector<uint64_t>& found) {
  if (lookup_.naming == Naming::kWhole ||
      (lookup_.naming == Naming::kAny && (is_folder || lookup_.is_for_removal)))
    return;
  if (!loose_) loose_ = loose_keys();
  const auto add = [&](const std::string& key) {
    for (auto next = std::ranges::lower_bound(*loose_, std::pair(key, uint64_t{0}));
         next != loose_->end() && (is_folder ? next->first.starts_with(key) : next->first == key);
         ++next)
      found.push_back(next->second);
  };
  if (takes_words()) add(name);
  if (takes_paths()) add(path_within(place_of(working_folder(), name), ""));
}

std::vector<uint64_t> DocumentFinder::find_spelling(const std::string& name, bool is_folder) {
  std::vector<uint64_t> found;
  const auto has_none = [&] {
    std::erase_if(found, [&](uint64_t document) {
      return !lookup_.sources.empty() && !std::ranges::binary_search(chosen_, document);
    });
    return found.empty();
  };
  if (!is_folder) add_by_name(name, found);
  if (takes_paths()) {
    add_by_path(working_folder(), name, is_folder, found);
    const std::optional<std::string_view> root = index_.note(kRootNote);
    // A path that leads somewhere from here must not remove what it would mean in the root.
    if (has_none() && root && !(lookup_.is_for_removal && FileVersion::at(name)))
      add_by_path(*root, name, is_folder, found);
  }
  if (has_none()) add_loose(name, is_folder, found);
  if (has_none()) return found;
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

DocumentFinder::Found DocumentFinder::find(std::string_view name) {
  if (name.empty()) return {};
  std::vector<std::string> spellings = {std::string(name)};
  if (lookup_.naming != Naming::kWhole && !lookup_.is_literal && unescaped(name) != name)
    spellings.push_back(unescaped(name));
  for (const bool is_folder : {false, true}) {
    for (const std::string& spelling : spellings) {
      std::vector<uint64_t> found = find_spelling(spelling, is_folder);
      if (found.empty()) continue;
      if (lookup_.is_for_removal && spelling != spellings.back() &&
          !find_spelling(spellings.back(), is_folder).empty()) {
        fail(CALZONE_ERROR_ARGUMENT, "the name ", in_quotes(name),
             " matches one document as it is, and another with its escapes replaced; give the "
             "number of the document");
      }
      return {std::move(found), is_folder};
    }
    if (!takes_paths() || lookup_.needs_one || lookup_.is_literal) break;
  }
  return {};
}

void DocumentFinder::check_several(std::string_view name,
                                   std::span<const uint64_t> documents) const {
  if (documents.size() < 2) return;
  std::vector<SourcePart> parts;
  for (const uint64_t document : documents) {
    Source source = source_of(index_, document);
    parts.push_back({source.is_loose() ? Source() : std::move(source)});
  }
  const std::vector<WholeSource> sources = whole_sources(std::move(parts));
  const bool is_strict = lookup_.needs_one || (lookup_.is_for_removal && lookup_.sources.empty());
  if (sources.size() > 1 && is_strict) {
    fail(CALZONE_ERROR_ARGUMENT, "the name ", in_quotes(name), " is in ", sources.size(),
         " sources: ", list_of_sources(index_, sources), ". Choose one with `source`");
  }
  const std::string complaint =
      concat(documents.size(), " documents have the name ", in_quotes(name));
  // Without their sources, nothing shows that they belong together.
  if (lookup_.needs_one ||
      (lookup_.is_for_removal && std::ranges::any_of(documents, [&](uint64_t document) {
         const auto [member, own] = index_.home_of(document);
         return !lookup_.is_literal && member->kind(own) == NameKind::kUnknown;
       }))) {
    fail(CALZONE_ERROR_ARGUMENT, complaint, ", such as those with the numbers ", documents[0],
         " and ", documents[1]);
  }
  warn(complaint, ", and all of them are selected",
       sources.size() > 1 && lookup_.sources.empty() ? "; choose one source with `source`" : "");
}

std::vector<uint64_t> DocumentFinder::require(std::string_view name) {
  Found found = find(name);
  if (!found.is_folder) check_several(name, found.documents);
  if (!found.documents.empty()) return std::move(found.documents);
  const bool is_a_source =
      !name.empty() && lookup_.sources.empty() && lookup_.naming != Naming::kWhole &&
      std::ranges::any_of(parts_at(index_, path_from(working_folder(), name), false, real_),
                          &SourcePart::documents);
  fail(CALZONE_ERROR_ARGUMENT, "the index has no document ", in_quotes(name),
       lookup_.sources.size() == 1 ? concat(" from ", in_quotes(lookup_.sources[0])) : "",
       name.empty()  ? "; an empty name matches nothing, so give a number"
       : is_a_source ? "; to choose the records of that file, use `source`"
                     : "");
}

}  // namespace calzone
