#include "src/write/intake.hpp"

#include "src/base/error.hpp"
#include "src/collection/presets.hpp"
#include "src/collection/source.hpp"
#include "src/file/input_sets.hpp"

namespace calzone {
namespace {

constexpr uint64_t kLettersSampled = 16 * kKiB;

}  // namespace

Intake::Intake(const Options& options) {
  const std::optional<TextKind> stated = text_kind_named(options.text(kTextKindOption.name));
  const Preset* const preset = preset_in(options);
  const TextKind kind = stated.value_or(preset == nullptr ? TextKind::kBytes : preset->text);
  spelling_ = {kind, kind == TextKind::kNucleotides ? uint8_t{'T'} : uint8_t{0}};
  is_decided_ = is_stated_ = stated.has_value();
  may_become_sequences_ = !stated;
}

Intake::Intake(const Index& index)
    : spelling_{index.recorded_kind()},
      is_decided_(index.length() > index.documents().size() - index.documents().removed()),
      may_become_sequences_(index.length() == 0) {
  if (spelling_.kind == TextKind::kNucleotides)
    spelling_.thymine = index.spelling().thymine == 'U' ? 'U' : 'T';
}

void Intake::decide() {
  const TextKind kind = counts_.kind();
  if (!std::exchange(is_decided_, true))
    spelling_ = {kind, kind == TextKind::kNucleotides ? uint8_t{'T'} : uint8_t{0}};
  if (kind == spelling_.kind || is_stated_ || !counts_.is_clear()) return;
  fail(CALZONE_ERROR_ARGUMENT, in_quotes(sampled_name_), " contains ", name_of(kind),
       ", but the sequences before it are ", name_of(spelling_.kind),
       ". Build an index for each kind; `include` and `exclude` choose files");
}

// A few letters decide nothing, so they count with the next source.
void Intake::end_source() {
  if (!is_decided_ && !counts_.is_clear()) return;
  if (counts_.letters() > 0) decide();
  counts_ = {};
}

void Intake::begin_document(const Source& source, std::string_view name) {
  const bool is_record = source.kind == NameKind::kHeader;
  // The first input outweighs a preset.
  if (!std::exchange(has_documents_, true) && may_become_sequences_) {
    if (is_record) spelling_ = {TextKind::kNucleotides};
    if (!is_record && !source.path.empty() && is_sequence(spelling_.kind)) spelling_ = {};
  }
  is_spelling_ = is_sequence(spelling_.kind) && (is_record || source.path.empty());
  if (is_spelling_ && (counts_.letters() == 0 || !is_decided_))
    sampled_name_ = source.path.empty() ? name : source.path;
}

void Intake::sample(Bytes bytes) {
  if (counts_.letters() >= kLettersSampled) return;
  for (size_t at = 0; at < bytes.size() && counts_.letters() < kLettersSampled; ++at)
    counts_.add(Spelling::upper(bytes[at]));
  // In a protein, U is selenocysteine.
  if (counts_.letters() == kLettersSampled ||
      (!is_decided_ && chars_of(bytes).find_first_of("Uu") != std::string_view::npos))
    decide();
}

Bytes Intake::take(Bytes bytes) {
  if (!is_spelling_) return bytes;
  sample(bytes);
  if (spelling_.is_spelled(bytes) && spelling_.thymine != 'U' && !uracil_.is_on()) {
    if (!bytes.empty()) lower_case_.set(length_, false);
    length_ += bytes.size();
    return bytes;
  }
  letters_.clear();
  for (const uint8_t byte : bytes) {
    const uint8_t upper = Spelling::upper(byte);
    if (upper < 'A' && kSpacers.find(static_cast<char>(byte)) != std::string_view::npos) continue;
    if (byte == '>' || byte < '!' || byte > '~') {
      fail(CALZONE_ERROR_ARGUMENT, "the index contains sequences, and a document has ",
           in_quotes(chars_of({&byte, 1})), " among its residues",
           byte == '>' ? ". Pass FASTA as a file, or each sequence without its header" : "");
    }
    letters_ += spelling_.letter(byte);
    lower_case_.set(length_, upper != byte);
    if (spelling_.thymine != 0 && (upper == 'T' || upper == 'U')) {
      uracil_.set(length_, upper == 'U');
      has_swapped_ = has_swapped_ || upper != spelling_.thymine;
    }
    ++length_;
  }
  return bytes_of(letters_);
}

std::string Intake::end_document() {
  std::string notes;
  if (!std::exchange(is_spelling_, false)) return notes;
  if (const std::string runs = lower_case_.finish(length_); !runs.empty())
    append_note(notes, kLowerCaseNote, runs);
  if (const std::string runs = uracil_.finish(length_); std::exchange(has_swapped_, false))
    append_note(notes, kUracilNote, runs);
  length_ = 0;
  return notes;
}

void Intake::finish(std::string& notes) {
  if (counts_.letters() > 0) decide();
  // The readers of files record for themselves whether other text is UTF-8.
  if (has_documents_ && (is_stated_ || is_sequence(spelling_.kind) ||
                         (spelling_.kind == TextKind::kUtf8 && !find_note(notes, kTextNote))))
    set_note(notes, kTextNote, name_of(spelling_.kind));
}

}  // namespace calzone
