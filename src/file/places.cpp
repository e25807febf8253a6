#include "src/file/places.hpp"

#include <sys/stat.h>

#include <filesystem>

#include "src/base/error.hpp"
#include "src/base/varint.hpp"

namespace calzone {
namespace {

std::string resolved_path(const std::string& path) {
  std::error_code error;
  const std::string real = std::filesystem::weakly_canonical(path, error);
  return place_of("", error ? path : real);
}

// `place` must lie in the folder `from`.
std::string carried(std::string_view place, std::string_view from, std::string_view to) {
  return place_of("", concat(to, "/", place.substr(from.size())));
}

}  // namespace

std::string working_folder() {
  std::error_code error;
  const std::string folder = std::filesystem::current_path(error);
  return error ? "/(a working folder that is gone)" : folder;
}

std::string place_of(std::string_view root, std::string_view path) {
  if (path.starts_with('/')) root = {};
  std::string place = root.starts_with('/') || path.starts_with('/') ? "/" : "";
  for (const std::string_view parts : {root, path}) {
    for (size_t start = 0, end = 0; start < parts.size(); start = end + 1) {
      end = std::min(parts.find('/', start), parts.size());
      const std::string_view part = parts.substr(start, end - start);
      if (part == ".." && !place.empty() && place != ".." && !place.ends_with("/..")) {
        place.resize(parent_of(place).size());
      } else if (!part.empty() && part != ".") {
        if (!place.empty() && place != "/") place += '/';
        place += part;
      }
    }
  }
  return place;
}

std::string path_to(std::string_view place, std::string_view root) {
  return std::filesystem::path(place).lexically_proximate(root);
}

std::string_view parent_of(std::string_view place) {
  const size_t slash = place.rfind('/');
  return place.substr(0, slash == std::string_view::npos ? 0 : std::max<size_t>(slash, 1));
}

bool lies_in(std::string_view place, std::string_view folder) {
  return place.starts_with(folder) &&
         (place.size() == folder.size() || folder == "/" || place[folder.size()] == '/');
}

std::string RealPlaces::operator()(const std::string& path) {
  struct stat status {};
  if (lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) return resolved_path(path);
  if (const std::string_view folder = parent_of(path); folder != folder_) {
    real_folder_ = resolved_path(std::string(folder));
    folder_ = folder;
  }
  return place_of(real_folder_, std::string_view(path).substr(path.rfind('/') + 1));
}

void Moves::append(Move move) {
  if (!moves_.empty() && !moves_.back().from.empty() && moves_.back().to == move.from) {
    move.from = std::move(moves_.back().from);
    moves_.pop_back();
  }
  if (move.from != move.to) moves_.push_back(std::move(move));
}

void Moves::append(const Moves& later) {
  for (const Move& move : later.moves_) append(move);
}

std::string Moves::operator()(std::string place) const {
  for (const auto& [from, to] : moves_) {
    if (!from.empty() && lies_in(place, from)) place = carried(place, from, to);
  }
  return place;
}

void Moves::follow(std::string& root, std::string& path) const {
  for (const auto& [from, to] : moves_) {
    if (from.empty()) {
      if (root.empty()) root = to;
      continue;
    }
    std::string place = place_of(root, path);
    if (lies_in(place, from)) place = carried(place, from, to);
    if (lies_in(root, from)) root = carried(root, from, to);
    if (place_of(root, path) != place) path = path.starts_with('/') ? place : path_to(place, root);
  }
}

std::vector<std::string> Moves::origins_of(const std::string& place, bool is_folder) const {
  constexpr size_t kMostOrigins = 64;
  std::vector<std::string> origins = {place};
  for (size_t at = moves_.size(); at-- > 0;) {
    const auto& [from, to] = moves_[at];
    for (const std::string& later : std::vector(origins)) {
      const bool holds_all = is_folder && lies_in(to, later);
      if (from.empty() && holds_all) return {};
      if (from.empty()) {
        origins.push_back(path_to(later, to));
      } else if (holds_all || lies_in(later, to)) {
        origins.push_back(holds_all ? from : carried(later, to, from));
      }
    }
    std::ranges::sort(origins);
    origins.erase(std::unique(origins.begin(), origins.end()), origins.end());
    if (origins.size() > kMostOrigins) return {};
  }
  return origins;
}

std::string Moves::encoded() const {
  std::string bytes;
  for (const auto& [from, to] : moves_) {
    append_sized(bytes, from);
    append_sized(bytes, to);
  }
  return bytes;
}

Moves Moves::decoded(std::string_view bytes) {
  Moves moves;
  while (!bytes.empty())
    moves.moves_.push_back({std::string(take_sized(bytes)), std::string(take_sized(bytes))});
  return moves;
}

}  // namespace calzone
