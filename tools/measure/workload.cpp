#include "tools/measure/workload.hpp"

#include <algorithm>

namespace calzone::tools {

std::vector<Piece> draw_pieces(const Workload& workload, uint64_t amount, std::string_view text,
                               const Handle& reference, Random& random) {
  constexpr uint64_t kMostRejections = 200'000;
  const size_t longest = std::min(workload.longest, text.size());
  std::vector<Piece> pieces;
  for (uint64_t total = 0, rejections = 0; total < amount && rejections < kMostRejections;) {
    const std::string_view rest = text.substr(random.below(text.size() - longest + 1));
    Piece piece;
    for (size_t length = std::min(workload.shortest, longest); length <= longest; ++length) {
      piece = {rest.substr(0, length), count_one(reference, rest.substr(0, length))};
      if (piece.occurrences < workload.occurrences.end) break;
    }
    if (piece.occurrences < workload.occurrences.begin ||
        piece.occurrences >= workload.occurrences.end) {
      ++rejections;
      continue;
    }
    pieces.push_back(piece);
    total += std::min(piece.occurrences, workload.most_weight);
  }
  return pieces;
}

}  // namespace calzone::tools
