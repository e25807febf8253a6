#include "indexes/gn/paged_positions.hpp"

namespace calzone {
namespace {

// Decoding begins at the start of a piece, so longer pieces would slow down random access.
constexpr uint64_t kRowsPerPiece = 512;
// Enough bytes for a position and any one token.
constexpr uint64_t kLeastRoom = 16;
// Tokens from here up are stretches of one row and more.
constexpr unsigned kFirstStretch = UINT8_MAX + 1 - Dictionary::kLongestMatch;

// A magnitude is a number's length and its highest three bits.
constexpr unsigned low_bits_of(unsigned magnitude) { return magnitude < 8 ? 0 : magnitude / 4 - 1; }
constexpr unsigned magnitude_of(uint64_t number) {
  const unsigned low = std::max(bits_for(number), 3U) - 3;
  return 4 * low + static_cast<unsigned>(number >> low);
}
constexpr uint64_t least_of(unsigned magnitude) {
  return uint64_t{magnitude - 4 * low_bits_of(magnitude)} << low_bits_of(magnitude);
}

// Differences near 0 on either side become small numbers.
uint64_t folded(uint64_t difference, uint64_t rows) {
  return 2 * difference < rows ? 2 * difference : 2 * (rows - difference) - 1;
}
uint64_t unfolded(uint64_t number, uint64_t rows) {
  return number % 2 == 0 ? number / 2 : rows - (number + 1) / 2;
}

}  // namespace

std::span<const uint64_t> Differences::of(std::span<const Row> batch) {
  values_.resize(batch.size());
  for (size_t at = 0; at < batch.size(); ++at) {
    const uint64_t position = batch[at].position();
    values_[at] = position - previous_ + (rows_ & -static_cast<uint64_t>(position < previous_));
    previous_ = position;
  }
  return values_;
}

class PagedPositions::Writer {
 public:
  Writer(const PagedPositions& shape, uint64_t page_size, const std::string& folder)
      : rows_(shape.rows_),
        place_bits_(static_cast<unsigned>(shape.place_bits_)),
        pages_(PagesOf::kPositions, page_size, 0, folder) {}

  void add(std::span<const Row> batch, std::span<const uint64_t> differences,
           std::span<const Dictionary::Match> matches) {
    tokens_.clear();
    tokens_.reserve(batch.size());
    size_t next = 0;
    const auto add_differences = [&](size_t end) {
      for (; next < end; ++next) {
        const uint64_t number = folded(differences[next], rows_);
        const unsigned magnitude = magnitude_of(number);
        tokens_.push_back((number - least_of(magnitude)) << 8 | magnitude);
      }
    };
    for (const Dictionary::Match& match : matches) {
      if (!pays(differences.subspan(match.at, match.length))) continue;
      add_differences(match.at);
      tokens_.push_back(match.start << 8 | (kFirstStretch + match.length - 1));
      next += match.length;
    }
    add_differences(batch.size());

    std::array<uint64_t, UINT8_MAX + 1> counts{};
    for (const uint64_t token : tokens_) ++counts[token % counts.size()];
    write_tokens(batch, codes_.add(counts));
  }

  void finish(PagedPositions& positions) && {
    positions.codes_ = codes_.finish();
    positions.pages_ = std::move(pages_).finish();
  }

 private:
  bool pays(std::span<const uint64_t> stretch) const {
    constexpr unsigned kTokenBits = 3;
    uint64_t bits = 0;
    for (size_t at = 0; at < stretch.size() && bits <= place_bits_ + 2 * kTokenBits; ++at)
      bits += bits_for(folded(stretch[at], rows_)) + kTokenBits - 1;
    return bits > place_bits_ + 2 * kTokenBits;
  }

  void write_tokens(std::span<const Row> batch, const PrefixCodes::Words& words) {
    BitWriter out;
    for (size_t next = 0, row = 0; next < tokens_.size();) {
      if (pages_.room() < kLeastRoom) pages_.begin_page();
      out.clear();
      out.put(previous_, bits_for(rows_ - 1));
      const uint64_t most_bits = 8 * pages_.room();
      const size_t first_row = row;
      for (; next < tokens_.size() && row < first_row + kRowsPerPiece; ++next) {
        const auto token = static_cast<uint8_t>(tokens_[next]);
        const unsigned bits = token >= kFirstStretch ? place_bits_ : low_bits_of(token);
        if (out.size() + words[token].length + bits > most_bits) break;
        out.put(uint64_t{words[token].bits} << bits | tokens_[next] >> 8,
                words[token].length + bits);
        row += token >= kFirstStretch ? token - kFirstStretch + 1 : 1;
      }
      pages_.add(out.bytes(), row - first_row);
      previous_ = batch[row - 1].position();
    }
  }

  uint64_t rows_;
  unsigned place_bits_;
  Pages::Writer pages_;
  PrefixCodes::Builder codes_;
  std::vector<uint64_t> tokens_;  // the low byte is the token, and the rest is its extra bits
  uint64_t previous_ = 0;
};

PagedPositions::PagedPositions(const SortedRows& rows, const PairCounts& counts, uint64_t capacity,
                               uint64_t page_size, const Job& job)
    : rows_(rows.size), place_bits_(bits_for(capacity)) {
  Dictionary dictionary(counts, capacity, rows_);
  Differences differences(rows_);
  Writer writer(*this, page_size, job.workspace().folder);
  rows.scan("coding positions", job, [&](uint64_t /*first_row*/, std::span<const Row> batch) {
    const auto values = differences.of(batch);
    writer.add(batch, values, dictionary.parse(values, job.quiet()));
  });
  dictionary_ = std::move(dictionary).finish();
  std::move(writer).finish(*this);
}

// Decodes all the tokens first, so that the prefetches of their dictionary stretches overlap.
void PagedPositions::decode(const Page& page, const Pages::Piece& piece, Range wanted,
                            uint64_t* out) const {
  struct Stretch {
    uint64_t at;
    uint64_t place;
    uint64_t length;
  };
  constexpr uint64_t kMostRows = kRowsPerPiece + Dictionary::kLongestMatch;
  std::array<uint64_t, kMostRows + Dictionary::kLongestMatch> values;
  std::array<Stretch, kMostRows> stretches;
  const uint64_t rows = wanted.end - piece.units.begin;
  if (rows > kMostRows) fail_damaged();

  BitReader in(page, 8 * piece.bytes.begin);
  uint64_t position = in.get(bits_for(rows_ - 1));
  size_t listed = 0;
  for (uint64_t at = 0; at < rows;) {
    const unsigned token = codes_.decode(piece.units.begin / SortedRows::kBatch, in);
    const bool is_stretch = token >= kFirstStretch;
    const uint64_t bits =
        in.get(is_stretch ? static_cast<unsigned>(place_bits_) : low_bits_of(token));
    const uint64_t length = is_stretch ? token - kFirstStretch + 1 : 1;
    values[at] = unfolded(least_of(token % kFirstStretch) + bits, rows_);
    stretches[listed] = {at, bits, length};
    listed += is_stretch ? 1 : 0;
    at += length;
  }
  for (const Stretch& one : std::span(stretches).first(listed)) dictionary_.prefetch(one.place);
  for (const Stretch& one : std::span(stretches).first(listed))
    dictionary_.copy(one.place, std::span(values).subspan(one.at, one.length));

  for (uint64_t& value : std::span(values).first(rows)) {
    position += value;
    value = position = std::min(position, position - rows_);
  }
  std::copy(&values[rows - wanted.size()], &values[rows], out);
}

void PagedPositions::copy(Pages::Reader& reader, uint64_t first, std::span<uint64_t> out) const {
  const Range all = {first, first + out.size()};
  if (all.end > rows_) fail_damaged();
  reader.for_each_page({&all, 1}, [&](size_t /*range*/, const Page& page, uint64_t number) {
    pages_.for_each_piece(page, number, all.end, [&](const Pages::Piece& piece) {
      const Range wanted = overlap(all, piece.units);
      if (!wanted.empty()) decode(page, piece, wanted, &out[wanted.begin - first]);
    });
  });
}

void PagedPositions::fields(Fields& field) {
  field.needed_for(Use::kLocate);
  field("rows", rows_);
  field("place_bits", place_bits_);
  field("dictionary", dictionary_);
  field("codes", codes_);
  pages_.fields(field);
  field.require(rows_ - 1 <= kMaxTextLength, "rows");
  field.require(place_bits_ <= 32, "place_bits");
}

}  // namespace calzone
