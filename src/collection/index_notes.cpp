// The members of Index that give its notes and those of its documents.
#include "src/base/error.hpp"
#include "src/collection/index.hpp"
#include "src/file/input_sets.hpp"

namespace calzone {
namespace {

NameKind first_kind_from_file(const Index& index) {
  if (index.members().empty() || index.members()[0].documents() == 0) return NameKind::kUnknown;
  const Source source = index.members()[0].source(0);
  return source.is_loose() ? NameKind::kUnknown : source.kind;
}

}  // namespace

std::string_view Index::recorded_notes() const {
  return set_ ? set_->manifest().notes : single_file_->shard()->labels().notes();
}

// What an index does not record is taken from its first document.
TextKind Index::recorded_kind() const {
  if (const auto kind = text_kind_named(find_note(recorded_notes(), kTextNote).value_or("")))
    return *kind;
  const NameKind first = first_kind_from_file(*this);
  if (first != NameKind::kHeader)
    return first == NameKind::kId ? TextKind::kUtf8 : TextKind::kBytes;
  ResidueCounts counts;
  for (uint8_t letter = 'A'; letter <= 'Z'; ++letter) counts.add(letter, count({&letter, 1}));
  return counts.kind();
}

Spelling Index::spelling() const {
  if (const unsigned known = spelling_.load(std::memory_order_relaxed); known != 0)
    return {static_cast<TextKind>((known >> 8) - 1), static_cast<uint8_t>(known)};
  Spelling found = {recorded_kind()};
  const auto holds_any = [&](std::string_view bytes) {
    return std::ranges::any_of(bytes, [&](char byte) { return holds(byte); });
  };
  if (is_sequence(found.kind) && (holds_any(kSpacers) || holds_any("abcdefghijklmnopqrstuvwxyz")))
    found = {};
  if (found.kind == TextKind::kNucleotides)
    found.thymine = !holds('U') ? 'T' : holds('T') ? 0 : 'U';
  spelling_ = static_cast<uint16_t>((static_cast<unsigned>(found.kind) + 1) << 8 | found.thymine);
  return found;
}

std::string Index::notes_with_recipe() const {
  std::string notes(recorded_notes());
  const TextKind kind = recorded_kind();
  if (!find_note(notes, kRecipeNote) &&
      (is_sequence(kind) || first_kind_from_file(*this) == NameKind::kId))
    append_note(notes, kRecipeNote, is_sequence(kind) ? "fasta=1" : "jsonl=1");
  if (!find_note(notes, kTextNote) && kind != TextKind::kBytes)
    append_note(notes, kTextNote, name_of(kind));
  return notes;
}

const Whereabouts& Index::whereabouts() const {
  return whereabouts_.get(
      [&] { return find_whereabouts(*this, notes_with_recipe(), path_, given_root_); });
}

std::optional<std::string_view> Index::note(std::string_view key) const {
  return find_note(notes(), key);
}

ShardSet::Home Index::home_of(uint64_t document) const {
  if (!set_) return {&*single_file_, document};
  const ShardSet::Home home = set_->home_from(document);
  if (home.member == nullptr) fail_damaged();
  return home;
}

std::optional<std::string_view> Index::document_note(uint64_t document,
                                                     std::string_view key) const {
  if (key == kFileNote && !documents().is_removed(document)) {
    const auto [member, own] = home_of(document);
    const Labels& labels = member->shard()->labels();
    // This spares decoding the notes.
    if (const std::optional<std::string_view> file = labels.file_of(own)) return file;
  }
  return find_note(documents().notes(document), key);
}

}  // namespace calzone
