// The workloads of `calzone compare` and of the benchmark. Each consists of pieces from random
// positions of a text. The first three are those of Gonzalez (2008).
#pragma once

#include <string_view>
#include <vector>

#include "src/base/range.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/random.hpp"

namespace calzone::tools {

struct Workload {
  std::string_view name;
  // A piece starts with `shortest` bytes, and grows up to `longest` while it occurs too often.
  size_t shortest = 0;
  size_t longest = shortest;
  // A piece is used only if its number of occurrences lies in this range.
  Range occurrences = {0, UINT64_MAX};
  // The most that the occurrences of one piece add to the amount of work. With 1, the amount is the
  // number of pieces.
  uint64_t most_weight = 1;
};

constexpr Workload kCounted = {"counted", 20};
constexpr Workload kExtracted = {"extracted", 512};
constexpr Workload kLocated = {"located", 5, 32, {1, 10'001}, UINT64_MAX};

constexpr Workload kWorkloads[] = {kCounted,
                                   kExtracted,
                                   kLocated,
                                   {"rare", 40, 40, {1, 4}, UINT64_MAX},
                                   {"frequent", 1, 32, {10'000, 100'000}, UINT64_MAX},
                                   {"symbols", 1},
                                   {"reads", 100},
                                   {"passages", 1024},
                                   {"documents", 4096}};

struct Piece {
  std::string_view bytes;  // within the text
  uint64_t occurrences = 0;
};

// Draws pieces until their weights add up to `amount`. It returns fewer if the text has too few
// suitable pieces. `reference` is an index of the text, which is not empty.
std::vector<Piece> draw_pieces(const Workload& workload, uint64_t amount, std::string_view text,
                               const Handle& reference, Random& random);

}  // namespace calzone::tools
