// The documents of a text, and its lines.
//
// Each document is followed by one byte that belongs to none. That is the byte that the documents
// hold least often, most often never, so a pattern without it cannot span two of them.
#pragma once

#include <string_view>
#include <vector>

#include "src/succinct/packed.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class Documents {
 public:
  class Builder;

  // The newlines are counted before each block of this many bytes.
  static constexpr uint64_t kLineBlock = 128;

  // None, for a single text.
  uint64_t size() const { return ends_.size(); }

  Range positions(uint64_t document) const {
    return {document == 0 ? 0 : ends_[document - 1] + 1, ends_[document]};
  }
  // The separator counts as the document's before it.
  uint64_t document_at(uint64_t position) const {
    return partition_index(0, size() - 1, [&](uint64_t at) { return ends_[at] < position; });
  }
  std::string_view name(uint64_t document) const;
  bool has_zero_byte(uint64_t document) const { return zero_bytes_[document] != 0; }

  uint8_t separator() const { return static_cast<uint8_t>(separator_); }
  bool hold_separator() const { return separators_held_ > 0; }

  // Those that lie within documents, before a block or before a document.
  uint64_t newlines_before_block(uint64_t block) const {
    return span_newlines_[block / kSpanBlocks] + block_newlines_[block];
  }
  uint64_t newlines_before(uint64_t document) const { return document_newlines_[document]; }

  void fields(Fields& field);

 private:
  static constexpr uint64_t kSpanBlocks = 64 * kKiB / kLineBlock;

  uint64_t separator_ = 0;
  uint64_t separators_held_ = 0;  // by the documents themselves
  Packed ends_;
  Packed zero_bytes_;
  Array<uint8_t> names_;
  Packed name_ends_;
  Packed document_newlines_;
  Packed span_newlines_;
  Array<uint16_t> block_newlines_;  // within the span
};

class Documents::Builder {
 public:
  // What the caller puts after each document, until the separator is known.
  static constexpr uint8_t kPlaceholder = 0;

  bool empty() const { return name_ends_.empty(); }

  // Each document begins, gets its bytes, and ends.
  void begin(std::string_view name);
  void append(Bytes bytes);
  void end();

  // Where the placeholders are.
  std::span<const uint64_t> ends() const { return ends_; }

  Documents finish();

 private:
  void note_block();

  uint64_t length_ = 0;
  uint64_t newlines_ = 0;
  std::array<uint64_t, UINT8_MAX + 1> counts_{};
  uint64_t zeros_before_ = 0;  // the current document
  std::vector<uint64_t> ends_;
  std::vector<uint8_t> zero_bytes_;
  std::string names_;
  std::vector<uint64_t> name_ends_;
  std::vector<uint64_t> document_newlines_;
  std::vector<uint64_t> span_newlines_;
  std::vector<uint16_t> block_newlines_;
};

}  // namespace calzone
