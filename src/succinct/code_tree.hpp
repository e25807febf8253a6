// The shape of a wavelet tree: the nodes of a prefix code, and the number of digits in each node.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/base/bits.hpp"
#include "src/succinct/huffman.hpp"

namespace calzone {

struct CodeTree {
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Child {
    uint32_t node = kNone;
    uint32_t symbol = kNone;
  };

  struct Node {
    unsigned depth = 0;
    uint64_t size = 0;
    std::vector<Child> children;    // by digit
    std::vector<uint32_t> symbols;  // all that lie below
  };

  // Adds the tree of `code` and returns its root. A node comes after its parent.
  uint32_t add(std::span<const Codeword> code, std::span<const uint64_t> counts,
               unsigned digit_bits) {
    const auto new_node = [&](unsigned depth) {
      nodes.push_back({depth, 0, std::vector<Child>(size_t{1} << digit_bits), {}});
      return static_cast<uint32_t>(nodes.size() - 1);
    };
    const uint32_t root = new_node(0);
    for (uint32_t symbol = 0; symbol < code.size(); ++symbol) {
      uint32_t node = root;
      for (unsigned depth = 0; depth < code[symbol].length; ++depth) {
        nodes[node].size += counts[symbol];
        nodes[node].symbols.push_back(symbol);
        const uint64_t digit = code[symbol].digits >> (depth * digit_bits) & low_bits(digit_bits);
        if (depth + 1 == code[symbol].length) {
          nodes[node].children[digit].symbol = symbol;
        } else if (nodes[node].children[digit].node == kNone) {
          const uint32_t child = new_node(depth + 1);
          nodes[node].children[digit].node = child;
        }
        node = nodes[node].children[digit].node;
      }
    }
    return root;
  }

  std::vector<Node> nodes;
};

}  // namespace calzone
