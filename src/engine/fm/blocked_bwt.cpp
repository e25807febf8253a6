#include "src/engine/fm/blocked_bwt.hpp"

#include <algorithm>

#include "src/file/collector.hpp"

namespace calzone {
namespace {

// The byte of a block of one symbol.
std::optional<uint8_t> only_byte(const uint8_t* block) {
  if (block[0] != static_cast<uint8_t>(Form::kOneSymbol)) return std::nullopt;
  return block[Block::kLettersAt];
}

// Puts stretches end to end.
class Joiner {
 public:
  explicit Joiner(const Workspace& workspace)
      : bytes_("the index", workspace.spare, workspace.folder) {}

  void add(BlockWriter stretch) {
    const std::vector<BlockStart> entries = stretch.entries();
    const std::vector<uint8_t> coded = stretch.take_bytes();
    // A single-symbol block is merged with the previous block if that has the same symbol. The size
    // of a long run then does not grow with its length.
    const bool joins = last_byte_ && last_byte_ == only_byte(coded.data()) &&
                       entries.front().row % (uint64_t{1} << BlockDirectory::kNearBits) != 0;
    const auto kept = std::span(entries).subspan(joins ? 1 : 0);
    const uint64_t skipped = kept.empty() ? coded.size() : kept.front().offset;
    for (const auto [row, offset] : kept)
      starts_.push_back({row, bytes_.size() + offset - skipped});
    bytes_.append(Bytes(coded).subspan(skipped));
    last_byte_ = only_byte(&coded[entries.back().offset]);
  }

  BlockDirectory directory(uint64_t rows) {
    starts_.push_back({rows, bytes_.size()});
    return BlockDirectory(std::exchange(starts_, {}));
  }

  Collector& bytes() { return bytes_; }

 private:
  Collector bytes_;
  std::vector<BlockStart> starts_;
  std::optional<uint8_t> last_byte_;
};

}  // namespace

BlockedBwt::BlockedBwt(const Symbols& bwt, const Cutter& cut, const Job& job) {
  const std::vector<Counts> before = count_chunks(bwt, kStretch, job);
  code_blocks(bwt, before, cut, job);
  fill_checkpoints(bwt.size, before.back(), job);
}

void BlockedBwt::code_blocks(const Symbols& bwt, const std::vector<Counts>& before,
                             const Cutter& cut, const Job& job) {
  const Counts starts = sorted_starts(before.back());
  const auto code_stretch = [&](uint64_t stretch) {
    const uint64_t begin = stretch * kStretch;
    Counts next_rows{};
    std::ranges::transform(starts, before[stretch], next_rows.begin(), std::plus());
    BlockWriter writer(begin, next_rows, bits_for(bwt.size), job.cpu());
    const std::vector<uint16_t> symbols = bwt.piece(begin, std::min(bwt.size, begin + kStretch));
    const auto terminator = std::find(symbols.begin(), symbols.end(), 0);
    if (terminator != symbols.begin()) cut({symbols.begin(), terminator}, writer);
    if (terminator != symbols.end()) {
      writer.write_run(0, 1);
      if (terminator + 1 != symbols.end()) cut({terminator + 1, symbols.end()}, writer);
    }
    return writer;
  };

  Joiner joiner(job.workspace());
  const uint64_t stretches = before.size() - 1;
  // More at once keep the threads busier, and fewer take less memory.
  const uint64_t at_once = uint64_t{job.threads()} * (job.workspace().is_bounded() ? 1 : 8);
  for (uint64_t first = 0; first < stretches; first += at_once) {
    job.report("coding blocks", first, stretches);
    std::vector<BlockWriter> coded(std::min(at_once, stretches - first));
    job.quiet().for_chunks("coding blocks", coded.size(), 1, [&](uint64_t at, uint64_t /*end*/) {
      coded[at] = code_stretch(first + at);
    });
    for (BlockWriter& stretch : coded) joiner.add(std::move(stretch));
  }
  directory_ = joiner.directory(bwt.size);
  bytes_ = Array<uint8_t>(std::move(joiner.bytes()).section(spooled_));
}

void BlockedBwt::release_pages_periodically() const {
  // A step maps at most a few hundred KiB.
  constexpr uint64_t kSteps = 16;
  thread_local uint64_t steps = 0;
  if (++steps % kSteps == 0) spooled_.release_pages();
}

void BlockedBwt::fill_checkpoints(uint64_t rows, const Counts& counts, const Job& job) {
  const Counts starts = sorted_starts(counts);

  std::vector<uint64_t> ends;
  for (uint64_t symbol = 1; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) ends.push_back(starts[symbol] + counts[symbol]);
  }
  columns_ = Array<uint16_t>(columns_of(std::span(counts).subspan(1)));
  alphabet_ = ends.size();

  // A checkpoint stores, for each byte, the LF mapping of its next occurrence. If the group has no
  // occurrence, the value is copied from the next checkpoint. No byte maps to row 0, so 0 means
  // "not yet known".
  const uint64_t groups = divide_up(blocks(), kGroup);

  const Buffer<uint64_t> table((groups + 1) * alphabet_);
  std::ranges::copy(ends, &table[groups * alphabet_]);
  job.for_chunks("coding blocks", blocks(), 4 * kGroup, [&](uint64_t begin, uint64_t end) {
    for (uint64_t index = begin; index < end; ++index) {
      const Block here({bytes_, directory_.offset(index)}, bits_for(rows));
      for (uint64_t letter = 0; letter < here.letters(); ++letter) {
        uint64_t& row = table[index / kGroup * alphabet_ + columns_[here.byte(letter)]];
        if (row == 0) row = here.rows(letter, {}).begin;
      }
    }
    spooled_.release_pages();
  });
  PackedBuilder checkpoints(table.size(), rows);
  for (uint64_t at = table.size(); at-- > 0;) {
    if (table[at] == 0) table[at] = table[at + alphabet_];
    checkpoints.set(at, table[at]);
  }
  checkpoints_ = std::move(checkpoints).finish();
}

}  // namespace calzone
