#include "src/construct/block_merge.hpp"

namespace calzone {
namespace {

// So many rows are spread within the processor's cache.
constexpr uint64_t kAtOnce = SortedRows::kBatch / 8;

class BlockReader {
 public:
  BlockReader(const SortedBlock& block, uint64_t rate, uint64_t buffer_size)
      : first_position_(block.positions.begin),
        terminator_at_(block.terminator_at),
        keeps_all_(rate == 1),
        symbols_(block.symbols, buffer_size),
        gaps_(block.gaps, buffer_size),
        kept_(block.kept, buffer_size),
        gap_(gaps_.number()),
        next_kept_(skipped()) {}

  // Of the next `rows` rows of this block and all later ones, writes its own, each with the number
  // of others just before it. Gives how many those are.
  size_t take(uint64_t rows, Row* own, uint32_t* gaps) {
    size_t size = 0;
    for (; gap_ < rows; ++size) {
      rows -= gap_ + 1;
      gaps[size] = static_cast<uint32_t>(gap_);
      own[size] = next_row();
      gap_ = gaps_.at_end() ? kNever : gaps_.number();
    }
    gap_ -= rows;
    return size;
  }

 private:
  static constexpr uint64_t kNever = UINT64_MAX / 2;

  uint64_t skipped() {
    if (keeps_all_) return 0;
    return kept_.at_end() ? kNever : kept_.number();
  }

  Row next_row() {
    uint64_t position = Row::kUnknown;
    if (row_ == next_kept_) {
      position = first_position_ + kept_.word();
      next_kept_ += 1 + skipped();
    }
    const uint64_t symbol = symbol_of(symbols_.byte());
    return {position, row_++ == terminator_at_ ? 0 : symbol};
  }

  uint64_t first_position_;
  uint64_t terminator_at_;
  bool keeps_all_;
  ExtentReader symbols_;
  ExtentReader gaps_;
  ExtentReader kept_;
  uint64_t gap_;
  uint64_t next_kept_;
  uint64_t row_ = 0;
};

class Merge {
 public:
  Merge(std::span<const SortedBlock> blocks, Row empty_suffix, uint64_t rate, uint64_t buffers_size)
      : empty_suffix_(empty_suffix),
        own_(std::min(kAtOnce, empty_suffix.position() + 1)),
        gaps_(own_.size()),
        starts_(blocks.size() + 1) {
    for (const SortedBlock& block : blocks)
      readers_.emplace_back(block, rate,
                            std::clamp(buffers_size / (3 * blocks.size()), kCacheLine, 512 * kKiB));
  }

  // Each block takes its share of the rows, and leaves the rest to those after it. Then, from the
  // last, each spreads out the rows of those after it and puts its own between them.
  void fill(std::span<Row> out) {
    for (size_t block = 0; block < readers_.size(); ++block) {
      const size_t start = starts_[block];
      starts_[block + 1] =
          start + readers_[block].take(out.size() - start, &own_[start], &gaps_[start]);
    }
    if (starts_.back() < out.size()) out.back() = empty_suffix_;
    for (size_t block = readers_.size(); block-- > 0;) {
      Row* to = out.data() + starts_[block];
      const Row* from = out.data() + starts_[block + 1];
      for (size_t at = starts_[block]; at < starts_[block + 1]; ++at) {
        const size_t gap = gaps_[at];
        // A copy of one size has no branch to foresee.
        if (gap <= kFew && from >= to + kFew && from + kFew <= out.data() + out.size()) {
          std::memcpy(to, from, kFew * sizeof(Row));
        } else {
          std::memmove(to, from, gap * sizeof(Row));
        }
        from += gap;
        to += gap;
        *to++ = own_[at];
      }
    }
  }

 private:
  static constexpr size_t kFew = 16;

  Row empty_suffix_;
  std::vector<BlockReader> readers_;
  Buffer<Row> own_;
  Buffer<uint32_t> gaps_;
  std::vector<size_t> starts_;  // of each block's rows in those two
};

}  // namespace

SortedRows merged_rows(std::vector<SortedBlock> blocks, Row empty_suffix, uint64_t rate,
                       uint64_t buffers_size) {
  const uint64_t rows = empty_suffix.position() + 1;
  return {rows, [=, blocks = std::move(blocks)](const char* stage, const Job& job,
                                                const SortedRows::Visit& visit) {
            Merge merge(blocks, empty_suffix, rate, buffers_size);
            const Buffer<Row> room(std::min(SortedRows::kBatch, rows));
            for (uint64_t first = 0; first < rows; first += SortedRows::kBatch) {
              job.report(stage, first, rows);
              const auto batch = room.span().first(std::min(SortedRows::kBatch, rows - first));
              for (size_t at = 0; at < batch.size(); at += kAtOnce)
                merge.fill(batch.subspan(at, std::min(kAtOnce, batch.size() - at)));
              visit(first, batch);
            }
          }};
}

}  // namespace calzone
