#include "src/query/formats/fasta_writer.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/query/approximate/bases.hpp"

namespace calzone {
namespace {

std::vector<uint64_t> changes_in(std::string_view runs) {
  std::vector<uint64_t> changes;
  for (uint64_t offset = 0; !runs.empty();)
    changes.push_back(offset += std::min(take_varint(runs), kMaxTextLength));
  return changes;
}

// Calls visit(letter) for the letters at which a property is on. `letters` start at offset `first`.
template <class Visit>
void for_each_marked(const std::vector<uint64_t>& changes, uint64_t first, std::string& letters,
                     Visit visit) {
  const Range shown = {first, first + letters.size()};
  for (size_t at = (std::ranges::upper_bound(changes, first) - changes.begin()) / 2 * 2;
       at + 1 < changes.size() && changes[at] < shown.end; at += 2) {
    const Range marked = overlap(shown, {changes[at], changes[at + 1]});
    for (uint64_t offset = marked.begin; offset < marked.end; ++offset)
      visit(letters[offset - first]);
  }
}

}  // namespace

const FastaWriter::Original& FastaWriter::original_of(uint64_t document) {
  constexpr uint64_t kWidthWithoutNote = 60;
  if (const auto known = originals_.find(document); known != originals_.end()) return known->second;
  originals_.erase(passing_);
  const auto [member, own] = index_.home_of(document);
  if (std::exchange(member_, member) != member) block_ = {};
  const std::string_view notes = member->corpus().documents().read_notes(own, block_);
  passing_ = notes.size() < kKiB ? document : UINT64_MAX;
  const std::optional<std::string_view> uracil = find_note(notes, kUracilNote);
  const uint64_t width =
      parse_number(find_note(notes, kWidthNote).value_or("")).value_or(kWidthWithoutNote);
  return originals_[document] = {changes_in(find_note(notes, kLowerCaseNote).value_or("")),
                                 uracil ? std::optional(changes_in(*uracil)) : std::nullopt,
                                 width == 0 ? UINT64_MAX : width};
}

void FastaWriter::restore(const Original& original, uint64_t first, std::string& letters) {
  if (original.uracil) {
    std::ranges::replace(letters, 'U', 'T');
    for_each_marked(*original.uracil, first, letters,
                    [](char& letter) { letter = letter == 'T' ? 'U' : letter; });
  }
  for_each_marked(original.lower_case, first, letters, [](char& letter) { letter |= 0x20; });
}

bool FastaWriter::write(std::string_view header, uint64_t document, Range offsets, uint64_t width,
                        bool is_reverse) {
  constexpr uint64_t kAtOnce = kMiB;
  const uint64_t start = index_.documents().positions(document).begin;
  const Original& original = original_of(document);
  if (width == 0) width = original.width;
  std::string text = concat(">", header, "\n");
  std::string letters;
  for (uint64_t column = 0; !offsets.empty();) {
    check_cancelled();
    const uint64_t size = std::min(offsets.size(), kAtOnce);
    const uint64_t first = is_reverse ? (offsets.end -= size) : (offsets.begin += size) - size;
    letters.resize(size);
    index_.extract({{Piece{{start + first, start + first + size},
                           reinterpret_cast<uint8_t*>(letters.data())}}},
                   index_.threads());
    restore(original, first, letters);
    if (is_reverse) letters = other_strand(letters);
    for (size_t at = 0; at < size;) {
      const uint64_t taken = std::min(size - at, width - column);
      text.append(letters, std::exchange(at, at + taken), taken);
      column = (column + taken) % width;
      if (column == 0 || (at == size && offsets.empty())) text += '\n';
    }
    if (!offsets.empty() && !receive_(std::exchange(text, {}))) return false;
  }
  return receive_(text);
}

void write_records(const Index& index, std::span<const uint64_t> documents, uint64_t width,
                   const ReceiveText& receive) {
  if (!is_sequence(index.recorded_kind()))
    fail(CALZONE_ERROR_UNSUPPORTED,
         "this index was not built from FASTA, so it has no records to write");
  index.require_text("write records");
  uint64_t length = 0;
  for (const uint64_t document : documents) {
    index.check_not_removed(document);
    length += index.documents().positions(document).size();
  }
  index.check(length > index.length() / 2 ? UINT64_MAX : length);
  FastaWriter writer(index, receive);
  for (const uint64_t document : documents) {
    // A program may have given a name with several lines.
    std::string header(index.documents().name(document));
    std::ranges::replace_if(
        header, [](char byte) { return byte == '\n' || byte == '\r'; }, ' ');
    if (!writer.write(header, document, {0, index.documents().positions(document).size()}, width,
                      false))
      return;
  }
}

}  // namespace calzone
