#include "src/construct/block_merge.hpp"

#include <array>

namespace calzone {
namespace {

// This many rows can be merged within the processor's cache.
constexpr uint64_t kCachedRows = SortedRows::kBatch / 8;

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

  // Considers the next `rows` rows in the merge of this block with all later blocks. Returns how
  // many belong to this block. For each of those, writes how many rows of later blocks directly
  // precede it.
  size_t take_gaps(uint64_t rows, uint16_t* gaps) {
    size_t size = 0;
    uint64_t gap = gap_;
    while (gap < rows) {
      const auto take = [&] {
        rows -= gap + 1;
        gaps[size++] = static_cast<uint16_t>(gap);
      };
      // Most gaps take one byte.
      const Bytes bytes = gaps_.at_end() ? Bytes() : gaps_.peek();
      size_t used = 0;
      for (; gap < rows && used < bytes.size() && bytes[used] < 0x80; gap = bytes[used++]) take();
      gaps_.skip(used);
      if (gap >= rows) break;
      take();
      gap = gaps_.at_end() ? kNever : gaps_.number();
    }
    gap_ = gap - rows;
    return size;
  }

  void read(std::span<Row> out) {
    for (size_t done = 0; done < out.size();) {
      const Bytes bytes = symbols_.peek();
      const size_t size = std::min(bytes.size(), out.size() - done);
      std::ranges::transform(bytes.first(size), &out[done],
                             [](uint8_t byte) { return Row(Row::kUnknown, symbol_of(byte)); });
      symbols_.skip(size);
      done += size;
    }
    if (terminator_at_ - row_ < out.size()) out[terminator_at_ - row_] = {Row::kUnknown, 0};
    for (; next_kept_ - row_ < out.size(); next_kept_ += 1 + skipped()) {
      Row& row = out[next_kept_ - row_];
      row = {first_position_ + kept_.word(), row.symbol()};
    }
    row_ += out.size();
  }

 private:
  static constexpr uint64_t kNever = UINT64_MAX / 2;

  uint64_t skipped() {
    if (keeps_all_) return 0;
    return kept_.at_end() ? kNever : kept_.number();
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
        own_(std::min(kCachedRows, empty_suffix.position() + 1)),
        gaps_(own_.size()),
        sources_{Buffer<uint16_t>(own_.size() + kFew), Buffer<uint16_t>(own_.size() + kFew)},
        starts_(blocks.size() + 1) {
    for (const SortedBlock& block : blocks)
      readers_.emplace_back(block, rate,
                            std::clamp(buffers_size / (3 * blocks.size()), kCacheLine, 512 * kKiB));
  }

  // First, each block in turn claims its rows and leaves the rest to the later blocks. Then, from
  // the last block to the first, each block inserts its rows among those of the later blocks. Only
  // indexes of rows are moved, until the final copy.
  void fill(std::span<Row> out) {
    for (size_t block = 0; block < readers_.size(); ++block) {
      const size_t start = starts_[block];
      const size_t size = readers_[block].take_gaps(out.size() - start, gaps_.data() + start);
      readers_[block].read(own_.span().subspan(start, size));
      starts_[block + 1] = start + size;
    }
    uint16_t* merged = sources_[0].data();
    uint16_t* spare = sources_[1].data();
    if (starts_.back() < out.size()) {
      own_[starts_.back()] = empty_suffix_;
      merged[0] = static_cast<uint16_t>(starts_.back());
    }
    for (size_t block = readers_.size(); block-- > 0; std::swap(merged, spare)) {
      const uint16_t* from = merged;
      uint16_t* to = spare;
      for (size_t at = starts_[block], end = starts_[block + 1]; at < end; ++at) {
        const size_t gap = gaps_[at];
        // A fixed-size copy avoids an unpredictable branch.
        std::memcpy(to, from, kFew * sizeof *to);
        if (gap > kFew) std::memcpy(to, from, gap * sizeof *to);
        from += gap;
        to += gap;
        *to++ = static_cast<uint16_t>(at);
      }
      std::copy_n(from, spare + (out.size() - starts_[block]) - to, to);
    }
    for (size_t at = 0; at < out.size(); ++at) out[at] = own_[merged[at]];
  }

 private:
  static constexpr size_t kFew = 16;

  Row empty_suffix_;
  std::vector<BlockReader> readers_;
  Buffer<Row> own_;
  Buffer<uint16_t> gaps_;
  std::array<Buffer<uint16_t>, 2> sources_;
  std::vector<size_t> starts_;  // of each block's rows in `own_` and `gaps_`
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
              for (size_t at = 0; at < batch.size(); at += kCachedRows)
                merge.fill(batch.subspan(at, std::min(kCachedRows, batch.size() - at)));
              visit(first, batch);
            }
          }};
}

}  // namespace calzone
