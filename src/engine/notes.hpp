// Notes are key-value pairs that a document has in addition to its name and contents.
//
// A document's notes are concatenated. Each note is a key and a value, and each of those is
// preceded by its length as a varint.
#pragma once

#include <optional>

#include "src/base/varint.hpp"

namespace calzone {

// The keys that the library itself reads. calzone.h describes them.
constexpr std::string_view kFileNote = "file";
constexpr std::string_view kFieldsNote = "fields";
constexpr std::string_view kLowerCaseNote = "lowercase";
constexpr std::string_view kUracilNote = "uracil";
constexpr std::string_view kWidthNote = "width";

inline void append_note(std::string& notes, std::string_view key, std::string_view value) {
  append_sized(notes, key);
  append_sized(notes, value);
}

// Calls visit(key, value) for each note.
template <class Visit>
void for_each_note(std::string_view notes, Visit visit) {
  while (!notes.empty()) {
    const std::string_view key = take_sized(notes);
    visit(key, take_sized(notes));
  }
}

// The last value of the key.
inline std::optional<std::string_view> find_note(std::string_view notes, std::string_view key) {
  std::optional<std::string_view> found;
  for_each_note(notes, [&](std::string_view own, std::string_view value) {
    if (own == key) found = value;
  });
  return found;
}

// Replaces every value of the key.
inline void set_note(std::string& notes, std::string_view key, std::string_view value) {
  std::string others;
  for_each_note(notes, [&](std::string_view own, std::string_view kept) {
    if (own != key) append_note(others, own, kept);
  });
  append_note(others, key, value);
  notes = std::move(others);
}

}  // namespace calzone
