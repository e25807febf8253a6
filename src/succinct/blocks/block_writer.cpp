#include "src/succinct/blocks/block_writer.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "src/succinct/dealing.hpp"
#include "src/succinct/huffman.hpp"

namespace calzone {
namespace {

void put_short(uint8_t* out, uint64_t value) {
  const auto narrow = static_cast<uint16_t>(value);
  std::memcpy(out, &narrow, sizeof narrow);
}

// The first `bytes` of a word.
void put_bytes(uint8_t* out, uint64_t word, uint64_t bytes) { std::memcpy(out, &word, bytes); }

template <unsigned kDigitBits>
void write_chunks(std::vector<uint8_t> digits, uint8_t* out) {
  using Tree = TreeForm<kDigitBits>;
  const size_t size = digits.size();
  digits.resize(size + 64);
  std::array<uint64_t, Tree::kArity> counts{};
  for (size_t first = 0; first <= size; first += 64) {
    if (first % Tree::kChunkDigits == 0) {
      for (size_t digit = Tree::kArity == 2 ? 1 : 0; digit < Tree::kArity; ++digit, out += 2)
        put_short(out, counts[digit]);
    }
    if (first == size) break;
    std::array<uint64_t, 2> planes{};
    for (unsigned plane = 0; plane < kDigitBits; ++plane) {
      for (size_t byte = 0; byte < 8; ++byte) {
        planes[plane] |= gather_plane(load_unaligned<uint64_t>(&digits[first + 8 * byte]), plane)
                         << (8 * byte);
      }
      const uint64_t bytes =
          Tree::kArity == 2 ? std::min<uint64_t>(8, divide_up(size - first, 8)) : 8;
      put_bytes(out, planes[plane], bytes);
      out += bytes;
    }
    for (uint64_t digit = 0; digit < Tree::kArity; ++digit) {
      counts[digit] +=
          ones(~((planes[0] ^ spread_bit(digit, 0)) | (planes[1] ^ spread_bit(digit, 1))));
    }
  }
}

// The code of a wavelet matrix with these lengths, which ascend, and its inner nodes at each depth.
struct MatrixCode {
  std::vector<uint64_t> digits;
  std::vector<uint64_t> inner = {1};

  MatrixCode(std::span<const unsigned> lengths, unsigned digit_bits) {
    std::vector<uint64_t> parents = {0};
    for (unsigned depth = 1; depth <= lengths.back(); ++depth) {
      std::vector<uint64_t> children;
      for (uint64_t digit = 0; digit >> digit_bits == 0; ++digit) {
        for (const uint64_t parent : parents)
          children.push_back(parent | digit << ((depth - 1) * digit_bits));
      }
      const auto leaves = std::count(lengths.begin(), lengths.end(), depth);
      // Only the last level can have children to spare.
      const auto first_leaf = depth == lengths.back() ? children.begin() : children.end() - leaves;
      digits.insert(digits.end(), first_leaf, first_leaf + leaves);
      parents.assign(children.begin(), first_leaf);
      inner.push_back(parents.size());
    }
  }
};

}  // namespace

uint8_t* BlockWriter::add_block(uint64_t rows, uint64_t size) {
  entries_.push_back({row_, bytes_.size()});
  row_ += rows;
  bytes_.resize(bytes_.size() + size);
  return &bytes_[entries_.back().offset];
}

void BlockWriter::write_header(Form form, const Alphabet& alphabet, uint8_t* out) {
  const size_t letters = alphabet.letters.size();
  out[0] = static_cast<uint8_t>(form);
  out[1] = static_cast<uint8_t>(letters - 1);
  uint8_t* const bases = out + Block::kLettersAt + letters;
  for (size_t letter = 0; letter < letters; ++letter) {
    const auto [symbol, count] = alphabet.letters[letter];
    out[Block::kLettersAt + letter] = byte_of(symbol);
    const uint64_t base = (next_rows_[symbol] - alphabet.first_ranks[letter]) & low_bits(row_bits_);
    const uint64_t bit = letter * row_bits_;
    put_bytes(bases + bit / 8, bases[bit / 8] | base << (bit % 8),
              divide_up(bit % 8 + row_bits_, 8));
    next_rows_[symbol] += count;
  }
}

void BlockWriter::write_run(uint16_t symbol, uint64_t length) {
  write_header(symbol == 0 ? Form::kTerminator : Form::kOneSymbol, {{{symbol, 0}}, {0}},
               add_block(length, Block::header_size(1, row_bits_)));
  next_rows_[symbol] += length;
}

void BlockWriter::write(std::span<const uint16_t> symbols, const Summary& summary, Coding coding) {
  if (coding.form == Form::kOneSymbol) return write_run(symbols[0], symbols.size());
  uint8_t* const out = add_block(symbols.size(), coding.size);
  uint8_t* const body = out + Block::header_size(summary.tallies().size(), row_bits_);
  write_header(coding.form,
               coding.form == Form::kRuns ? write_runs(symbols, summary, coding.length_bits, body)
               : coding.form == Form::kBinaryTree ? write_tree<1>(symbols, summary, body)
                                                  : write_tree<2>(symbols, summary, body),
               out);
}

BlockWriter::Alphabet BlockWriter::write_runs(std::span<const uint16_t> symbols,
                                              const Summary& summary, unsigned length_bits,
                                              uint8_t* out) {
  Alphabet alphabet = {{summary.tallies().rbegin(), summary.tallies().rend()},
                       std::vector<uint64_t>(summary.tallies().size())};
  std::array<uint8_t, Symbols::kAlphabet> letter_of{};
  for (size_t letter = 0; letter < alphabet.letters.size(); ++letter) {
    letter_of[alphabet.letters[letter].symbol] = static_cast<uint8_t>(letter);
  }
  std::array<uint8_t, RunForm::kMostRuns> heads;
  std::array<uint16_t, RunForm::kMostRuns> lengths;  // minus 1
  size_t runs = 0;
  uint64_t offset = 0;
  for_each_run(symbols, [&](uint16_t symbol, uint64_t length) {
    for (uint64_t part = 0; length > 0; length -= part, offset += part, ++runs) {
      if (runs % RunForm::kGroup == 0)
        put_short(out + RunForm::kBoundariesAt + 2 * (runs / RunForm::kGroup), offset);
      part = std::min(length, uint64_t{1} << length_bits);
      heads[runs] = letter_of[symbol];
      lengths[runs] = static_cast<uint16_t>(part - 1);
    }
  });
  put_short(out, runs);
  out[2] = static_cast<uint8_t>(length_bits);
  out += RunForm::kBoundariesAt + 2 * divide_up(runs, RunForm::kGroup);
  for (size_t run = 0; run < runs; ++run) {
    out[run] = length_bits < 8 ? static_cast<uint8_t>(heads[run] << length_bits | lengths[run])
                               : heads[run];
    if (length_bits >= 8) out[runs + run] = static_cast<uint8_t>(lengths[run]);
    if (length_bits == 16) out[2 * runs + run] = static_cast<uint8_t>(lengths[run] >> 8);
  }
  return alphabet;
}

template <unsigned kDigitBits>
BlockWriter::Alphabet BlockWriter::write_tree(std::span<const uint16_t> symbols,
                                              const Summary& summary, uint8_t* out) const {
  using Tree = TreeForm<kDigitBits>;
  const auto tallies = summary.tallies();
  std::vector<uint64_t> weights(tallies.size());
  std::ranges::transform(tallies, weights.begin(), &Summary::Tally::count);
  std::vector<unsigned> lengths = huffman_lengths(weights, kDigitBits, Tree::kMostLevels);
  // The most frequent letter comes first, and has the shortest code.
  std::sort(lengths.begin(), lengths.end());
  Alphabet alphabet = {{tallies.rbegin(), tallies.rend()}, {}};
  const MatrixCode code(lengths, kDigitBits);

  // A level has the symbols whose codes reach it, in wavelet matrix order.
  std::span<const uint16_t> level = symbols;
  std::vector<uint16_t> levels(2 * symbols.size());
  DigitTable digit_of{};
  std::vector<uint8_t> digits;
  std::array<uint64_t, Tree::kArity> before{};
  *out++ = static_cast<uint8_t>(lengths.back());
  for (unsigned depth = 0; depth < lengths.back(); ++depth, out += Tree::kLevelBytes) {
    std::array<uint64_t, Tree::kArity> counts{};
    uint64_t going_on = 0;
    const size_t first_letter = alphabet.first_ranks.size();
    for (size_t letter = first_letter; letter < lengths.size(); ++letter) {
      const uint8_t digit = (code.digits[letter] >> (depth * kDigitBits)) % Tree::kArity;
      digit_of[alphabet.letters[letter].symbol] = digit;
      counts[digit] += alphabet.letters[letter].count;
      going_on += lengths[letter] > depth + 1 ? alphabet.letters[letter].count : 0;
    }
    std::array<uint64_t, Tree::kArity> next{};
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), uint64_t{0});
    const uint64_t end = digits.size() + level.size();
    out[0] = static_cast<uint8_t>(code.inner[depth + 1]);
    for (size_t digit = 0; digit < Tree::kArity; ++digit) {
      put_short(out + 1 + 2 * digit, end + next[digit] - before[digit]);
      before[digit] += counts[digit];
    }
    uint64_t place = end + going_on;
    for (size_t letter = first_letter; letter < lengths.size() && lengths[letter] == depth + 1;
         ++letter) {
      alphabet.first_ranks.push_back(std::exchange(place, place + alphabet.letters[letter].count));
    }

    digits.resize(end);
    uint16_t* const to = &levels[depth % 2 * symbols.size()];
    std::array<uint16_t*, Tree::kArity> lists{};
    std::ranges::transform(next, lists.begin(), [to](uint64_t start) { return to + start; });
    deal_by_digit(level, digit_of, &digits[end - level.size()], lists, going_on == 0 ? UINT_MAX : 0,
                  cpu_);
    level = {to, going_on};
  }
  write_chunks<kDigitBits>(std::move(digits), out);
  return alphabet;
}

}  // namespace calzone
