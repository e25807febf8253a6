// The text that a build reads. It is either in memory, or streamed from a file under a memory
// budget.
#pragma once

#include <optional>

#include "src/construct/sorted_rows.hpp"
#include "src/construct/text_source.hpp"
#include "src/file/collector.hpp"

namespace calzone {

class Text {
 public:
  // The caller must keep the bytes alive, unless it passes their ownership in `owned`.
  explicit Text(Bytes bytes, Malloced<uint8_t> owned = nullptr)
      : bytes_(bytes), length_(bytes.size()), malloced_(std::move(owned)) {}
  explicit Text(Memory memory)
      : bytes_(memory.data(), memory.size()), length_(memory.size()), memory_(std::move(memory)) {}
  // Does not read the file. Call `hold` or `stream` next.
  explicit Text(Extent extent)
      : length_(extent.size), extent_(std::move(extent)), version_(extent_.file->version()) {}

  static Text of(Collector bytes) {
    return bytes.is_held() ? Text(std::move(bytes).held()) : Text(std::move(bytes).spooled());
  }

  uint64_t length() const { return length_; }
  bool is_held() const { return extent_.file == nullptr; }

  void hold(const Job& job);
  // Switches to sorting suffixes in blocks. After this, read the text through `source`, `counts`
  // and `sorted_rows`. `bytes` and `keep` require a call of `hold` first.
  void stream(uint64_t block_size) { block_size_ = block_size; }
  // A streamed text is then sorted by its parse, unless that needs more than `most_memory` bytes.
  void try_parse(uint64_t most_memory) { parse_memory_ = most_memory; }
  bool is_streamed() const { return block_size_ > 0; }

  TextSource source() const { return is_held() ? TextSource::of(bytes_) : TextSource::of(extent_); }

  // Returns the count of each symbol of the BWT. The result is cached.
  const Counts& counts(const Job& job);

  // Returns rows that include at least the positions that are multiples of `rate`. They are valid
  // until the text is released.
  SortedRows sorted_rows(uint64_t rate, const Job& job);

  // The same, and also with the positions at both ends of each run of the BWT.
  SortedRows rows_with_run_ends(uint64_t rate, const Job& job);

  Bytes bytes() const { return bytes_; }

  // Returns the suffix array. The result is cached.
  const SuffixArray& suffixes(const Job& job);
  // SortRequest describes `kept_rate`.
  SuffixArray take_suffixes(const Job& job, uint64_t kept_rate = 1);
  bool is_sorted() const { return suffixes_.has_value(); }

  // Frees the text. A build calls this as soon as it has read the text for the last time. A
  // streamed file is read many times, so this fails if the file has changed.
  void release();

  // Moves or copies the text into an array that an index can store, and frees the original if this
  // object owns it.
  Array<uint8_t> keep();

 private:
  void require_unchanged() const;
  std::optional<SortedRows> parsed_rows(uint64_t rate, const Job& job);

  Bytes bytes_;
  uint64_t length_;
  Malloced<uint8_t> malloced_;
  Memory memory_;
  Extent extent_;
  FileVersion version_;
  uint64_t block_size_ = 0;
  uint64_t parse_memory_ = 0;
  std::optional<Counts> counts_;
  std::optional<SuffixArray> suffixes_;
};

}  // namespace calzone
