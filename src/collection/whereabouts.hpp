// Finds the files of an index that has been moved or copied.
//
// An index records its home, which is the folder that it was last written to. If it is now in
// another folder, and its files are there too at the same relative paths, then its tree has moved.
// Otherwise the index has moved alone, and its files are where they were.
#pragma once

#include "src/file/places.hpp"

namespace calzone {

class Index;

struct Whereabouts {
  Moves moves;        // since the index was last written
  std::string notes;  // the index's notes, after those moves
};

// `path` is the absolute path of the index, if it has one. A `root` that is not empty is the new
// place of the index's root, as the user states it.
Whereabouts find_whereabouts(const Index& index, std::string_view notes, const std::string& path,
                             const std::string& root);

// Returns the home of the index at a path.
std::string home_of(const std::string& path);

// Returns the place of the folder that the option root names. Fails if there is no such folder.
std::string root_from(std::string_view path);

}  // namespace calzone
