#include "src/construct/block_sort.hpp"

#include "src/construct/block_merge.hpp"
#include "src/construct/block_order.hpp"
#include "src/construct/bwt.hpp"
#include "src/construct/tail_search.hpp"

namespace calzone {
namespace {

// The memory per text byte, in sixteenths of a byte: the byte, a position and four bits. It allows
// for the re-encoding to add 1/128 to the block.
constexpr uint64_t kMemoryPerByte = 89;
constexpr uint64_t kMemoryScale = 16;
// The renamed block must suit the 32-bit sort.
constexpr uint64_t kMostBlockSize = 2'000'000'000;

uint64_t merge_buffers(uint64_t budget) { return std::clamp(budget / 32, kMiB, 256 * kMiB); }

class BlockSorter {
 public:
  BlockSorter(const TextSource& text, uint64_t rate, const Job& job)
      : text_(text),
        rate_(rate),
        job_(job.quiet()),
        order_(job.workspace().folder),
        spool_(job.workspace().folder) {}

  SortedBlock sort(Range block, const std::function<void(uint64_t steps)>& report) {
    SuffixArray suffixes = sort_block(text_, block, order_, job_);
    SortedBlock sorted = {.positions = block};
    const uint64_t first_row =
        suffixes.visit([](auto all) { return std::ranges::find(all, 0U) - all.begin(); });
    sorted.terminator_at = block.begin == 0 ? first_row - 1 : UINT64_MAX;

    Buffer<uint8_t> bytes(block.size());
    text_.read(block.begin, bytes.span());
    TailSearch search(text_, block, bytes.span(), suffixes, first_row, order_, job_);
    job_.side_by_side([&](const Job&) { sorted.kept = spool_positions(suffixes, block); }, "",
                      [&](const Job&) {
                        if (block.begin > 0)
                          write_order(suffixes, block, first_row, search.whole_tail_row());
                      });
    Bwt bwt(std::move(suffixes), bytes.span(), job_);
    bytes = {};

    spool_.append(bwt.bytes().subspan(1, first_row - 1));
    spool_.byte(block.begin == 0 ? 0 : text_.at(block.begin - 1));
    spool_.append(bwt.bytes().subspan(first_row + 1));
    sorted.symbols = spool_.cut();
    search.run(std::move(bwt), spool_, report);
    sorted.gaps = spool_.cut();
    return sorted;
  }

 private:
  Extent spool_positions(const SuffixArray& suffixes, Range block) {
    if (rate_ == 0) return spool_.cut();
    const ExactDivisor divisor(rate_);
    suffixes.visit([&](auto positions) {
      uint64_t skipped = 0;
      for (const uint64_t position : positions.subspan(1)) {
        if (!divisor.divides(block.begin + position)) {
          ++skipped;
          continue;
        }
        if (rate_ > 1) spool_.number(std::exchange(skipped, 0));
        spool_.word(static_cast<uint32_t>(position));
      }
    });
    return spool_.cut();
  }

  // Appends the block's order bits to those of the tail. They cover the suffixes from the tail
  // itself back to the block's second position.
  void write_order(const SuffixArray& suffixes, Range block, uint64_t first_row,
                   uint64_t tail_row) const {
    Bits greater(block.size());
    greater.set(0, tail_row > first_row);
    suffixes.visit([&](auto positions) {
      for (uint64_t row = first_row + 1; row < positions.size(); ++row) {
        const uint64_t soon = positions[std::min(row + kFetchedAhead, positions.size() - 1)];
        prefetch(&greater.bytes()[(block.size() - soon) / 8]);
        greater.set(block.size() - positions[row], true);
      }
    });
    order_.write(text_.length - block.end, greater.bytes());
  }

  const TextSource& text_;
  uint64_t rate_;
  Job job_;
  OrderBits order_;
  Spool spool_;
};

}  // namespace

uint64_t memory_for_blocks(uint64_t block_size) {
  return divide_up((block_size + 8) * kMemoryPerByte, kMemoryScale);
}

uint64_t largest_block(uint64_t memory) {
  return std::min(memory / kMemoryPerByte * kMemoryScale, kMostBlockSize);
}

uint64_t memory_for_merging(uint64_t budget) {
  return merge_buffers(budget) + SortedRows::kBatch * kMergeMemoryPerRow;
}

SortedRows sort_in_blocks(const TextSource& text, uint64_t rate, uint64_t most_block_size,
                          const Job& job) {
  const uint64_t length = text.length;
  const uint64_t blocks = divide_up(length, most_block_size / 8 * 8);
  const uint64_t size = round_up(divide_up(length, std::max<uint64_t>(blocks, 1)), 8);
  // Sorting a byte takes about as long as this many steps of the search.
  constexpr uint64_t kSortSteps = 2;
  const auto work_before = [&](uint64_t block) {
    return (block * kSortSteps + block * (block - 1) / 2) * size;
  };

  BlockSorter sorter(text, rate, job);
  std::vector<SortedBlock> sorted;
  for (uint64_t end = length; end > 0; end -= std::min(end, size)) {
    const auto report = [&](uint64_t steps) {
      job.report("sorting blocks", work_before(sorted.size()) + steps, work_before(blocks));
    };
    report(0);
    sorted.push_back(sorter.sort({end - std::min(end, size), end},
                                 [&](uint64_t steps) { report(kSortSteps * size + steps); }));
  }
  std::ranges::reverse(sorted);
  const Row empty_suffix(length, length == 0 ? 0 : symbol_of(text.at(length - 1)));
  return merged_rows(std::move(sorted), empty_suffix, rate, merge_buffers(job.workspace().budget));
}

}  // namespace calzone
