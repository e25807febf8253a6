// The searchable content of one index file: an engine, and optionally documents, a stored text, an
// engine of the reversed text, and the parts of a suffix tree. No match spans two documents. The
// caller must check the arguments of queries.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "src/collection/packed_documents.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/hits.hpp"
#include "src/engine/stored_text/text_store.hpp"
#include "src/engine/tree/tree_parts.hpp"
#include "src/file/promotion.hpp"

namespace calzone {

class Corpus {
 public:
  // Tables that RowSteps computes on first use.
  struct RowTables {
    Lazy<std::vector<Extensions::Extension>> first_bytes;
    Lazy<TakenSamples> samples;
  };

  struct Additions {
    std::unique_ptr<Engine> reversed;
    std::unique_ptr<TreeParts> tree;
    PackedDocuments documents;
    std::unique_ptr<TextStore> store = nullptr;
  };

  Corpus(const Backend& backend, Basics basics, std::unique_ptr<Engine> engine,
         Additions additions);

  Corpus(const Backend& backend, uint64_t length, Fields& stored);

  // For the corpora of a guarded file. Counting, locating and extracting then use the fastest one.
  void set_promoted(const Promoted<Corpus>* promoted) { promoted_ = promoted; }
  // Upcoming work.
  struct Work {
    uint64_t steps = 0;
    uint64_t occurrences = 0;
    uint64_t extracted_bytes = 0;
  };
  uint64_t steps_in(Work work) const;
  // These two return the corpus that does the work fastest. See Promoted.
  const Corpus& expect(Work work) const {
    return promoted_ == nullptr ? *this : promoted_->expect(steps_in(work));
  }
  const Corpus& foresee(Work work) const {
    return promoted_ == nullptr ? *this : promoted_->foresee(steps_in(work));
  }

  const Backend& backend() const { return *backend_; }
  Basics basics() const { return {length(), basics_.sample_rate}; }
  uint64_t length() const {
    return collection_ != nullptr ? collection_->length() : basics_.length;
  }
  const Documents& documents() const {
    if (collection_ != nullptr) return *collection_;
    return documents_;
  }
  // Returns the separator that follows each document in the engine's text, if there is one.
  std::optional<uint8_t> separator() const { return documents_.separator(); }

  // Null unless documents can be added and removed.
  Collection* collection() const { return collection_; }
  // Null without the option lcp.
  const TreeParts* tree() const { return tree_.get(); }

  const RowTables& row_tables() const { return *row_tables_; }

  // The engines ignore document boundaries.
  Engine& engine() const { return *engine_; }
  Engine* reversed() const { return reversed_.get(); }

  // Returns the range of the document that contains a position, or of the whole single text.
  Range document_around(uint64_t position) const;

  bool holds_separator() const { return documents_.hold_separator(); }
  // Whether the pattern contains the separator, so that the engine may find it across documents.
  bool may_span(Bytes pattern) const;

  uint64_t count(Bytes pattern) const;
  void count_batch(const Batch& batch, std::span<uint64_t> counts) const;
  void extract(std::span<const Piece> pieces, unsigned threads) const;

  // Null if the engine locates without rows.
  const RowLocator* row_locator() const { return locator_.rows; }
  // Whether to_positions works.
  bool has_rows() const { return locator_.rows != nullptr && basics_.sample_rate > 0; }
  void to_positions(std::span<uint64_t> rows, unsigned threads = 1) const;

  // Passes the pattern's positions to `hits`, with those that span documents. `found` is the result
  // of an earlier search, or null. `threads` may grow meanwhile.
  void locate(Bytes pattern, const FoundRows* found, Hits& hits, const unsigned& threads) const;
  // A filter for Hits that drops the occurrences which span documents.
  size_t keep_within(Bytes pattern, std::span<uint64_t> positions) const;
  // Visits the occurrences that lie within documents.
  void for_each_within(Bytes pattern, const std::function<void(uint64_t position)>& visit) const;

  // Returns the engine's costs. The costs of extracting are the stored text's, if there is one.
  Costs costs() const;
  // Extracting is cheapest for pieces that start at multiples of this length.
  uint64_t stride() const;
  // Whether reading many pieces at once is faster than reading them one by one.
  bool overlaps_reads() const { return store_ == nullptr && !engine_->keeps_plain_text(); }

  // Returns the bytes of the ranges, concatenated.
  std::string bytes(std::span<const Range> ranges, unsigned threads = 1) const;
  std::string bytes(Range range, unsigned threads = 1) const { return bytes({&range, 1}, threads); }

  bool can_locate() const { return basics_.sample_rate > 0 || engine_->locates_without_samples(); }
  bool can_extract() const { return basics_.sample_rate > 0 || store_ != nullptr; }

  // These fail unless the index can locate, or extract. `query` is the verb for the error message.
  void require_locating(const char* query = "locate") const {
    if (!can_locate()) refuse(query);
  }
  void require_text(const char* query) const {
    if (!can_extract()) refuse(query);
  }

  std::string options() const;
  void fields(Fields& field);

 private:
  void locate_rows(const FoundRows& found, Hits& hits, const unsigned& threads) const;
  [[noreturn]] void refuse(const char* query) const;

  const Backend* backend_;
  Basics basics_;
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<Engine> reversed_;  // has no samples, since it is used only for counting
  AnyLocator locator_ = engine_->locator();
  Collection* collection_ = engine_->collection();
  std::unique_ptr<TreeParts> tree_;
  std::unique_ptr<TextStore> store_;
  PackedDocuments documents_;  // empty if there is a collection
  const Promoted<Corpus>* promoted_ = nullptr;
  std::unique_ptr<RowTables> row_tables_ = std::make_unique<RowTables>();
};

// Sorts the ranges, and merges those that overlap or touch.
void merge_ranges(std::vector<Range>& ranges);

}  // namespace calzone
