#include "src/fm/blocked_bwt.hpp"

#include <algorithm>

namespace calzone {
namespace {

// A stretch of one symbol that goes on with the block before it. Joining the two keeps the size of
// a long run from growing with its length.
bool continues(const uint8_t* previous, const uint8_t* next) {
  constexpr auto kOneSymbol = static_cast<uint8_t>(Form::kOneSymbol);
  return previous[0] == kOneSymbol && next[0] == kOneSymbol &&
         previous[Block::kLettersAt] == next[Block::kLettersAt];
}

}  // namespace

BlockedBwt::BlockedBwt(const Symbols& bwt, const Cutter& cut, const Job& job) {
  const std::vector<Counts> before = count_chunks(bwt, kStretch, job);
  const Counts starts = sorted_starts(before.back());
  std::vector<BlockWriter> stretches(before.size() - 1);
  job.for_chunks("coding blocks", bwt.size, kStretch, [&](uint64_t begin, uint64_t end) {
    Counts next_rows{};
    std::ranges::transform(starts, before[begin / kStretch], next_rows.begin(), std::plus());
    BlockWriter& writer = stretches[begin / kStretch] = {begin, next_rows, bits_for(bwt.size)};
    const std::vector<uint16_t> symbols = bwt.piece(begin, end);
    const auto terminator = std::find(symbols.begin(), symbols.end(), 0);
    if (terminator != symbols.begin()) cut({symbols.begin(), terminator}, writer);
    if (terminator != symbols.end()) {
      writer.write_run(0, 1);
      if (terminator + 1 != symbols.end()) cut({terminator + 1, symbols.end()}, writer);
    }
    writer.bytes().shrink_to_fit();
  });
  join(stretches, bwt.size);
  fill_checkpoints(bwt.size, before.back(), job);
}

void BlockedBwt::join(std::vector<BlockWriter>& stretches, uint64_t rows) {
  uint64_t room = 0;
  for (BlockWriter& stretch : stretches) room += stretch.bytes().size();
  Buffer<uint8_t> bytes(room);
  std::vector<BlockStart> starts;
  uint64_t size = 0;
  for (BlockWriter& stretch : stretches) {
    const std::vector<uint8_t>& coded = stretch.bytes();
    std::span entries = stretch.entries();
    const bool may_join = entries.front().row % (uint64_t{1} << BlockDirectory::kNearBits) != 0;
    if (may_join && continues(&bytes[starts.back().offset], coded.data()))
      entries = entries.subspan(1);
    const uint64_t skipped = entries.empty() ? coded.size() : entries.front().offset;
    for (const auto [row, offset] : entries) starts.push_back({row, size + offset - skipped});
    std::copy(coded.data() + skipped, coded.data() + coded.size(), &bytes[size]);
    size += coded.size() - skipped;
    stretch = {};
  }
  starts.push_back({rows, size});
  directory_ = BlockDirectory(starts);
  bytes.shrink(size);
  bytes_ = Array<uint8_t>(std::move(bytes));
}

void BlockedBwt::fill_checkpoints(uint64_t rows, const Counts& counts, const Job& job) {
  const Counts starts = sorted_starts(counts);
  Buffer<uint16_t> columns(UINT8_MAX + 1);
  std::vector<uint64_t> ends;
  for (uint64_t symbol = 1; symbol < counts.size(); ++symbol) {
    columns[byte_of(symbol)] = counts[symbol] == 0 ? kAbsent : static_cast<uint16_t>(ends.size());
    if (counts[symbol] > 0) ends.push_back(starts[symbol] + counts[symbol]);
  }
  columns_ = Array<uint16_t>(std::move(columns));
  alphabet_ = ends.size();

  // A byte's row at a checkpoint is where its next occurrence leads: within the group, or else as
  // at the next checkpoint. No byte leads to row 0, which therefore stands for "not yet known".
  const uint64_t groups = divide_up(blocks(), kGroup);

  std::vector<uint64_t> table(groups * alphabet_);
  table.insert(table.end(), ends.begin(), ends.end());
  job.for_chunks("coding blocks", blocks(), 64 * kGroup, [&](uint64_t begin, uint64_t end) {
    for (uint64_t index = begin; index < end; ++index) {
      const Block here({bytes_, directory_.offset(index)}, bits_for(rows));
      for (uint64_t letter = 0; letter < here.letters(); ++letter) {
        uint64_t& row = table[index / kGroup * alphabet_ + columns_[here.byte(letter)]];
        if (row == 0) row = here.rows(letter, {}).begin;
      }
    }
  });
  PackedBuilder checkpoints(table.size(), rows);
  for (uint64_t at = table.size(); at-- > 0;) {
    if (table[at] == 0) table[at] = table[at + alphabet_];
    checkpoints.set(at, table[at]);
  }
  checkpoints_ = std::move(checkpoints).finish();
}

}  // namespace calzone
