#include "src/succinct/huffman.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "src/base/bits.hpp"

namespace calzone {
namespace {

// Huffman's algorithm for two or more weights in ascending order. Merged nodes are also created in
// ascending order, so two queues replace the heap. `merged` needs as many entries as there are
// leaves. Calls link(child, parent), with the leaves numbered first. Returns the number of merged
// nodes.
template <class Link>
size_t merge_all(std::span<const uint64_t> leaves, size_t arity, uint64_t* merged, Link link) {
  size_t next_leaf = 0;
  size_t next_merged = 0;
  size_t made = 0;
  // The first merge takes what is left over, so that the root is full.
  size_t children = 2 + (leaves.size() - 2) % (arity - 1);
  for (; next_leaf < leaves.size() || next_merged + 1 < made; children = arity, ++made) {
    uint64_t sum = 0;
    merged[made] = UINT64_MAX;
    for (size_t child = 0; child < children; ++child) {
      const uint64_t leaf = next_leaf < leaves.size() ? leaves[next_leaf] : UINT64_MAX;
      const size_t takes_leaf = leaf <= merged[next_merged] ? 1 : 0;
      sum += std::min(leaf, merged[next_merged]);
      link(takes_leaf != 0 ? next_leaf : leaves.size() + next_merged, leaves.size() + made);
      next_leaf += takes_leaf;
      next_merged += 1 - takes_leaf;
    }
    merged[made] = sum;
  }
  return made;
}

std::vector<unsigned> leaf_depths(std::span<const uint64_t> weights, size_t arity) {
  std::vector<size_t> parents(2 * weights.size());
  std::vector<uint64_t> merged(weights.size());
  const size_t made = merge_all(weights, arity, merged.data(),
                                [&](size_t child, size_t parent) { parents[child] = parent; });
  std::vector<unsigned> depths(weights.size() + made);
  for (size_t node = depths.size() - 1; node-- > 0;) depths[node] = depths[parents[node]] + 1;
  depths.resize(weights.size());
  return depths;
}

// The symbols whose key is not zero, by key and then by symbol.
template <class Key>
std::vector<std::pair<Key, size_t>> sorted_nonzero(std::span<const Key> keys) {
  std::vector<std::pair<Key, size_t>> order;
  for (size_t symbol = 0; symbol < keys.size(); ++symbol) {
    if (keys[symbol] > 0) order.emplace_back(keys[symbol], symbol);
  }
  std::sort(order.begin(), order.end());
  return order;
}

// Shorter words, and then lower symbols, come first.
std::vector<Codeword> canonical_code(std::span<const unsigned> lengths, unsigned digit_bits) {
  std::vector<Codeword> code(lengths.size());
  uint64_t next = 0;  // with its first digit highest
  unsigned previous = 0;
  for (const auto& [length, symbol] : sorted_nonzero(lengths)) {
    next <<= (length - previous) * digit_bits;
    previous = length;
    Codeword& word = code[symbol];
    for (uint64_t rest = next++; word.length < length; ++word.length, rest >>= digit_bits) {
      word.digits = word.digits << digit_bits | (rest & low_bits(digit_bits));
    }
  }
  return code;
}

}  // namespace

std::vector<unsigned> huffman_lengths(std::span<const uint64_t> counts, unsigned digit_bits,
                                      unsigned max_length) {
  const auto order = sorted_nonzero(counts);
  std::vector<unsigned> depths(order.size(), 1);
  for (uint64_t least = 1; order.size() > 1; least *= 2) {
    std::vector<uint64_t> weights;
    weights.reserve(order.size());
    for (const auto& [count, symbol] : order) weights.push_back(std::max(count, least));
    depths = leaf_depths(weights, size_t{1} << digit_bits);
    if (*std::max_element(depths.begin(), depths.end()) <= max_length) break;
  }
  std::vector<unsigned> lengths(counts.size());
  for (size_t i = 0; i < order.size(); ++i) lengths[order[i].second] = depths[i];
  return lengths;
}

HuffmanSize huffman_size(std::span<const uint64_t> ascending, unsigned digit_bits,
                         unsigned max_length) {
  std::array<uint64_t, kMostQuickSymbols> merged;
  std::array<uint16_t, 2 * kMostQuickSymbols> parents;
  const size_t made = merge_all(
      ascending, size_t{1} << digit_bits, merged.data(),
      [&](size_t child, size_t parent) { parents[child] = static_cast<uint16_t>(parent); });
  HuffmanSize size = {std::accumulate(merged.begin(), merged.begin() + made, uint64_t{0}), 0};
  // The lightest leaf is among the deepest.
  for (size_t node = 0; node + 1 < ascending.size() + made; node = parents[node]) ++size.longest;
  if (size.longest <= max_length) return size;
  const std::vector<unsigned> lengths = huffman_lengths(ascending, digit_bits, max_length);
  return {std::inner_product(ascending.begin(), ascending.end(), lengths.begin(), uint64_t{0}),
          lengths[0]};
}

std::vector<Codeword> huffman_code(std::span<const uint64_t> counts, unsigned digit_bits,
                                   unsigned max_length) {
  return canonical_code(huffman_lengths(counts, digit_bits, max_length), digit_bits);
}

uint64_t coded_length(std::span<const uint64_t> counts, std::span<const Codeword> code) {
  uint64_t digits = 0;
  for (size_t symbol = 0; symbol < counts.size(); ++symbol) {
    digits += counts[symbol] * code[symbol].length;
  }
  return digits;
}

}  // namespace calzone
