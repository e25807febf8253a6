// The source of a member of an archive has the place ARCHIVE/MEMBER. Its format ends in
// " archive=N", where N is the number of parts of the path MEMBER.
#pragma once

#include "src/base/strings.hpp"
#include "src/file/places.hpp"

namespace calzone {

constexpr std::string_view kArchiveMark = " archive=";

// Returns N, or 0 for a source that is no member.
inline uint64_t depth_in_archive(std::string_view format) {
  const size_t at = format.rfind(kArchiveMark);
  return at == std::string_view::npos
             ? 0
             : parse_number(format.substr(at + kArchiveMark.size())).value_or(0);
}

inline std::string_view without_archive(std::string_view format) {
  return depth_in_archive(format) == 0 ? format : format.substr(0, format.rfind(kArchiveMark));
}

// Returns the path of the file on disk that has a source: its archive, or else `path` itself.
inline std::string file_holding(std::string_view path, std::string_view format) {
  for (uint64_t depth = std::min<uint64_t>(depth_in_archive(format), path.size()); depth > 0;
       --depth)
    path = parent_of(path);
  return std::string(path);
}

}  // namespace calzone
