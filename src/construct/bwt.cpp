#include "src/construct/bwt.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "src/base/ahead.hpp"
#include "src/construct/in_place.hpp"

namespace calzone {

Bwt::Bwt(SuffixArray suffixes, Bytes text, const Job& job) {
  const uint64_t rows = suffixes.rows();
  const auto gather = [&](auto positions, uint64_t first_row, uint8_t* out) {
    constexpr size_t kRowsAtOnce = 4096;
    struct Wanted {
      uint64_t position;
      size_t index;
    };
    std::vector<Wanted> wanted(std::min(kRowsAtOnce, positions.size()));
    std::array<uint8_t, kRowsAtOnce> bytes;
    for (size_t first = 0; first < positions.size(); first += kRowsAtOnce) {
      const auto some = positions.subspan(first, std::min(kRowsAtOnce, positions.size() - first));
      size_t size = 0;
      with_cpu(job.cpu(), [&, rows] {
        for_each_position(some, rows, [&](size_t index, uint64_t position) {
          wanted[size++] = {position, index};
        });
        std::ranges::transform(some, bytes.begin(),
                               [rows](auto entry) { return static_cast<uint8_t>(entry - rows); });
      });
      for_each_ahead(
          size,
          [&](size_t at) {
            prefetch(text.data() + (std::max<uint64_t>(wanted[at].position, 1) - 1));
          },
          [&](size_t at) {
            const auto [position, index] = wanted[at];
            if (position == 0) terminator_row_ = first_row + first + index;
            bytes[index] = position == 0 ? 0 : text[position - 1];
          });
      std::memcpy(out + first, bytes.data(), some.size());
    }
  };
  bytes_ =
      Buffer<uint8_t>(convert_in_place(std::move(suffixes), 8, "computing the BWT", job, gather));
  bytes_.shrink(text.size() + 1);
}

Symbols Bwt::symbols() const {
  return {bytes_.size(), [this](uint64_t from, std::span<uint16_t> out) {
            widen_symbols(bytes().subspan(from, out.size()), terminator_row_ - from, out);
          }};
}

}  // namespace calzone
