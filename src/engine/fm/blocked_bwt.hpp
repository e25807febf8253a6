// A BWT that is cut into independently coded blocks (src/succinct/blocks). The backend chooses the
// boundaries and the form of each block.
//
// A small directory finds a row's block, and an LF step reads only that block. If a block lacks the
// byte being searched for, the search reads the headers of the neighbouring blocks, up to the
// nearest checkpoint. A checkpoint stores the LF mapping of every byte, once every kGroup blocks.
#pragma once

#include <functional>

#include "src/engine/backend.hpp"
#include "src/engine/fm/representation.hpp"
#include "src/file/spool.hpp"
#include "src/succinct/blocks/block.hpp"
#include "src/succinct/blocks/block_writer.hpp"

namespace calzone {

class BlockedBwt {
 public:
  static constexpr double kStepCost = 60;
  static constexpr Offers kOffers = {
      .walks_in_groups = true, .steps_many = true, .prepares_steps = true, .releases_pages = true};

  // Writes blocks for all the symbols given, none of which is the terminator. It is called from
  // many threads, for stretches of at most kStretch rows.
  using Cutter = std::function<void(std::span<const uint16_t> symbols, BlockWriter& writer)>;
  static constexpr uint64_t kStretch = uint64_t{1} << 20;

  // A step finds the first candidate for `place.block` in the row's bucket, finds the block among
  // the entries, and reads the block. `advance` takes the last stage with the next step's first.
  struct Walk {
    enum Stage : uint8_t { kAtBucket, kAtEntry, kAtBlock };

    uint64_t row;
    BlockDirectory::Found place;
    uint64_t symbol;
    Stage stage;
  };

  BlockedBwt() = default;
  BlockedBwt(const Symbols& bwt, const Cutter& cut, const Job& job);

  // Under a memory budget, the blocks are written to a scratch file unless there is spare memory.
  // The parts that stay in memory are largest with one block per 128 rows and all byte values in
  // use.
  static MemoryNeed memory_needed(const Build& build) {
    const uint64_t length = build.basics.length;
    return {.shared = length / 2,
            .per_thread = 12 * std::min(length, kStretch),
            .extra_if_in_memory = 2 * length};
  }

  // Bounds the resident memory of a build that reads blocks from a scratch file at random. Call
  // this before each step.
  void release_pages_periodically() const;

  Rows extend(Rows rows, uint8_t byte) const {
    if (rows.empty()) return {};
    const auto place = find(rows.begin);
    prefetch_block(place, rows.begin);
    return extend(place, rows, byte);
  }

  void extend_all(Rows rows, Extensions& out) const {
    const auto first = find(rows.begin);
    prefetch_block(first, rows.begin);
    if (rows.end > first.rows.end) return all_across_blocks(first, rows, out);
    Room room;
    const Block here = block_at(first, room);
    Range offsets = {rows.begin - first.rows.begin, rows.end - first.rows.begin};
    if (offsets.size() >= here.letters()) {
      for (uint64_t letter = 0; letter < here.letters(); ++letter)
        out.add(here.byte(letter), here.rows(letter, offsets));
      return;
    }
    for (; !offsets.empty(); ++offsets.begin) {
      const Block::Step step = here.step(offsets.begin, 1);
      out.add_next(byte_of(step.symbol), {step.row, step.row + 1});
    }
  }

  // These two process all lanes in stages, and prefetch only the cache lines that each lane will
  // read.
  void extend_many(std::span<Rows> rows, const uint8_t* bytes) const;
  void step_many(std::span<uint64_t> words) const;

  Walk begin_walk(uint64_t row) const {
    Walk walk;
    walk.row = row;
    walk.symbol = 0;
    aim(walk);
    return walk;
  }

  bool advance(Walk& walk) const { return advance_group(walk, 1) > 0; }

  void prepare(Walk& walk) const {
    if (walk.stage == Walk::kAtBucket) {
      aim(walk);
      directory_.prefetch(walk.place.block);
    } else if (walk.stage == Walk::kAtEntry) {
      arrive(walk);
      prefetch_block(walk.place, walk.row);
    }
  }
  void complete(Walk& walk) const {
    while (walk.stage != Walk::kAtBlock) [[unlikely]] prepare(walk);
    read_block(walk, 1);
    directory_.prefetch_bucket(walk.row);
  }

  [[gnu::always_inline]] uint64_t advance_group(Walk& walk, uint64_t rows) const {
    if (walk.stage == Walk::kAtEntry) {
      arrive(walk);
      return 0;
    }
    const uint64_t same = read_block(walk, rows);
    aim(walk);
    return same;
  }

  uint64_t row_of(const Walk& walk) const { return walk.row; }
  uint64_t symbol_read(const Walk& walk) const { return walk.symbol; }

  void prefetch(const Walk& step) const {
    if (step.stage == Walk::kAtBlock) return prefetch_block(step.place, step.row);
    directory_.prefetch(step.place.block);
  }

  bool is_guarded() const { return bytes_.is_guarded(); }

  uint64_t blocks() const { return directory_.blocks(); }
  // A block is valid as long as `room`.
  Block block(uint64_t index, Room& room) const {
    return {{bytes_, directory_.offset(index), [&] { return directory_.offset(index + 1); }, room},
            row_bits()};
  }

  void fields(Fields& field) {
    field("directory", directory_);
    field("blocks", bytes_, spooled_.extent());
    field("alphabet", alphabet_);
    field("columns", columns_);
    field("checkpoints", checkpoints_);
  }

 private:
  class ManySteps;
  class ManyRanks;

  static constexpr uint64_t kGroup = 64;
  // Only this much of a longer block is prefetched.
  static constexpr uint64_t kMostPrefetched = 23 * kCacheLine;

  void code_blocks(const Symbols& bwt, const std::vector<Counts>& before, const Cutter& cut,
                   const Job& job);

  void fill_checkpoints(uint64_t rows, const Counts& counts, const Job& job);

  void ask_blocks(std::span<const uint64_t> rows) const;
  void step_guarded(std::span<uint64_t> words) const;
  void extend_guarded(std::span<Rows> rows, const uint8_t* bytes) const;

  unsigned row_bits() const { return checkpoints_.width(); }
  Block block_at(const BlockDirectory::Found& place, Room& room) const {
    return {{bytes_, place.bytes.begin, [&] { return place.bytes.end; }, room}, row_bits()};
  }
  BlockDirectory::Found find(uint64_t row) const {
    return directory_.find(row, directory_.first_candidate(row));
  }

  [[gnu::always_inline]] uint64_t read_block(Walk& walk, uint64_t rows) const {
    Room room;
    const Block::Step step =
        block_at(walk.place, room)
            .step(walk.row - walk.place.rows.begin,
                  rows == 1 ? 1 : std::min(rows, walk.place.rows.end - walk.row));
    walk.row = step.row;
    walk.symbol = step.symbol;
    walk.stage = Walk::kAtBucket;
    return rows == 1 ? 1 : std::max<uint64_t>(step.same, 1);
  }

  void aim(Walk& step) const {
    step.place.block = directory_.first_candidate(step.row);
    step.stage = Walk::kAtEntry;
  }
  void arrive(Walk& step) const {
    step.place = directory_.find(step.row, step.place.block);
    step.stage = Walk::kAtBlock;
  }

  // Each iteration prefetches several cache lines, so that the number of iterations is easier to
  // predict.
  void prefetch_block(const BlockDirectory::Found& place, uint64_t row) const {
    if (is_guarded()) [[unlikely]]
      return bytes_.ask(place.bytes.begin, place.bytes.size());
    const uint64_t last = std::min(place.bytes.end, place.bytes.begin + kMostPrefetched) - 1;
    // In a longer block of DNA, the row's digit is about here.
    const uint64_t digit = place.bytes.begin + kCacheLine + (row - place.rows.begin) * 9 / 32;
    bytes_.prefetch_direct(std::min(digit, place.bytes.end - 1));
    uint64_t at = place.bytes.begin & ~(kCacheLine - 1);
    do {
      for (int line = 0; line < 8; ++line, at += kCacheLine)
        bytes_.prefetch_direct(std::min(at, last));
    } while (at <= last && at - place.bytes.begin < kMostPrefetched);
  }

  Rows extend(const BlockDirectory::Found& first, Rows rows, uint8_t byte) const {
    if (rows.end > first.rows.end) return across_blocks(first, rows, byte);
    Room room;
    const Block here = block_at(first, room);
    const Range offsets = {rows.begin - first.rows.begin, rows.end - first.rows.begin};
    if (rows.size() == 1) {
      const Block::Step step = here.step(offsets.begin, 1);
      return {step.row, step.row + (step.symbol == symbol_of(byte) ? 1 : 0)};
    }
    const auto letter = here.letter_of(byte);
    return letter ? here.rows(*letter, offsets) : Rows{};
  }

  Rows across_blocks(const BlockDirectory::Found& first, Rows rows, uint8_t byte) const {
    const uint64_t column = columns_[byte];
    if (column == kAbsentColumn) return {};
    const std::array places = {first, find(rows.end - 1)};
    prefetch_block(places[1], rows.end - 1);
    std::array ends = {rows.begin, rows.end};
    // Each end moves inwards to a block that has the byte, or to a checkpoint.
    for (uint64_t side = 0; side < 2; ++side) {
      uint64_t index = places[side].block;
      uint64_t offset = ends[side] - places[side].rows.begin;
      std::optional<uint64_t> letter;
      Room room;
      Block here;
      while (!(letter = (here = block(index, room)).letter_of(byte)) &&
             (index + side) % kGroup != 0) {
        if (index == places[1 - side].block) return {};
        index += side == 0 ? 1 : -1;
        offset = side == 0 ? 0 : directory_.rows_in(index);
      }
      ends[side] = letter ? here.rows(*letter, {offset, offset}).begin
                          : checkpoints_[(index + side) / kGroup * alphabet_ + column];
    }
    return {ends[0], ends[1]};
  }

  // As across_blocks, but each block is read once for all its bytes.
  void all_across_blocks(const BlockDirectory::Found& first, Rows rows, Extensions& out) const {
    const std::array places = {first, find(rows.end - 1)};
    prefetch_block(places[1], rows.end - 1);
    // No byte leads to row 0, which therefore stands for "not known".
    std::array<std::array<uint64_t, UINT8_MAX + 1>, 2> ends{};
    for (uint64_t side = 0; side < 2; ++side) {
      uint64_t index = places[side].block;
      uint64_t offset = (side == 0 ? rows.begin : rows.end) - places[side].rows.begin;
      for (uint64_t known = 0; known < alphabet_;) {
        Room room;
        const Block here = block(index, room);
        for (uint64_t letter = 0; letter < here.letters(); ++letter) {
          uint64_t& end = ends[side][here.byte(letter)];
          known += end == 0 ? 1 : 0;
          if (end == 0) end = here.rows(letter, {offset, offset}).begin;
        }
        if (index == places[1 - side].block) break;
        if ((index + 1 - side) % kGroup == 0) {
          for (size_t byte = 0; byte <= UINT8_MAX; ++byte) {
            if (ends[side][byte] == 0 && columns_[byte] != kAbsentColumn)
              ends[side][byte] =
                  checkpoints_[(index + 1 - side) / kGroup * alphabet_ + columns_[byte]];
          }
          break;
        }
        index += side == 0 ? 1 : -1;
        offset = side == 0 ? 0 : directory_.rows_in(index);
      }
    }
    for (size_t byte = 0; byte <= UINT8_MAX; ++byte) {
      if (ends[0][byte] != 0) out.add(static_cast<uint8_t>(byte), {ends[0][byte], ends[1][byte]});
    }
  }

  BlockDirectory directory_;
  Array<uint8_t> bytes_;
  uint64_t alphabet_ = 0;    // the bytes that occur
  Array<uint16_t> columns_;  // each one's number among them, or kAbsentColumn
  Packed checkpoints_;
  CpuLevel cpu_ = chosen_cpu_level();
  MappedExtent spooled_;  // the bytes, if they are in a scratch file
};

}  // namespace calzone
