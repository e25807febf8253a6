#include "src/input/comparison.hpp"

#include <unistd.h>

#include "src/file/archived.hpp"
#include "src/file/folder.hpp"
#include "src/file/stamps.hpp"
#include "src/input/archive_walk.hpp"

namespace calzone {
namespace {

// A file that cannot be examined is not known to be gone.
bool is_gone(const std::string& path) {
  return !FileVersion::at(path) && (errno == ENOENT || errno == ENOTDIR);
}

// Calls visit(folder) for each folder above a place.
template <class Visit>
void for_each_folder_of(std::string_view place, Visit visit) {
  while (place != "/" && !(place = parent_of(place)).empty()) visit(std::string(place));
}

}  // namespace

Comparison::Comparison(const calzone_index* index, const std::string& path,
                       const Options& options) {
  for (InputSet& inputs : input_sets_in(index_note(index, kInputSetsNote))) {
    InputSettings settings(InputSettings::parse(inputs.rules, "the index's rules"));
    settings.root = inputs.root;
    settings.output = path;
    settings.memory = options.number("memory", UINT64_MAX);
    settings.scratch_folder = options.text("tmpdir");
    settings.keep_going = settings.keep_going || options.flag("keep_going");
    settings.documents = true;
    if (!inputs.obeys_list) settings.files_from.clear();
    sets_.emplace_back(std::move(inputs), std::move(settings));
  }
  list_known(index, path);
  {
    const WarningsDiverted muted;
    for (Set& set : sets_) walk(set);
    for (Known& known : known_) settle(known);
  }
  warn_of_added_files();
  for (const std::string& trouble : troubles_) warn(trouble, "; the index keeps what it has of it");
  for (const Known& known : known_) {
    if (known.state != Known::kGone && known.state != Known::kDropped) continue;
    if (known.documents > 0) {
      changes_.push_back({CALZONE_FILE_DELETED, {known.path, known.place}, nullptr});
    } else if (known.state == Known::kGone) {
      forgotten_.push_back(known.place);
    }
  }
  find_loss();
  if (loss_.empty() && !options.has("root")) doubt_move(index, path);
  std::ranges::stable_sort(changes_, {},
                           [](const Change& one) -> const std::string& { return one.file.name; });
}

void Comparison::list_known(const calzone_index* index, const std::string& path) {
  if (sets_.empty() || (calzone_documents(index) == 0 && calzone_length(index) > 0)) {
    fail(CALZONE_ERROR_UNSUPPORTED, in_quotes(path),
         " does not record the files that it was built from. Build it again ",
         calzone_documents(index) == 0 ? "with `documents`" : "from its files, with this release");
  }
  for (IndexedSource& source : indexed_sources(index, "all")) {
    if (!source.place.empty()) known_.push_back({std::move(source)});
  }
  const InputSettings& first = sets_.front().settings;
  if ((first.fasta || first.jsonl != InputSettings::kNever) &&
      std::string_view(calzone_backend(index)) == "dyn" &&
      std::ranges::count(known_, int{CALZONE_NAMES_UNKNOWN}, &Known::names) > 0) {
    fail(CALZONE_ERROR_UNSUPPORTED, in_quotes(path),
         " does not record the files that its records came from, because release 1.1 built it with "
         "dyn. Build it again");
  }
  for (Known& known : known_) {
    by_place_.emplace(known.place, &known);
    known.file = file_holding(known.place, known.format);
    if (known.file != known.place) members_[known.file].push_back(&known);
  }
  // A link that now leads to another file no longer stands for its old target.
  for (Known& known : known_) {
    if (known.real_place != known.place && real_(known.place) == known.real_place)
      by_place_.emplace(known.real_place, &known);
  }
}

void Comparison::walk(Set& set) {
  const std::string& root = set.inputs.root;
  std::vector<std::string> names;
  for (const std::string& folder : set.inputs.folders) {
    folders_.emplace(place_of(root, folder), folder);
    folders_.emplace(real_(path_from(root, folder)), folder);
    names.push_back(folder);
  }
  for (const std::string& file : set.inputs.files) {
    named_.insert(place_of(root, file));
    names.push_back(file);
  }
  std::vector<std::string> listed;
  const std::vector<std::string>& lists = set.settings.files_from;
  if (!lists.empty() && std::ranges::none_of(lists, [&](const std::string& list) {
        return is_gone(path_from(root, list));
      })) {
    listed = read_file_list(set.settings);
    list_ = join(lists, " ");
    for (const std::string& name : listed) listed_.insert(place_of(root, name));
  }
  for (std::vector<std::string>* some : {&names, &listed})
    std::erase_if(*some, [&](const std::string& name) { return is_gone(path_from(root, name)); });
  walk_names(set, names, std::move(listed));
}

void Comparison::walk_names(Set& set, std::span<const std::string> names,
                            std::vector<std::string> listed) {
  const Inputs inputs(names, std::move(listed));
  FileWalk walk(
      set.settings, inputs, [&](const InputFile& file) { compare(file, set); },
      [&](InputFile& file) { return is_archive(file, set); });
  walk.walk_all(true);
  for (const auto& [name, message] : walk.troubles()) {
    unreadable_.push_back(place_of(set.inputs.root, name));
    troubles_.push_back(message);
  }
}

Comparison::Known* Comparison::known_as(const InputFile& file, const std::string& place) {
  auto found = by_place_.find(place);
  if (found == by_place_.end()) found = by_place_.find(real_(file.path));
  return found == by_place_.end() ? nullptr : found->second;
}

// Only a file that is new or changed is opened.
bool Comparison::is_archive(InputFile& file, const Set& set) {
  const std::string place = place_of("", file.path);
  const Known* const known = known_as(file, place);
  return members_.contains(place) ||
         (!is_stream(file) &&
          (known == nullptr || !Stamper::has_status(known->stamp, file.status)) &&
          opens_as_archive(file, set.settings));
}

// Afterwards the archive counts as an input folder.
void Comparison::compare_archive(const InputFile& file, Set& set) {
  const std::string place = place_of("", file.path);
  if (!compared_archives_.insert(place).second) return;
  folders_.emplace(place, file.name);
  const auto members = members_.find(place);
  if (members != members_.end() && std::ranges::all_of(members->second, [&](const Known* known) {
        return Stamper::has_status(known->stamp, file.status);
      })) {
    for (Known* known : members->second)
      std::tie(known->state, known->is_unchanged) = std::pair(Known::kSeen, true);
    return;
  }
  const size_t first = changes_.size();
  LeftOut unused;
  const std::optional<std::string> trouble = trouble_in(set.settings, [&] {
    walk_archive(
        file, set.settings, true, [&](const InputFile& member) { compare(member, set); }, unused);
  });
  if (trouble) {
    changes_.resize(first);
    troubles_.push_back(*trouble);
    unreadable_.push_back(place);
  }
  const auto archive = std::make_shared<const InputFile>(file);
  for (Change& change : std::span(changes_).subspan(first)) change.archive = archive;
}

void Comparison::compare(const InputFile& file, Set& set) {
  if (file.is_archive || (!members_.empty() && members_.contains(place_of("", file.path))))
    return compare_archive(file, set);
  Known* const known = known_as(file, place_of("", file.path));
  if (known != nullptr ? known->state == Known::kSeen : !new_.insert(real_(file.path)).second)
    return;
  if (known != nullptr && Stamper::has_status(known->stamp, file.status)) {
    known->state = Known::kSeen;
    known->is_unchanged = true;
    return;
  }
  if (!S_ISREG(file.status.st_mode)) return;
  const InputSettings& settings = set.formats[known == nullptr ? "" : known->format];
  const FileReader reader(settings);
  if (known == nullptr && file.status.st_size == 0 && reader.has_records(file)) return;
  InputFile skippable = file;
  skippable.is_listed = true;
  const std::optional<std::string> trouble =
      reader.trouble_with(skippable, known != nullptr && known->documents > 0);
  if (trouble) troubles_.push_back(*trouble);
  const bool was_added = known != nullptr && !known->is_followed && !known->stamp.empty();
  if (!trouble && !was_added && reader.is_binary(file, known != nullptr && known->documents > 0))
    return;
  if (known != nullptr) known->state = Known::kSeen;
  if (trouble) return;
  if (known != nullptr && Stamper::have_same_content(known->stamp, reader.stamp_of(file))) {
    known->is_unchanged = true;
    return;
  }
  changes_.push_back({known == nullptr ? CALZONE_FILE_NEW : CALZONE_FILE_CHANGED, file, &settings});
  changes_.back().is_followed = !was_added;
}

bool Comparison::lies_in_inputs(const Known& known) const {
  bool is_inside = false;
  for (const std::string* place : {&known.place, &known.real_place}) {
    for_each_folder_of(*place, [&](const std::string& folder) {
      const auto input = folders_.find(folder);
      // Without a stamp, the name may be an id, or a path from an unknown folder.
      is_inside =
          is_inside ||
          (input != folders_.end() &&
           (!known.stamp.empty() || known.path.starts_with(path_within(input->second, ""))));
    });
  }
  return is_inside;
}

// Decides about a source that no walk has met.
void Comparison::settle(Known& known) {
  if (known.state != Known::kUnseen) return;
  const bool is_inside = lies_in_inputs(known);
  if ((!is_inside && !known.is_followed) ||
      std::ranges::any_of(unreadable_,
                          [&](const std::string& place) { return lies_in(known.place, place); })) {
    known.state = Known::kLeftAlone;
    return;
  }
  const bool is_named = named_.contains(known.file);
  const bool is_unlisted =
      !is_inside && !is_named && !list_.empty() && !listed_.contains(known.file);
  const bool lacks_member = compared_archives_.contains(known.file) ||
                            (known.file != known.place && is_folder(known.file));
  known.state =
      (lacks_member || is_gone(known.file)) && !is_unlisted ? Known::kGone : Known::kDropped;
  const bool was_offered = is_inside || is_named || !list_.empty();
  if (known.state == Known::kGone || (known.is_followed && was_offered)) return;

  // Only the index itself says that the file belongs to it.
  const auto same_root =
      std::ranges::find_if(sets_, [&](const Set& set) { return set.inputs.root == known.root; });
  Set& set = same_root == sets_.end() ? sets_.front() : *same_root;
  InputFile file = {same_root == sets_.end() ? known.file : file_holding(known.path, known.format),
                    known.file, true, true};
  if (stat(file.path.c_str(), &file.status) == 0) {
    if (known.file == known.place) return compare(file, set);
    known.state = Known::kUnseen;
    compare_archive(file, set);
    return settle(known);
  }
  try {
    fail_io("examine", file.path);
  } catch (const Error& error) {
    if (!set.settings.keep_going) throw;
    troubles_.emplace_back(error.what());
    known.state = Known::kLeftAlone;
  }
}

void Comparison::warn_of_added_files() {
  std::vector<std::string_view> changed;
  for (Known& known : known_) {
    struct stat status {};
    if (known.state != Known::kLeftAlone || known.is_followed || known.stamp.empty() ||
        known.documents == 0 || lies_in_inputs(known) || stat(known.file.c_str(), &status) != 0)
      continue;
    known.state = Known::kSeen;
    if (access(known.file.c_str(), R_OK) == 0 &&
        Stamper::looks_changed(known.stamp, known.file, status))
      changed.push_back(known.path);
  }
  if (changed.empty()) return;
  warn(in_quotes(changed[0]),
       changed.size() > 1 ? concat(" and ", changed.size() - 1, " more files have") : " has",
       " changed, but update leaves alone what was added from outside the index's inputs; add it "
       "again with `replace`");
}

// An index that was copied alone may have landed beside other files with the same names.
void Comparison::doubt_move(const calzone_index* index, const std::string& path) {
  const std::string_view home = index_note(index, kHomeNote);
  if (home.empty() || home == parent_of(real_(path_from(working_folder(), path))) ||
      std::ranges::count(changes_, CALZONE_FILE_DELETED, &Change::kind) == 0 ||
      std::ranges::any_of(known_, &Known::is_unchanged))
    return;
  loss_ =
      concat("the index has moved from ", in_quotes(home),
             ", and all its files are changed or gone in ", in_quotes(sets_.front().inputs.root));
}

// An input folder is judged as a whole, and so is the folder of a named file. A listed file counts
// with the nearest folder that still exists.
void Comparison::find_loss() {
  struct Tally {
    uint64_t gone = 0;
    uint64_t left = 0;
  };
  std::map<std::string, Tally> tallies;
  for (const auto& [place, name] : folders_) tallies.try_emplace(place);
  Tally of_list;
  for (const Known& known : known_) {
    if (known.documents == 0 || known.state == Known::kLeftAlone || !known.is_followed ||
        lies_in_inputs(known))
      continue;
    const bool is_named = named_.contains(known.file);
    if (!is_named) ++(known.state == Known::kSeen ? of_list.left : of_list.gone);
    if (known.state != Known::kGone) continue;
    std::string folder(parent_of(known.file));
    while (!is_named && is_gone(folder)) folder = parent_of(folder);
    tallies.try_emplace(folder);
  }
  if (std::ranges::count(changes_, CALZONE_FILE_DELETED, &Change::kind) == 0) return;
  for (const Known& known : known_) {
    if (known.state == Known::kLeftAlone || (known.documents == 0 && known.state == Known::kGone))
      continue;
    for_each_folder_of(known.place, [&](const std::string& folder) {
      if (const auto tally = tallies.find(folder); tally != tallies.end())
        ++(known.state == Known::kGone ? tally->second.gone : tally->second.left);
    });
  }
  const auto lost = [](const Tally& tally) {
    return tally.gone == 1 ? "its only indexed file"
                           : concat("all ", tally.gone, " of its indexed files");
  };
  for (const auto& [folder, tally] : tallies) {
    if (tally.gone == 0 || tally.left > 0) continue;
    lacks_a_folder_ = is_gone(folder);
    loss_ = concat("the folder ", in_quotes(folder),
                   lacks_a_folder_ ? " is gone, with " : " has lost ", lost(tally));
    return;
  }
  if (!list_.empty() && of_list.gone > 0 && of_list.left == 0)
    loss_ = concat("the list ", in_quotes(list_), " has lost ", lost(of_list));
}

}  // namespace calzone
