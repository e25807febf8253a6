// The BWT as stored in the first FM-index (Ferragina and Manzini, 2000). Buckets are compressed
// with move-to-front, run-length coding and a prefix code. Superbuckets store the symbol counts.
//
// A bucket stores the counts at its middle. Each half of the bucket is a stream that starts at the
// middle and runs outwards. A stream has one pair for each run: the symbol's place in the
// move-to-front list, and the run's length. The list starts as a dummy entry followed by the
// superbucket's letters, so no place is 0. A reader that needs only one letter tracks that letter's
// place, and does not maintain the list.
#pragma once

#include <string>

#include "src/base/strings.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/fm/representation.hpp"
#include "src/succinct/pair_streams.hpp"

namespace calzone {

class BucketBwt {
 public:
  static constexpr double kStepCost = 1000;
  static constexpr Offers kOffers = {.walks_in_groups = true};
  static constexpr OptionSpec kSuperbucketKiB = number_option("-B", 1, 16384);
  static constexpr OptionSpec kBucketRows = number_option("-b", 32, 16384);
  static constexpr Pace kPace = kBlockPace;

  // The half of a bucket that holds a row. A step takes two advances: one finds it, one reads it.
  struct Half {
    uint64_t stream;  // even for the half that leads down
    uint64_t offset;
    bool found;

    bool leads_up() const { return stream % 2 != 0; }
  };

  struct Walk {
    uint64_t row;
    uint64_t symbol;
    Half half;
  };

  struct Search {
    Rows rows;
    uint64_t symbol;
    std::array<Half, 2> halves;
  };

  BucketBwt() = default;
  BucketBwt(const Symbols& bwt, const Build& build);

  Rows extend(Rows rows, uint8_t byte) const { return search_in_steps(*this, rows, byte); }

  void extend_all(Rows rows, Extensions& out) const;

  Search begin_search(Rows rows, uint8_t byte) const {
    rows = {std::min(rows.begin, rows_), std::min(rows.end, rows_)};
    return {rows, symbol_of(byte), {half_of(rows.begin), half_of(rows.end)}};
  }

  void prefetch(const Search& search) const {
    prefetch(search.halves[0]);
    if (search.halves[1].stream != search.halves[0].stream) prefetch(search.halves[1]);
  }

  bool advance(Search& search) const {
    auto& [rows, symbol, halves] = search;
    if (!halves[0].found) {
      for (Half& half : halves) find(half);
      return false;
    }
    if (columns_[symbol] == kAbsentColumn || rows.empty()) {
      rows = {};
    } else if (halves[0].stream != halves[1].stream) {
      rows = {Tracer(*this, halves[0], symbol).row_at(rows.begin),
              Tracer(*this, halves[1], symbol).row_at(rows.end)};
    } else {
      Tracer tracer(*this, halves[0], symbol);
      for (uint64_t* const row : halves[0].leads_up() ? std::array{&rows.begin, &rows.end}
                                                      : std::array{&rows.end, &rows.begin})
        *row = tracer.row_at(*row);
    }
    return true;
  }

  Rows rows_of(const Search& search) const { return search.rows; }

  Walk begin_walk(uint64_t row) const {
    row = std::min(row, rows_);
    return {row, 0, half_of(row)};
  }

  void prefetch(const Walk& walk) const { prefetch(walk.half); }
  bool advance(Walk& walk) const { return advance_group(walk, 1) > 0; }

  // Decodes the stream up to the row. It then traces that run's letter back to its place in the
  // initial move-to-front list.
  uint64_t advance_group(Walk& walk, uint64_t rows) const {
    if (!walk.half.found) {
      find(walk.half);
      return 0;
    }
    const Half half = walk.half;
    const uint64_t depth = half.leads_up() ? walk.row - middle(half) + 1 : middle(half) - walk.row;
    struct Run {
      uint16_t place;
      uint16_t length;
    };
    std::array<Run, kBucketRows.most / 2> runs;
    size_t read = 0;
    uint64_t passed = 0;
    PairCode::Reader reader = streams_.reader(half.offset);
    do {
      const Pair pair = reader.next();
      runs[read++] = {static_cast<uint16_t>(pair.number), static_cast<uint16_t>(pair.run)};
      passed += pair.run;
    } while (passed < depth);

    const uint64_t beyond = passed - depth;
    const uint64_t together = half.leads_up() ? beyond + 1 : runs[read - 1].length - beyond;
    uint64_t place = 0;
    uint64_t seen = -beyond;
    while (read-- > 0) {
      const uint64_t in_front = -static_cast<uint64_t>(place == 0);
      seen += runs[read].length & in_front;
      place += ((runs[read].place + 1) & in_front) - (place <= runs[read].place ? 1 : 0);
    }
    const uint64_t letter = first_letters_[superbucket(half)] + place - 1;
    const uint64_t row = row_at_middle(half, letter);
    walk = begin_walk(half.leads_up() ? row + seen - 1 : row - seen);
    walk.symbol = letters_[letter].symbol;
    return std::clamp<uint64_t>(together, 1, rows);
  }

  bool is_guarded() const { return starts_.is_guarded(); }

  uint64_t row_of(const Walk& walk) const { return walk.row; }
  uint64_t symbol_read(const Walk& walk) const { return walk.symbol; }

  std::string options() const { return concat(" -B ", superbucket_kib_, " -b ", bucket_rows_); }

  void fields(Fields& field);

 private:
  // A symbol that a superbucket has. Its count lies `before` bits before a bucket's first stream.
  struct Letter {
    uint32_t symbol : 9;
    uint32_t width : 5;
    uint32_t before : 18;
  };

  // Counts one symbol along a stream.
  class Tracer {
   public:
    Tracer(const BucketBwt& bwt, Half half, uint64_t symbol)
        : reader_(bwt.streams_.reader(half.offset)),
          middle_(bwt.middle(half)),
          leads_up_(half.leads_up()) {
      const uint64_t superbucket = bwt.superbucket(half);
      const uint64_t first = bwt.first_letters_[superbucket];
      Room room;
      const auto letters = bwt.letters_.view(
          first, std::min(bwt.first_letters_[superbucket + 1] - first, Symbols::kAlphabet), room);
      const uint64_t index =
          std::ranges::find(letters, symbol,
                            [](Letter letter) { return uint64_t{letter.symbol}; }) -
          letters.begin();
      place_ = index + 1;
      // A symbol that the superbucket lacks needs no reading.
      passed_ = index < letters.size() ? 0 : UINT64_MAX;
      base_ = index < letters.size() ? bwt.row_at_middle(half, first + index)
                                     : bwt.row_at_start(superbucket, symbol);
    }

    // Returns the LF mapping of the symbol at a row. Successive rows must move away from the
    // middle.
    uint64_t row_at(uint64_t row) {
      const uint64_t depth = leads_up_ ? row - middle_ : middle_ - row;
      while (passed_ < depth) {
        const auto [place, run] = reader_.next();
        const uint64_t moves = -static_cast<uint64_t>(place == place_);
        place_ = (place_ + (place > place_ ? 1 : 0)) & ~moves;
        seen_ += run & moves;
        passed_ += run;
      }
      const uint64_t seen = seen_ - (place_ == 0 ? passed_ - depth : 0);
      return leads_up_ ? base_ + seen : base_ - seen;
    }

   private:
    PairCode::Reader reader_;
    uint64_t middle_;
    bool leads_up_;
    uint64_t base_;
    uint64_t place_;
    uint64_t passed_;
    uint64_t seen_ = 0;
  };

  // Returns the LF mapping of every symbol at a row.
  Counts rows_from(uint64_t row) const;

  void list_letters(std::span<const Counts> before);
  void code_superbucket(const Symbols& bwt, uint64_t superbucket,
                        const PairStreams::Sink& sink) const;

  uint64_t middle_of(uint64_t bucket) const {
    return std::min(bucket * bucket_rows_ + bucket_rows_ / 2, rows_);
  }
  uint64_t middle(Half half) const { return middle_of(half.stream / 2); }
  uint64_t superbucket(Half half) const { return half.stream / 2 / buckets_; }

  Half half_of(uint64_t row) const {
    const uint64_t bucket = row / bucket_rows_;
    return {2 * bucket + (row >= middle_of(bucket) ? 1 : 0), 0, false};
  }

  void find(Half& half) const { half = {half.stream, streams_.offset(half.stream), true}; }

  void prefetch(Half half) const {
    if (!half.found) {
      streams_.prefetch_offset(half.stream);
      first_letters_.prefetch(superbucket(half));
      return;
    }
    for (uint64_t line = 0; line < 4; ++line)
      streams_.bytes().prefetch(half.offset + line * kCacheLine);
    streams_.bytes().prefetch(streams_.offset(half.stream & ~uint64_t{1}) - 8);
    letters_.prefetch(first_letters_[superbucket(half)]);
  }

  uint64_t row_at_start(uint64_t superbucket, uint64_t symbol) const {
    return starts_[superbucket * alphabet_ + columns_[symbol]];
  }

  uint64_t row_at_middle(Half half, uint64_t index) const {
    const Letter letter = letters_[index];
    const uint64_t bit = 8 * streams_.offset(half.stream & ~uint64_t{1}) - letter.before;
    return row_at_start(superbucket(half), letter.symbol) +
           BitReader(streams_.bytes(), bit).peek(letter.width);
  }

  uint64_t rows_ = 0;
  uint64_t superbucket_kib_ = 0;
  uint64_t bucket_rows_ = 0;
  uint64_t buckets_ = 0;     // in a superbucket
  uint64_t alphabet_ = 0;    // the symbols that occur
  Array<uint16_t> columns_;  // each one's number among them, or kAbsentColumn
  Packed starts_;            // each symbol's LF mapping at the start of each superbucket
  Packed first_letters_;
  Array<Letter> letters_;  // of each superbucket, the most frequent first
  PairStreams streams_;
};

}  // namespace calzone
