// The metadata of each document of a dynamic collection, and its current position in the text.
//
// A document has a sample at every `step`-th offset and at its end. Samples are numbered in order
// of insertion. Removals leave gaps in the numbers, which are closed from time to time.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "indexes/dyn/record.hpp"
#include "src/base/bits.hpp"
#include "src/engine/documents.hpp"
#include "src/succinct/dynamic/mark_homes.hpp"

namespace calzone {

// The gaps that removals have left in the sample numbers.
struct SampleGaps {
  // The number after each gap, and the total size of the gaps up to there.
  std::vector<std::pair<uint64_t, uint64_t>> ends = {{0, 0}};

  uint64_t total() const { return ends.back().second; }
  // Returns the number that a sample has once the gaps are closed.
  uint64_t closed(uint64_t sample) const {
    return sample - ends[partition_index(0, ends.size(),
                                         [&](uint64_t at) { return ends[at].first <= sample; }) -
                         1]
                        .second;
  }
};

class Catalogue {
 public:
  explicit Catalogue(uint64_t sample_rate) : step_(std::min(sample_rate - 1, kMaxTextLength) + 1) {}

  uint64_t step() const { return step_; }
  uint64_t size() const { return entries_.size(); }
  uint64_t removed() const { return removed_; }
  uint64_t samples_numbered() const { return next_sample_; }
  // The total length of the documents, including separators.
  uint64_t extent() const { return start_of(size()); }
  uint64_t memory() const;

  // Null once it is removed.
  const DocumentRecord* record(uint64_t document) const { return entries_[document].record.get(); }
  Range positions(uint64_t document) const;
  uint64_t document_at(uint64_t position) const;

  // Returns the first sample at or after an offset.
  uint64_t sample_from(uint64_t document, uint64_t offset) const {
    return entries_[document].first_sample + divide_up(offset, step_);
  }
  uint64_t document_of(uint64_t sample) const {
    return partition_index(0, size(),
                           [&](uint64_t at) { return entries_[at].first_sample <= sample; }) -
           1;
  }
  uint64_t offset_of(uint64_t document, uint64_t sample) const {
    return std::min((sample - entries_[document].first_sample) * step_, record(document)->length());
  }
  MarkHomes& sample_homes() { return sample_homes_; }

  void reserve(uint64_t documents) { entries_.reserve(documents); }
  void add(std::string_view name, Bytes bytes, std::string_view notes);
  // Undoes the last `add`.
  void take_back() noexcept;
  void remove(uint64_t document) noexcept;

  SampleGaps sample_gaps() const;
  // Whether the gaps waste enough memory to pay for numbering all the samples again.
  bool has_wide_gaps() const {
    return 16 * dead_samples_ > size() &&
           dead_samples_ > next_sample_ / std::min<uint64_t>(step_ + 1, 16);
  }
  void close_gaps() noexcept;

  void save(Fields& field) const;
  // `samples` is how many the file has.
  void load(Fields& field, uint64_t samples);

 private:
  struct Entry {
    DocumentRecord::Owned record;
    uint64_t first_sample;
    // A node of a Fenwick tree (1994) over the document lengths, including separators.
    uint64_t sum;
  };

  uint64_t start_of(uint64_t document) const;
  Range samples_of(uint64_t document) const {
    return {entries_[document].first_sample,
            document + 1 < size() ? entries_[document + 1].first_sample : next_sample_};
  }
  void append(DocumentRecord::Owned record);

  uint64_t step_;
  std::vector<Entry> entries_;
  MarkHomes sample_homes_;
  uint64_t removed_ = 0;
  uint64_t next_sample_ = 0;
  uint64_t dead_samples_ = 0;
  uint64_t record_memory_ = 0;
};

}  // namespace calzone
