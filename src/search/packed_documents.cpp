#include "src/search/packed_documents.hpp"

namespace calzone {

std::string_view PackedDocuments::name(uint64_t document) const {
  const Range bytes = {document == 0 ? 0 : name_ends_[document - 1], name_ends_[document]};
  return chars_of(names_.slice(bytes.begin, bytes.size()));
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
}

void PackedDocuments::Builder::begin(std::string_view name) {
  names_ += name;
  name_ends_.push_back(names_.size());
  document_newlines_.push_back(newlines_);
}

void PackedDocuments::Builder::note_block() {
  if (length_ % kLineBlock != 0) return;
  if (block_newlines_.size() % kSpanBlocks == 0) span_newlines_.push_back(newlines_);
  block_newlines_.push_back(static_cast<uint16_t>(newlines_ - span_newlines_.back()));
}

void PackedDocuments::Builder::append(Bytes bytes) {
  while (!bytes.empty()) {
    note_block();
    const size_t size = std::min(bytes.size(), kLineBlock - length_ % kLineBlock);
    for (const uint8_t byte : bytes.first(size)) ++counts_[byte];
    newlines_ = counts_['\n'];
    length_ += size;
    bytes = bytes.subspan(size);
  }
}

void PackedDocuments::Builder::end() {
  note_block();
  ends_.push_back(length_++);
  zero_bytes_.push_back(counts_[0] > std::exchange(zeros_before_, counts_[0]) ? 1 : 0);
}

PackedDocuments PackedDocuments::Builder::finish() {
  // A newline would be taken for the end of a line.
  counts_['\n'] = UINT64_MAX;
  const auto* const rarest = std::ranges::min_element(counts_);
  PackedDocuments documents;
  documents.separator_ = rarest - counts_.begin();
  documents.separators_held_ = *rarest;
  documents.ends_ = pack(ends_);
  documents.zero_bytes_ = pack(zero_bytes_);
  documents.names_ = Array<uint8_t>::copy_of(bytes_of(names_));
  documents.name_ends_ = pack(name_ends_);
  documents.document_newlines_ = pack(document_newlines_);
  documents.span_newlines_ = pack(span_newlines_);
  documents.block_newlines_ = Array<uint16_t>::copy_of(block_newlines_);
  return documents;
}

}  // namespace calzone
