// Builds a WaveletTree. Each thread distributes one chunk of the sequence down the tree, and the
// chunk stays in cache meanwhile. The symbol counts of the earlier chunks determine where its
// digits go in each node.
#include "src/succinct/wavelet_tree.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <vector>

#include "src/base/vectors.hpp"
#include "src/succinct/code_tree.hpp"
#include "src/succinct/dealing.hpp"

namespace calzone {
namespace {

constexpr uint64_t kDigitsPerTask = uint64_t{1} << 17;
// A smaller tree stays in cache, where looking ahead only adds work.
constexpr uint64_t kLeastHintedLines = (uint64_t{2} << 20) / kCacheLine;

}  // namespace

template <class Line>
class WaveletBuilder {
  using Tree = WaveletTree<Line>;
  using Node = CodeTree::Node;
  static constexpr unsigned kMaxLevels = Tree::kCodeBits / Line::kDigitBits;

 public:
  WaveletBuilder(const Symbols& symbols, const Job& job)
      : symbols_(symbols), job_(job), before_(count_chunks(symbols, kDigitsPerTask, job)) {}

  void build(Tree& tree) {
    choose_code();
    lay_out_nodes();
    PackedBuilder exceptions(has_exceptions() ? shape_.nodes[rare_root_].size : 0, symbols_.size);
    job_.for_chunks("building the tree", symbols_.size, kDigitsPerTask,
                    [&](uint64_t begin, uint64_t end) { write_chunk(begin, end, exceptions); });
    tree.exceptions_ = std::move(exceptions).finish();
    tree.exceptions_start_ = has_exceptions() ? first_line_[rare_root_] * Line::kDigits : 0;

    Buffer<typename Tree::Bases> bases(lines_.size() >> shift_);
    job_.for_chunks("counting digits", bases.size(), 256, [&](uint64_t begin, uint64_t end) {
      with_cpu(job_.cpu(), [&] {
        for (uint64_t at = begin; at < end; ++at) bases[at] = set_counters(at, tree.exceptions_);
      });
    });
    accumulate(bases);

    tree.codes_ = packed_codes();
    tree.lines_ = Array<Line>(std::move(lines_));
    tree.superblock_shift_ = shift_;
    tree.bases_ = Array<typename Tree::Bases>(std::move(bases));
    if (tree.lines_.size() >= kLeastHintedLines && (1U << shift_) >= Tree::kHintLines) {
      tree.hints_ = hints(tree);
    }
  }

 private:
  bool has_exceptions() const { return rare_root_ != CodeTree::kNone; }

  void choose_code() {
    const Counts& counts = before_.back();
    code_ = huffman_code(counts, Line::kDigitBits, kMaxLevels);

    const std::vector<uint32_t> by_count = by_falling_count(counts);
    Counts frequent{};
    Counts rare = counts;
    for (size_t i = 0; i < Line::kArity; ++i) std::swap(frequent[by_count[i]], rare[by_count[i]]);
    const auto rare_code = huffman_code(rare, Line::kDigitBits, kMaxLevels);
    const uint64_t exceptions = std::accumulate(rare.begin(), rare.end(), uint64_t{0});
    const uint64_t digits = symbols_.size + coded_length(rare, rare_code);
    const uint64_t list_as_digits = exceptions * bits_for(symbols_.size) / Line::kDigitBits;
    if (digits + list_as_digits >= coded_length(counts, code_)) {
      shape_.add(code_, counts, Line::kDigitBits);
      return;
    }

    code_ = huffman_code(frequent, Line::kDigitBits, 1);
    host_digit_ = code_[by_count[Line::kArity - 1]].digits;
    shape_.add(code_, counts, Line::kDigitBits);
    shape_.nodes[0].size = symbols_.size;
    rare_root_ = shape_.add(rare_code, counts, Line::kDigitBits);
    for (const uint32_t symbol : shape_.nodes[rare_root_].symbols) {
      code_[symbol] = rare_code[symbol];
      is_rare_[symbol] = true;
    }
  }

  // Large superblocks need fewer bases, and small ones less padding at the ends of nodes.
  void lay_out_nodes() {
    const auto lay_out = [&](unsigned shift) {
      first_line_.assign(1, 0);
      for (const Node& node : shape_.nodes) {
        const uint64_t lines = node.size / Line::kDigits + 1;
        first_line_.push_back(first_line_.back() + round_up(lines, uint64_t{1} << shift));
      }
      return first_line_.back() * sizeof(Line) +
             (first_line_.back() >> shift) * sizeof(typename Tree::Bases);
    };
    for (unsigned shift = 1; shift <= Tree::kMaxSuperblockShift; ++shift) {
      if (lay_out(shift) < lay_out(shift_)) shift_ = shift;
    }
    lay_out(shift_);
    lines_ = Buffer<Line>(first_line_.back());
  }

  static uint64_t count_below(const Node& node, const Counts& counts) {
    uint64_t count = 0;
    for (const uint32_t symbol : node.symbols) count += counts[symbol];
    return count;
  }

  struct Chunk {
    const Counts& before;
    const Counts& after;
    std::vector<uint8_t> digits;
  };

  void write_chunk(uint64_t begin, uint64_t end, PackedBuilder& exceptions) {
    std::vector<uint16_t> symbols = symbols_.piece(begin, end);
    std::vector<uint16_t> spare(end - begin);

    Chunk chunk{before_[begin / kDigitsPerTask], before_[begin / kDigitsPerTask + 1],
                std::vector<uint8_t>(end - begin)};
    if (!has_exceptions()) {
      write_node(0, symbols, spare, chunk);
      return;
    }
    const uint64_t first = count_below(shape_.nodes[rare_root_], chunk.before);
    DigitTable digit_of{};
    for (size_t symbol = 0; symbol < digit_of.size(); ++symbol)
      digit_of[symbol] = is_rare_[symbol] ? UINT8_MAX : static_cast<uint8_t>(code_[symbol].digits);
    write_digits_of(symbols, digit_of, chunk.digits.data(), job_.cpu());
    size_t found = 0;
    uint8_t* const digits = chunk.digits.data();
    for (size_t from = 0; from < symbols.size(); from += 64) {
      for (uint64_t rare = true_bits(symbols.size() - from,
                                     [&](size_t at) { return digits[from + at] == UINT8_MAX; });
           rare != 0; rare &= rare - 1) {
        const size_t at = from + lowest_one(rare);
        digits[at] = static_cast<uint8_t>(host_digit_);
        exceptions.set_shared(first + found, begin + at);
        spare[found++] = symbols[at];
      }
    }
    write_digits(begin, chunk.digits);
    write_node(rare_root_, std::span(spare).first(found), std::span(symbols).first(found), chunk);
  }

  // `symbols` are those of the chunk that lie below the node. Both spans are overwritten.
  void write_node(uint32_t index, std::span<uint16_t> symbols, std::span<uint16_t> spare,
                  Chunk& chunk) {
    const Node& node = shape_.nodes[index];
    DigitTable digit_of{};
    std::array<size_t, Line::kArity + 1> starts{};
    for (const uint32_t symbol : node.symbols) {
      digit_of[symbol] = (code_[symbol].digits >> (node.depth * Line::kDigitBits)) % Line::kArity;
      starts[digit_of[symbol] + 1] += chunk.after[symbol] - chunk.before[symbol];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    std::array<uint16_t*, Line::kArity> lists{};
    unsigned unneeded = 0;
    for (size_t digit = 0; digit < Line::kArity; ++digit) {
      lists[digit] = spare.data() + starts[digit];
      if (node.children[digit].node == CodeTree::kNone || starts[digit] == starts[digit + 1])
        unneeded |= 1U << digit;
    }
    deal_by_digit(symbols, digit_of, chunk.digits.data(), lists, unneeded, job_.cpu());
    write_digits(first_line_[index] * Line::kDigits + count_below(node, chunk.before),
                 std::span(chunk.digits).first(symbols.size()));

    for (size_t digit = 0; digit < Line::kArity; ++digit) {
      const size_t size = starts[digit + 1] - starts[digit];
      if ((unneeded >> digit & 1) != 0) continue;
      write_node(node.children[digit].node, spare.subspan(starts[digit], size),
                 symbols.subspan(starts[digit], size), chunk);
    }
  }

  void write_digits(uint64_t position, std::span<const uint8_t> digits) {
    while (!digits.empty()) {
      Line& line = lines_[position / Line::kDigits];
      const uint64_t offset = position % Line::kDigits;
      const uint64_t taken = std::min(digits.size(), Line::kDigits - offset);
      if (taken == Line::kDigits) {
        line = line_of<Line>(digits.data());
      } else {  // another chunk may be writing the rest of the line
        std::array<uint8_t, Line::kDigits> padded{};
        std::copy_n(digits.begin(), taken, padded.begin() + offset);
        const Line part = line_of<Line>(padded.data());
        for (size_t byte = 0; byte < kCacheLine; ++byte) {
          if (part.bytes[byte] == 0) continue;
          std::atomic_ref(line.bytes[byte]).fetch_or(part.bytes[byte], std::memory_order_relaxed);
        }
      }
      position += taken;
      digits = digits.subspan(taken);
    }
  }

  // Returns the superblock's count of each digit.
  typename Tree::Bases set_counters(uint64_t superblock, const Packed& exceptions) {
    uint64_t position = (superblock << shift_) * Line::kDigits;
    uint64_t exception = partition_index(0, exceptions.size(),
                                         [&](uint64_t at) { return exceptions[at] < position; });
    const auto take_half_line = [&] {
      const uint64_t first = exception;
      position += Line::kDigits / 2;
      while (exception < exceptions.size() && exceptions[exception] < position) ++exception;
      return exception - first;
    };
    typename Tree::Bases counts{};
    for (Line& line : lines_.span().subspan(superblock << shift_, size_t{1} << shift_)) {
      const uint64_t left = take_half_line();
      const uint64_t right = take_half_line();
      for (uint64_t digit = 0; digit < Line::kArity; ++digit) {
        const auto masks = DigitMasks<Line::kDigitBits>::of(digit);
        const bool hosts = digit == host_digit_ && left + right > 0;
        counts[digit] -= line.from_middle(masks, line_offset<Line>(0)) + (hosts ? left : 0);
        set_counter(line, digit, counts[digit] + (hosts ? Tree::kFlag : 0));
        counts[digit] +=
            line.from_middle(masks, line_offset<Line>(Line::kDigits)) - (hosts ? right : 0);
      }
    }
    return counts;
  }

  // Turns each superblock's counts into the places that its digits go to.
  void accumulate(const Buffer<typename Tree::Bases>& bases) const {
    const Counts sorted_start = sorted_starts(before_.back());
    for (size_t index = 0; index < shape_.nodes.size(); ++index) {
      for (size_t digit = 0; digit < Line::kArity; ++digit) {
        const CodeTree::Child child = shape_.nodes[index].children[digit];
        uint64_t place = 0;
        if (child.node != CodeTree::kNone) place = first_line_[child.node] * Line::kDigits;
        if (child.symbol != CodeTree::kNone) {
          place = sorted_start[child.symbol] | (uint64_t{child.symbol} + 1) << Tree::kTagShift;
        }
        for (uint64_t at = first_line_[index] >> shift_; at < first_line_[index + 1] >> shift_;
             ++at) {
          place += std::exchange(bases[at][digit], place);
        }
      }
    }
  }

  Array<uint32_t> packed_codes() const {
    Buffer<uint32_t> codes(Symbols::kAlphabet);
    for (size_t symbol = 0; symbol < codes.size(); ++symbol) {
      codes[symbol] = static_cast<uint32_t>(code_[symbol].digits) |
                      code_[symbol].length << Tree::kCodeBits |
                      (is_rare_[symbol] ? Tree::kRare : 0);
    }
    return Array<uint32_t>(std::move(codes));
  }

  Array<uint16_t> hints(const Tree& tree) const {
    Buffer<uint16_t> hints(tree.lines_.size() / Tree::kHintLines * Line::kArity);
    job_.for_chunks("counting digits", hints.size(), kDigitsPerTask,
                    [&](uint64_t begin, uint64_t end) {
                      for (uint64_t at = begin; at < end; ++at) {
                        const uint64_t from = at / Line::kArity * Tree::kHintDigits;
                        hints[at] = static_cast<uint16_t>(tree.follow(at % Line::kArity, from));
                      }
                    });
    return Array<uint16_t>(std::move(hints));
  }

  const Symbols& symbols_;
  const Job& job_;
  std::vector<Counts> before_;
  std::vector<Codeword> code_;
  std::array<bool, Symbols::kAlphabet> is_rare_{};
  CodeTree shape_;
  uint32_t rare_root_ = CodeTree::kNone;
  uint64_t host_digit_ = 0;
  unsigned shift_ = 0;
  std::vector<uint64_t> first_line_;  // of each node, and past the last
  Buffer<Line> lines_;
};

template <class Line>
WaveletTree<Line>::WaveletTree(const Symbols& symbols, const Job& job) {
  WaveletBuilder<Line>(symbols, job).build(*this);
}

template <class Line>
uint64_t WaveletTree<Line>::memory_to_build(const Counts& counts) {
  const auto code = huffman_code(counts, Line::kDigitBits, kCodeBits / Line::kDigitBits);
  const uint64_t lines = coded_length(counts, code) / Line::kDigits * sizeof(Line);
  const uint64_t chunks =
      std::accumulate(counts.begin(), counts.end(), kDigitsPerTask) / kDigitsPerTask;
  // Hints and bases, and the padding of nodes.
  return lines + lines / 32 + kMiB + chunks * sizeof(Counts);
}

template WaveletTree<QuadLine>::WaveletTree(const Symbols&, const Job&);
template WaveletTree<OctLine>::WaveletTree(const Symbols&, const Job&);
template uint64_t WaveletTree<QuadLine>::memory_to_build(const Counts&);
template uint64_t WaveletTree<OctLine>::memory_to_build(const Counts&);

}  // namespace calzone
