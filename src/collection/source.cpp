#include "src/collection/source.hpp"

#include "src/base/strings.hpp"
#include "src/engine/notes.hpp"

namespace calzone {
namespace {

// In format version 2, the last document of a followed file has its stamp as a note.
constexpr std::string_view kStampNote = "stamp";

}  // namespace

std::string Source::place() const {
  return place_of(root.empty() && !path.starts_with('/') ? working_folder() : root, path);
}

std::string Source::identity() const {
  return is_file() ? place() : path.empty() ? "" : concat("stream ", stream);
}

void Source::follow(const Moves& moves) {
  if (!is_file()) return;
  moves.follow(root, path);
  target = moves(std::move(target));
}

NameKind implied_kind(std::string_view notes) {
  if (find_note(notes, kFileNote))
    return find_note(notes, kFieldsNote) ? NameKind::kId : NameKind::kHeader;
  return find_note(notes, kStampNote) ? NameKind::kPath : NameKind::kUnknown;
}

Source implied_source(std::string_view name, std::string_view notes) {
  const std::string_view path = find_note(notes, kFileNote).value_or(name);
  const std::string_view stamp = find_note(notes, kStampNote).value_or("");
  return {.kind = implied_kind(notes),
          .path = std::string(path),
          .stamp = std::string(stamp),
          .stream = path == "-" ? 1U : 0U,
          .is_followed = !stamp.empty()};
}

std::string_view first_word(std::string_view name) {
  constexpr std::string_view kBlanks = " \t";
  name.remove_prefix(std::min(name.find_first_not_of(kBlanks), name.size()));
  return name.substr(0, name.find_first_of(kBlanks));
}

}  // namespace calzone
