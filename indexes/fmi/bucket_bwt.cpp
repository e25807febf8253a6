#include "indexes/fmi/bucket_bwt.hpp"

#include <algorithm>
#include <numeric>

namespace calzone {
namespace {

constexpr uint64_t kDefaultSuperbucketKiB = 128;
constexpr uint64_t kDefaultBucketRows = 2048;

// A superbucket is a whole number of buckets.
uint64_t buckets_in(uint64_t superbucket_kib, uint64_t bucket_rows) {
  return std::max<uint64_t>(superbucket_kib * kKiB / bucket_rows, 1);
}

// Large places and short runs cluster where the context predicts poorly.
int disorder(int place, int run) { return 6 + 3 * place - 2 * run; }

// Appends a pair for each run. `list` must start with a dummy entry, and is left in an unspecified
// order.
template <class Iterator>
void move_to_front(Iterator at, Iterator end, std::span<uint16_t> list, std::vector<Pair>& pairs) {
  while (at != end) {
    const uint16_t symbol = *at;
    const Iterator first = at;
    while (++at != end && *at == symbol) {
    }
    uint64_t place = 0;
    for (uint16_t moved = std::exchange(list[0], symbol); moved != symbol;)
      std::swap(moved, list[++place]);
    pairs.push_back({place, static_cast<uint64_t>(at - first)});
  }
}

}  // namespace

BucketBwt::BucketBwt(const Symbols& bwt, const Build& build)
    : rows_(bwt.size),
      superbucket_kib_(build.options.number(kSuperbucketKiB.name, kDefaultSuperbucketKiB)),
      bucket_rows_(build.options.number(kBucketRows.name, kDefaultBucketRows)),
      buckets_(buckets_in(superbucket_kib_, bucket_rows_)) {
  std::vector<Counts> before = count_chunks(bwt, buckets_ * bucket_rows_, build.job);
  // The row past the last has a bucket too.
  const uint64_t superbuckets = rows_ / (buckets_ * bucket_rows_) + 1;
  before.resize(superbuckets + 1, Counts(before.back()));
  list_letters(before);

  const uint64_t at_once = divide_up(kMiB, buckets_ * bucket_rows_);
  const auto code_chunk = [&](uint64_t chunk, const PairStreams::Sink& sink) {
    for (uint64_t at = chunk * at_once; at < std::min((chunk + 1) * at_once, superbuckets); ++at)
      code_superbucket(bwt, at, sink);
  };
  streams_ = PairStreams(divide_up(superbuckets, at_once), code_chunk, disorder, build.job);
}

void BucketBwt::list_letters(std::span<const Counts> before) {
  std::vector<uint16_t> symbols;

  for (uint16_t symbol = 0; symbol < Symbols::kAlphabet; ++symbol) {
    if (before.back()[symbol] > 0) symbols.push_back(symbol);
  }
  alphabet_ = symbols.size();
  columns_ = Array<uint16_t>(columns_of(before.back()));

  const Counts sorted = sorted_starts(before.back());
  PackedBuilder starts((before.size() - 1) * alphabet_, rows_);
  std::vector<Letter> letters;
  std::vector<uint64_t> first_letters = {0};
  for (uint64_t at = 0; at + 1 < before.size(); ++at) {
    const auto count = [&](uint16_t symbol) { return before[at + 1][symbol] - before[at][symbol]; };
    std::ranges::sort(symbols, {},
                      [&](uint16_t symbol) { return std::pair(~count(symbol), symbol); });
    uint32_t bits = 0;
    for (const uint16_t symbol : symbols) {
      starts.set(at * alphabet_ + columns_[symbol], sorted[symbol] + before[at][symbol]);
      if (count(symbol) == 0) continue;
      const uint32_t width = bits_for(count(symbol));
      letters.push_back({symbol & 511U, width & 31, (bits += width) & 0x3FFFF});
    }
    first_letters.push_back(letters.size());
  }
  starts_ = std::move(starts).finish();
  letters_ = Array<Letter>::copy_of(letters);
  first_letters_ = pack(first_letters);
}

void BucketBwt::code_superbucket(const Symbols& bwt, uint64_t superbucket,
                                 const PairStreams::Sink& sink) const {
  const uint64_t first = superbucket * buckets_ * bucket_rows_;
  const std::vector<uint16_t> symbols =
      bwt.piece(first, std::min(first + buckets_ * bucket_rows_, rows_));
  const auto letters = letters_.slice(
      first_letters_[superbucket], first_letters_[superbucket + 1] - first_letters_[superbucket]);
  std::vector<uint16_t> list(letters.size() + 1);
  std::vector<Pair> pairs;
  Counts counts{};
  const auto code_half = [&](auto from, auto to, Bytes before) {
    list[0] = kAbsentColumn;
    for (size_t at = 0; at < letters.size(); ++at) list[at + 1] = letters[at].symbol;
    pairs.clear();
    move_to_front(from, to, list, pairs);
    sink(pairs, before);
  };

  BitWriter header;
  auto counted = symbols.begin();
  const uint64_t end = std::min((superbucket + 1) * buckets_, rows_ / bucket_rows_ + 1);
  for (uint64_t bucket = superbucket * buckets_; bucket < end; ++bucket) {
    const auto at = [&](uint64_t row) {
      return symbols.begin() + static_cast<ptrdiff_t>(std::min(row, rows_) - first);
    };
    const auto middle = at(middle_of(bucket));
    add_counts({std::exchange(counted, middle), middle}, counts);
    header.clear();
    header.put(0, letters.empty() ? 0 : (8 - letters.back().before % 8) % 8);
    for (size_t letter = letters.size(); letter-- > 0;)
      header.put(counts[letters[letter].symbol], letters[letter].width);
    code_half(std::reverse_iterator(middle), std::reverse_iterator(at(bucket * bucket_rows_)),
              header.bytes());
    code_half(middle, at((bucket + 1) * bucket_rows_), {});
  }
}

// Unlike a Tracer, this keeps the whole move-to-front list.
Counts BucketBwt::rows_from(uint64_t row) const {
  Half half = half_of(row);
  find(half);
  Counts rows{};
  for (uint64_t symbol = 1; symbol < rows.size(); ++symbol) {
    if (columns_[symbol] != kAbsentColumn) rows[symbol] = row_at_start(superbucket(half), symbol);
  }
  const uint64_t first = first_letters_[superbucket(half)];
  const uint64_t letters =
      std::min(first_letters_[superbucket(half) + 1] - first, Symbols::kAlphabet);
  std::array<uint16_t, Symbols::kAlphabet + 1> list{};
  for (uint64_t at = 0; at < letters; ++at) {
    list[at + 1] = static_cast<uint16_t>(letters_[first + at].symbol % Symbols::kAlphabet);
    rows[list[at + 1]] = row_at_middle(half, first + at);
  }
  PairCode::Reader reader = streams_.reader(half.offset);
  for (uint64_t left = half.leads_up() ? row - middle(half) : middle(half) - row; left > 0;) {
    const Pair pair = reader.next();
    uint16_t* const found = &list[std::min<uint64_t>(pair.number, letters)];
    const uint16_t symbol = *found;
    std::copy_backward(list.data(), found, found + 1);
    list[0] = symbol;
    const uint64_t run = std::min<uint64_t>(pair.run, left);
    rows[symbol] += half.leads_up() ? run : -run;
    left -= run;
  }
  return rows;
}

void BucketBwt::extend_all(Rows rows, Extensions& out) const {
  const Counts begins = rows_from(std::min(rows.begin, rows_));
  const Counts ends = rows_from(std::min(rows.end, rows_));
  for (uint64_t symbol = 1; symbol < begins.size(); ++symbol)
    out.add(byte_of(symbol), {begins[symbol], ends[symbol]});
}

void BucketBwt::fields(Fields& field) {
  field("rows", rows_);
  field("superbucket_kib", superbucket_kib_);
  field("bucket_rows", bucket_rows_);
  field.require(rows_ <= kMaxTextLength + 1, "rows");
  field.require(bucket_rows_ >= kBucketRows.least && bucket_rows_ <= kBucketRows.most,
                "bucket_rows");
  if (field.loading()) buckets_ = buckets_in(superbucket_kib_, bucket_rows_);
  field("alphabet", alphabet_);
  field("columns", columns_);
  field("starts", starts_);
  field("first_letters", first_letters_);
  field("letters", letters_);
  field("buckets", streams_);
}

}  // namespace calzone
