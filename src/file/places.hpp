// Places. A place is a path in normal form: it has no "." part, no ".." after a name, and no
// repeated or trailing slash. Forming one never looks at the disk, since the file may be gone.
#pragma once

#include <string>
#include <vector>

namespace calzone {

std::string working_folder();

// Returns the place of `path`, as seen from the folder `root`. If the root is empty, a relative
// path stays relative.
std::string place_of(std::string_view root, std::string_view path);
// Returns the path that leads from the folder `root` to a place.
std::string path_to(std::string_view place, std::string_view root);
// The parent of "/" is "/". The parent of a relative place with one part is empty.
std::string_view parent_of(std::string_view place);
// Whether the place is the folder, or is inside it.
bool lies_in(std::string_view place, std::string_view folder);

// Resolves the symbolic links in absolute paths, as far as their files exist. The files of one
// folder take one system call each.
class RealPlaces {
 public:
  std::string operator()(const std::string& path);

 private:
  std::string folder_;
  std::string real_folder_;
};

// Says that the folder `from` is now at `to`. An empty `from` gives a root to the paths that were
// recorded without one.
struct Move {
  std::string from;
  std::string to;

  friend bool operator==(const Move&, const Move&) = default;
};

// Moves that happened one after another.
class Moves {
 public:
  bool empty() const { return moves_.empty(); }
  void append(Move move);
  void append(const Moves& later);

  std::string operator()(std::string place) const;
  // Changes a root, and if necessary a path from that root, so that they lead to the moved file.
  void follow(std::string& root, std::string& path) const;

  // Returns the places that may have moved to `place`. With `is_folder`, it returns folders that
  // contain all places that may have moved into it. An empty result means that any place may have.
  std::vector<std::string> origins_of(const std::string& place, bool is_folder) const;

  std::string encoded() const;
  static Moves decoded(std::string_view bytes);

 private:
  std::vector<Move> moves_;
};

}  // namespace calzone
