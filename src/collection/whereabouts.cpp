#include "src/collection/whereabouts.hpp"

#include <cerrno>

#include "src/base/error.hpp"
#include "src/collection/index.hpp"
#include "src/file/input_sets.hpp"

namespace calzone {
namespace {

// Returns files that are spread over the whole index.
std::vector<Source> sample_files(const Index& index) {
  constexpr uint64_t kSamples = 256;
  const std::span<const Member> members = index.members();
  const uint64_t each = divide_up(kSamples, std::max<uint64_t>(1, members.size()));
  std::vector<Source> files;
  for (size_t at = 0; at < members.size(); at += divide_up(members.size(), kSamples)) {
    const SourceTable& table = members[at].sources();
    for (uint64_t run = 0; run < table.size(); run += divide_up(table.size(), each)) {
      Source source = table[run];
      source.follow(members[at].entry().moves);
      if (source.is_file() && !source.root.empty()) files.push_back(std::move(source));
    }
  }
  return files;
}

// The input folders show where the tree is even if all the indexed files have gone.
std::vector<std::string> landmarks(const Index& index, std::string_view notes) {
  std::vector<std::string> places;
  for (const Source& file : sample_files(index)) places.push_back(file.place());
  for (const InputSet& set : input_sets_in(find_note(notes, kInputSetsNote).value_or(""))) {
    for (const std::string& folder : set.folders) places.push_back(place_of(set.root, folder));
  }
  return places;
}

// The tree is the largest folder around the index whose landmarks have come along.
Moves moves_with_tree(std::span<const std::string> places, std::string_view from,
                      std::string_view to, bool is_copy) {
  Move tree;
  for (std::string_view inner;; inner = from, from = parent_of(from), to = parent_of(to)) {
    Moves move;
    move.append({std::string(from), std::string(to)});
    uint64_t here = 0;
    uint64_t there = 0;
    for (const std::string& place : places) {
      if (place == from || !lies_in(place, from) || (!inner.empty() && lies_in(place, inner)))
        continue;
      here += FileVersion::at(move(place)) ? 1 : 0;
      there += FileVersion::at(place) ? 1 : 0;
    }
    if (here > 0 && (here >= there || is_copy)) tree = {std::string(from), std::string(to)};
    if (from == "/" || to == "/" || !from.ends_with(to.substr(to.rfind('/')))) break;
  }
  Moves moves;
  moves.append(tree);
  return moves;
}

// Paths that lead out of the root, such as ../a, lead out of the new root in the same way.
Moves moves_of_root(std::span<const Source> files, const std::string& from, const std::string& to) {
  std::string_view old_tree = from;
  std::string_view new_tree = to;
  for (const Source& file : files) {
    if (file.path.starts_with('/') || file.root != from) continue;
    for (const std::string place = file.place(); !lies_in(place, old_tree) && old_tree != "/";) {
      old_tree = parent_of(old_tree);
      new_tree = parent_of(new_tree);
    }
  }
  Moves moves;
  moves.append({std::string(old_tree), std::string(new_tree)});
  moves.append({moves(from), to});
  return moves;
}

std::string notes_after(std::string_view recorded, const Moves& moves) {
  std::string notes(recorded);
  if (moves.empty()) return notes;
  if (const auto root = find_note(recorded, kRootNote))
    set_note(notes, kRootNote, moves(std::string(*root)));
  std::vector<InputSet> sets = input_sets_in(find_note(recorded, kInputSetsNote).value_or(""));
  for (InputSet& set : sets) {
    for (std::vector<std::string>* paths : {&set.folders, &set.files}) {
      for (std::string& path : *paths) {
        std::string root = set.root;
        moves.follow(root, path);
      }
    }
    set.root = moves(set.root);
  }
  if (!sets.empty()) set_note(notes, kInputSetsNote, encoded(sets));
  return notes;
}

}  // namespace

Whereabouts find_whereabouts(const Index& index, std::string_view notes, const std::string& path,
                             const std::string& root) {
  const std::string old_root(find_note(notes, kRootNote).value_or(""));
  const std::string old_home(find_note(notes, kHomeNote).value_or(""));
  Moves moves;
  if (!root.empty() && old_root.starts_with('/')) {
    moves = moves_of_root(sample_files(index), old_root, root);
  } else if (!path.empty() && old_home.starts_with('/')) {
    const std::string place = RealPlaces()(path);
    if (parent_of(place) != old_home) {
      const std::string original = old_home + place.substr(place.rfind('/'));
      moves = moves_with_tree(landmarks(index, notes), old_home, parent_of(place),
                              FileVersion::at(original).has_value());
    }
  }
  return {moves, notes_after(notes, moves)};
}

std::string home_of(const std::string& path) {
  return std::string(parent_of(RealPlaces()(path_from(working_folder(), path))));
}

std::string root_from(std::string_view path) {
  errno = ENOTDIR;
  if (!is_folder(std::string(path))) fail_io("open the folder", path);
  return RealPlaces()(path_from(working_folder(), path));
}

}  // namespace calzone
