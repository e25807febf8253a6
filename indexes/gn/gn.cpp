// The GN-index (Gonzalez and Navarro, 2007). It has three disk-based structures, one each for
// count, locate and extract. Little more than a dictionary stays in memory.
#include "indexes/gn/paged_bwt.hpp"
#include "indexes/gn/paged_positions.hpp"
#include "indexes/gn/paged_text.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/hits.hpp"
#include "src/engine/stepper.hpp"

namespace calzone {
namespace {

constexpr OptionSpec kPage = power_of_two_option("page", kLeastPageSize, kMostPageSize);
// The maximum size of the dictionary, as a percentage of four bytes per row.
constexpr OptionSpec kDictionary = number_option("dictionary", 0, 100);
constexpr uint64_t kDefaultPageSize = 4 * kKiB;
constexpr uint64_t kDefaultDictionary = 2;

// The rows per cell of the pair counts: the preferred number, and the maximum under a memory
// budget.
constexpr uint64_t kRowsPerCell = 4;
constexpr uint64_t kMostRowsPerCell = 16;

uint64_t dictionary_capacity(const Build& build) {
  const uint64_t rows = build.basics.length + 1;
  return Dictionary::capacity_for(
      4 * rows * build.options.number(kDictionary.name, kDefaultDictionary) / 100, rows);
}

class GnEngine final : public Engine, private RowLocator, private Stepper {
 public:
  explicit GnEngine(Basics basics) : only_counts_(basics.sample_rate == 0) {}

  explicit GnEngine(const Build& build) : GnEngine(build.basics) {
    const Job& job = build.job;
    const uint64_t page_size = build.options.number(kPage.name, kDefaultPageSize);

    dictionary_ = build.options.number(kDictionary.name, kDefaultDictionary);

    const Counts& counts = build.text.counts(job);
    PagedBwt::Writer bwt(counts, page_size, job.workspace().folder);
    const SortedRows rows = build.text.sorted_rows(only_counts_ ? 0 : 1, job);
    add_rows(rows, bwt, page_size, build);
    bwt_ = std::move(bwt).finish(job);
    if (!only_counts_) text_ = PagedText(build.text.source(), counts, page_size, job);
    build.text.release();
  }

  uint64_t count(Bytes pattern) const override { return find(pattern).size(); }

  void count_batch(const Batch& batch, std::span<uint64_t> counts) const override {
    std::array<Rows, 128> found;
    for (size_t first = 0; first < batch.size(); first += found.size()) {
      const size_t size = std::min(found.size(), batch.size() - first);
      bwt_.find(batch.part({first, first + size}), cache_, found);
      std::ranges::transform(std::span(found).first(size), &counts[first], &Rows::size);
    }
  }

  AnyLocator locator() const override { return this; }
  FoundRows find_rows(Bytes pattern) const override { return {find(pattern)}; }
  void locate_rows(uint64_t first, std::span<uint64_t> out) const override {
    row_reader()(first, out);
  }
  std::function<void(uint64_t, std::span<uint64_t>)> row_reader() const override {
    return
        [this, pages = positions_.reader(cache_)](uint64_t first, std::span<uint64_t> out) mutable {
          positions_.copy(pages, first, out);
        };
  }

  void extract(std::span<const Piece> pieces) const override { text_.extract(pieces, cache_); }

  Costs costs() const override { return {1000, 50, 30'000, 20}; }

  const Stepper* stepper() const override { return this; }
  PageCache* page_cache() override { return &cache_; }

  std::string options() const override {
    return concat(" page=", size_text(bwt_.page_size()), " dictionary=", dictionary_);
  }

  void fields(Fields& field) override {
    field("dictionary", dictionary_);
    field("bwt", bwt_);
    if (only_counts_) return;
    field("positions", positions_);
    field("text", text_);
  }

 private:
  void add_rows(const SortedRows& rows, PagedBwt::Writer& bwt, uint64_t page_size,
                const Build& build) {
    const Job& job = build.job;
    const uint64_t capacity = only_counts_ ? 0 : dictionary_capacity(build);
    const uint64_t least_cells = rows.size / kMostRowsPerCell;
    PairCounts pairs(capacity == 0
                         ? 0
                         : least_cells + std::min(job.workspace().spare,
                                                  rows.size / kRowsPerCell - least_cells));
    rows.scan("coding the BWT", job,
              [&, differences = Differences(rows.size)](uint64_t /*first_row*/,
                                                        std::span<const Row> batch) mutable {
                job.quiet().for_chunks("coding the BWT", capacity == 0 ? 1 : 2, 1,
                                       [&](uint64_t task, uint64_t /*end*/) {
                                         task == 0 ? bwt.add(batch)
                                                   : pairs.add(batch, differences.of(batch));
                                       });
              });
    if (!only_counts_) positions_ = PagedPositions(rows, pairs, capacity, page_size, job);
  }

  Rows all_rows() const override { return {0, bwt_.rows()}; }
  Rows extend(Rows rows, uint8_t byte) const override { return bwt_.extend(rows, byte, cache_); }
  void extend_all(Rows rows, Extensions& out) const override { bwt_.extend_all(rows, cache_, out); }

  Rows find(Bytes pattern) const {
    const uint8_t* const start = pattern.data();
    const size_t length = pattern.size();
    Rows rows;
    bwt_.find({{&start, 1}, {&length, 1}}, cache_, {&rows, 1});
    return rows;
  }

  bool only_counts_;
  uint64_t dictionary_ = 0;
  PageCache cache_;
  PagedBwt bwt_;
  PagedPositions positions_;
  PagedText text_;
};

MemoryNeed memory_for_gn(const Build& build) {
  const uint64_t rows = build.basics.length + 1;
  // This covers the growing lists of each page's first unit, the Huffman codes of the positions,
  // and two successive tables of short strings.
  const uint64_t small_parts = rows / 32 + 2 * rows / PagedBwt::Writer::kTableShare + kMiB;
  if (build.basics.sample_rate == 0) return {.shared = small_parts};
  const uint64_t capacity = dictionary_capacity(build);
  const uint64_t positions = Dictionary::memory_for(capacity, rows) + rows / kMostRowsPerCell;
  const uint64_t text =
      Packed::bytes_for(capacity, bits_for(rows)) + PagedText::memory_to_build(rows);
  return {.shared = small_parts + PagedPositions::kMemoryToBuild + std::max(positions, text),
          .extra_if_in_memory = rows / kRowsPerCell};
}

}  // namespace

const Backend& gn_backend() {
  static constexpr OptionSpec kOptions[] = {kPage, kDictionary, kFilenameOption};
  static constexpr Backend kBackend = {.name = "gn",
                                       .extension = ".gn",
                                       .options = kOptions,
                                       .modes = {},
                                       .build = build_engine<GnEngine>,
                                       .make_empty = make_empty_engine<GnEngine>,
                                       .memory_needed = memory_for_gn};
  return kBackend;
}

}  // namespace calzone
