// The text that a build reads: held in memory, or streamed under a budget.
#pragma once

#include <optional>

#include "src/construct/sorted_rows.hpp"
#include "src/construct/text_source.hpp"
#include "src/store/collector.hpp"

namespace calzone {

class Text {
 public:
  // The caller keeps the bytes, unless `owned` is their block.
  explicit Text(Bytes bytes, Malloced<uint8_t> owned = nullptr)
      : bytes_(bytes), length_(bytes.size()), malloced_(std::move(owned)) {}
  explicit Text(Memory memory)
      : bytes_(memory.data(), memory.size()), length_(memory.size()), memory_(std::move(memory)) {}
  // Not yet read: `hold` or `stream` comes next.
  explicit Text(Extent extent)
      : length_(extent.size), extent_(std::move(extent)), version_(extent_.file->version()) {}

  static Text of(Collector bytes) {
    return bytes.is_held() ? Text(std::move(bytes).held()) : Text(std::move(bytes).spooled());
  }

  uint64_t length() const { return length_; }
  bool is_held() const { return extent_.file == nullptr; }

  void hold(const Job& job);
  // From now on suffixes are sorted in blocks, and only `source` and what is built on it serve.
  void stream(uint64_t block_size) { block_size_ = block_size; }
  bool is_streamed() const { return block_size_ > 0; }

  TextSource source() const { return is_held() ? TextSource::of(bytes_) : TextSource::of(extent_); }

  // Of the BWT's symbols. Counted once, however many ask.
  const Counts& counts(const Job& job);

  // With at least the positions that are multiples of `rate`. Valid until the text is released.
  SortedRows sorted_rows(uint64_t rate, const Job& job);

  Bytes bytes() const { return bytes_; }

  // Sorted once, however many ask.
  const SuffixArray& suffixes(const Job& job);
  // SortRequest describes `kept_rate`.
  SuffixArray take_suffixes(const Job& job, uint64_t kept_rate = 1);
  bool is_sorted() const { return suffixes_.has_value(); }

  // A build calls this as soon as it has read the bytes for the last time. A streamed file is read
  // many times, so this fails if it has changed.
  void release();

  // Puts the bytes in memory that an index can keep, and frees the caller's if they are ours.
  Array<uint8_t> keep();

 private:
  void require_unchanged() const;

  Bytes bytes_;
  uint64_t length_;
  Malloced<uint8_t> malloced_;
  Memory memory_;
  Extent extent_;
  FileVersion version_;
  uint64_t block_size_ = 0;
  std::optional<Counts> counts_;
  std::optional<SuffixArray> suffixes_;
};

}  // namespace calzone
