// Notes are key-value pairs that a document has in addition to its name and contents.
//
// A document's notes are concatenated. Each note is a key and a value, and each of those is
// preceded by its length as a varint.
#pragma once

#include <optional>

#include "util/varint.hpp"

namespace calzone {

// The keys that the library itself reads. calzone.h describes them.
constexpr std::string_view kFileNote = "file";
constexpr std::string_view kFieldsNote = "fields";
constexpr std::string_view kLowerCaseNote = "lowercase";

inline void append_note(std::string& notes, std::string_view key, std::string_view value) {
  for (const std::string_view part : {key, value}) {
    append_varint(notes, part.size());
    notes += part;
  }
}

// The last value of the key.
inline std::optional<std::string_view> find_note(std::string_view notes, std::string_view key) {
  const auto take = [&] {
    const uint64_t size = take_varint(notes);
    const std::string_view part = notes.substr(0, size);
    notes.remove_prefix(part.size());
    return part;
  };
  std::optional<std::string_view> found;
  while (!notes.empty()) {
    const bool is_wanted = take() == key;
    const std::string_view value = take();
    if (is_wanted) found = value;
  }
  return found;
}

}  // namespace calzone
