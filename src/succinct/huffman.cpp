#include "src/succinct/huffman.hpp"

#include <algorithm>
#include <utility>

#include "src/base/bits.hpp"

namespace calzone {
namespace {

// The depth of each leaf, for two or more weights in ascending order. Merged nodes are made in
// ascending order too, so two queues stand in for a heap.
std::vector<unsigned> leaf_depths(std::vector<uint64_t> weights, size_t arity) {
  const size_t leaves = weights.size();
  std::vector<size_t> parent(2 * leaves);
  size_t next_leaf = 0;
  size_t next_merged = leaves;
  // The first merge takes what is left over, so that the root is full.
  size_t children = 2 + (leaves - 2) % (arity - 1);
  for (; next_leaf < leaves || next_merged + 1 < weights.size(); children = arity) {
    uint64_t sum = 0;
    for (size_t child = 0; child < children; ++child) {
      const bool leaf = next_leaf < leaves && (next_merged == weights.size() ||
                                               weights[next_leaf] <= weights[next_merged]);
      const size_t taken = leaf ? next_leaf++ : next_merged++;
      sum += weights[taken];
      parent[taken] = weights.size();
    }
    weights.push_back(sum);
  }
  std::vector<unsigned> depths(weights.size());
  for (size_t node = weights.size() - 1; node-- > 0;) depths[node] = depths[parent[node]] + 1;
  depths.resize(leaves);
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

}  // namespace

std::vector<unsigned> huffman_lengths(std::span<const uint64_t> counts, unsigned digit_bits,
                                      unsigned max_length) {
  const auto order = sorted_nonzero(counts);
  std::vector<unsigned> depths(order.size(), 1);
  for (uint64_t least = 1; order.size() > 1; least *= 2) {
    std::vector<uint64_t> weights;
    weights.reserve(2 * order.size());
    for (const auto& [count, symbol] : order) weights.push_back(std::max(count, least));
    depths = leaf_depths(std::move(weights), size_t{1} << digit_bits);
    if (*std::max_element(depths.begin(), depths.end()) <= max_length) break;
  }
  std::vector<unsigned> lengths(counts.size());
  for (size_t i = 0; i < order.size(); ++i) lengths[order[i].second] = depths[i];
  return lengths;
}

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
