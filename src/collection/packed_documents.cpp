#include "src/collection/packed_documents.hpp"

#include "src/succinct/packed_log.hpp"

namespace calzone {
namespace {

constexpr uint64_t kLists = 9 + PackedNotes::Builder::kLists;

}  // namespace

std::string_view PackedDocuments::name(uint64_t document) const {
  const Range bytes = {document == 0 ? 0 : name_ends_[document - 1], name_ends_[document]};
  return chars_of(names_.slice(bytes.begin, bytes.size()));
}

std::string_view PackedDocuments::notes(uint64_t document) const {
  const uint64_t number = note_numbers_[document];
  return number == 0 ? std::string_view() : notes_[number - 1];
}

std::string_view PackedDocuments::read_notes(uint64_t document, NoteBlock& block) const {
  const uint64_t number = note_numbers_[document];
  return number == 0 ? std::string_view() : notes_.read(number - 1, block);
}

Documents::LineMark PackedDocuments::line_mark(uint64_t position) const {
  const uint64_t document = document_at(position);
  const uint64_t block = position / kLineBlock;
  if (block * kLineBlock <= positions(document).begin)
    return {std::min(positions(document).begin, position), 0};
  return {block * kLineBlock, span_newlines_[block / kSpanBlocks] + block_newlines_[block] -
                                  document_newlines_[document]};
}

void PackedDocuments::fields(Fields& field) {
  field("separator", separator_);
  field("separators_held", separators_held_);
  field("ends", ends_);
  field.needed_for(Use::kLocate);
  field("zero_bytes", zero_bytes_);
  field("names", names_);
  field("name_ends", name_ends_);
  field("newlines", document_newlines_);
  field("span_newlines", span_newlines_);
  field("block_newlines", block_newlines_);
  if (notes_.empty() && !field.has("notes")) return;
  notes_.fields(field);
  field("note_numbers", note_numbers_);
}

PackedDocuments::Builder::Builder(uint64_t most_memory, const std::string& folder)
    : names_("the list of names", most_memory / kLists, folder),
      ends_(most_memory / kLists, folder),
      zero_bytes_(most_memory / kLists, folder),
      name_ends_(most_memory / kLists, folder),
      notes_(most_memory / kLists, folder),
      note_numbers_(most_memory / kLists, folder),
      document_newlines_(most_memory / kLists, folder),
      span_newlines_(most_memory / kLists, folder),
      block_newlines_("the list of lines", most_memory / kLists, folder) {}

void PackedDocuments::Builder::begin(std::string_view name) {
  names_.append(bytes_of(name));
  name_ends_.append(names_.size());
  document_newlines_.append(counts_['\n']);
}

void PackedDocuments::Builder::note_block() {
  if (length_ % kLineBlock != 0) return;
  if (length_ / kLineBlock % kSpanBlocks == 0) span_newlines_.append(span_start_ = counts_['\n']);
  const auto newlines = static_cast<uint16_t>(counts_['\n'] - span_start_);
  block_newlines_.append({reinterpret_cast<const uint8_t*>(&newlines), sizeof newlines});
}

void PackedDocuments::Builder::append(Bytes bytes) {
  while (!bytes.empty()) {
    note_block();
    const size_t size = std::min(bytes.size(), kLineBlock - length_ % kLineBlock);
    for (const uint8_t byte : bytes.first(size)) ++counts_[byte];
    length_ += size;
    bytes = bytes.subspan(size);
  }
}

void PackedDocuments::Builder::end() {
  note_block();
  ends_.append(length_++);
  if (own_notes_ != last_notes_) notes_.add(last_notes_ = own_notes_);
  own_notes_.clear();
  note_numbers_.append(notes_.size());
  zero_bytes_.append(counts_[0] > std::exchange(zeros_before_, counts_[0]) ? 1 : 0);
}

uint8_t PackedDocuments::Builder::rarest_byte() const {
  // A newline would be taken for the end of a line.
  auto counts = counts_;
  counts['\n'] = UINT64_MAX;
  return static_cast<uint8_t>(std::ranges::min_element(counts) - counts.begin());
}

void PackedDocuments::Builder::put_separators(Collector& text) {
  const uint8_t separator = rarest_byte();
  if (separator != kPlaceholder)
    ends_.read([&](std::span<const uint64_t> ends) { text.replace(ends, separator); });
}

uint64_t PackedDocuments::Builder::memory_needed() const {
  uint64_t bytes = names_.size() + notes_.memory_needed() + block_newlines_.size();
  for (const NumberLog* log :
       {&ends_, &zero_bytes_, &name_ends_, &note_numbers_, &document_newlines_, &span_newlines_})
    bytes += Packed::bytes_for(log->size(), bits_for(log->largest()));
  return bytes;
}

PackedDocuments PackedDocuments::Builder::finish() && {
  PackedDocuments documents;
  documents.separator_ = rarest_byte();
  documents.separators_held_ = counts_[documents.separator_];
  documents.ends_ = pack_log(std::move(ends_));
  documents.zero_bytes_ = pack_log(std::move(zero_bytes_));
  documents.names_ = array_of<uint8_t>(std::move(names_));
  documents.name_ends_ = pack_log(std::move(name_ends_));
  if (notes_.size() > 0) {
    documents.notes_ = std::move(notes_).finish();
    documents.note_numbers_ = pack_log(std::move(note_numbers_));
  }
  documents.document_newlines_ = pack_log(std::move(document_newlines_));
  documents.span_newlines_ = pack_log(std::move(span_newlines_));
  documents.block_newlines_ = array_of<uint16_t>(std::move(block_newlines_));
  return documents;
}

}  // namespace calzone
