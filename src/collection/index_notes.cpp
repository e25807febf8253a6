// The members of Index that give its notes and those of its documents.
#include "src/file/input_sets.hpp"
#include "src/index/index.hpp"
#include "util/error.hpp"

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

bool Index::is_of_fasta() const {
  const std::optional<std::string_view> text = find_note(recorded_notes(), kTextNote);
  if (text) return text == "nucleotides" || text == "proteins";
  return first_kind_from_file(*this) == NameKind::kHeader;
}

// What an index does not record is taken from its first document.
std::string Index::notes_with_recipe() const {
  std::string notes(recorded_notes());
  const NameKind kind = first_kind_from_file(*this);
  if (kind != NameKind::kId && kind != NameKind::kHeader) return notes;
  if (!find_note(notes, kRecipeNote))
    append_note(notes, kRecipeNote, kind == NameKind::kId ? "jsonl=1" : "fasta=1");
  if (!find_note(notes, kTextNote)) {
    append_note(notes, kTextNote,
                kind == NameKind::kId  ? "utf8"
                : holds_mostly_bases() ? "nucleotides"
                                       : "proteins");
  }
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
  const std::optional<std::string_view> note = find_note(documents().notes(document), key);
  if (note || key != kFileNote || documents().is_removed(document)) return note;
  const auto [member, own] = home_of(document);
  return member->shard()->labels().file_of(own);
}

}  // namespace calzone
