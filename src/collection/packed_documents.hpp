// The document table of a static index: positions, names, notes and samples of line numbers.
//
// The separator is the byte, other than the newline, that occurs least often in the documents;
// usually it never occurs. A pattern without the separator cannot span two documents.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "src/engine/documents.hpp"
#include "src/file/number_log.hpp"
#include "src/succinct/packed.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class PackedDocuments final : public Documents {
 public:
  class Builder;

  uint64_t size() const override { return ends_.size(); }

  Range positions(uint64_t document) const override {
    return {document == 0 ? 0 : ends_[document - 1] + 1, ends_[document]};
  }
  uint64_t document_at(uint64_t position) const override {
    return partition_index(0, size() - 1, [&](uint64_t at) { return ends_[at] < position; });
  }
  std::string_view name(uint64_t document) const override;
  bool has_zero_byte(uint64_t document) const override { return zero_bytes_[document] != 0; }
  std::string_view notes(uint64_t document) const override;
  std::string_view read_notes(uint64_t document, NoteBlock& block) const override;
  LineMark line_mark(uint64_t position) const override;

  std::optional<uint8_t> separator() const {
    return size() > 0 ? std::optional(static_cast<uint8_t>(separator_)) : std::nullopt;
  }
  bool hold_separator() const { return separators_held_ > 0; }

  void fields(Fields& field);

 private:
  // The number of preceding newlines is stored at the start of each block of this many bytes.
  static constexpr uint64_t kLineBlock = 128;
  static constexpr uint64_t kSpanBlocks = 64 * kKiB / kLineBlock;

  uint64_t separator_ = 0;
  uint64_t separators_held_ = 0;  // occurrences of the separator inside documents
  Packed ends_;
  Packed zero_bytes_;
  Array<uint8_t> names_;
  Packed name_ends_;
  // Empty if no document has notes. Consecutive documents with the same notes share one copy.
  PackedNotes notes_;
  Packed note_numbers_;  // by document
  Packed document_newlines_;
  Packed span_newlines_;
  Array<uint16_t> block_newlines_;  // within the span
};

class PackedDocuments::Builder {
 public:
  // What the caller puts after each document, until the separator is known.
  static constexpr uint8_t kPlaceholder = 0;

  // Uses at most about `most_memory` bytes of memory, and writes the rest to scratch files in
  // `folder`.
  Builder(uint64_t most_memory, const std::string& folder);

  uint64_t size() const { return name_ends_.size(); }

  // For each document, call `begin`, then `append` and `add_notes`, then `end`.
  void begin(std::string_view name);
  void append(Bytes bytes);
  void add_notes(std::string_view notes) { own_notes_ += notes; }
  void end();

  // Replaces the placeholders in the text by the separator.
  void put_separators(Collector& text);

  // The memory that the result of `finish` takes.
  uint64_t memory_needed() const;
  PackedDocuments finish() &&;

 private:
  void note_block();
  uint8_t rarest_byte() const;

  uint64_t length_ = 0;
  uint64_t span_start_ = 0;  // the newlines before the current span
  std::array<uint64_t, UINT8_MAX + 1> counts_{};
  uint64_t zeros_before_ = 0;  // zero bytes before the current document
  Collector names_;
  NumberLog ends_;
  NumberLog zero_bytes_;
  NumberLog name_ends_;
  std::string own_notes_;  // of the current document
  std::string last_notes_;
  PackedNotes::Builder notes_;
  NumberLog note_numbers_;
  NumberLog document_newlines_;
  NumberLog span_newlines_;
  Collector block_newlines_;
};

}  // namespace calzone
