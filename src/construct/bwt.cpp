#include "src/construct/bwt.hpp"

#include <algorithm>

#include "src/construct/in_place.hpp"

namespace calzone {

void widen_symbols(Bytes bytes, uint64_t terminator_at, std::span<uint16_t> out) {
  std::ranges::transform(bytes, out.begin(),
                         [](uint8_t byte) { return static_cast<uint16_t>(symbol_of(byte)); });
  if (terminator_at < out.size()) out[terminator_at] = 0;
}

Bwt::Bwt(SuffixArray suffixes, Bytes text, const Job& job) {
  const auto gather = [&](auto positions, uint64_t first_row, uint8_t* out) {
    constexpr size_t kAhead = 48;
    const uint8_t* const bytes = text.data();
    for (size_t i = 0; i < positions.size(); ++i) {
      if (i + kAhead < positions.size()) prefetch(bytes + positions[i + kAhead]);
      const uint64_t position = positions[i];
      if (position == 0) terminator_row_ = first_row + i;
      out[i] = position == 0 ? 0 : bytes[position - 1];
    }
  };
  bytes_ = Buffer<uint8_t>(convert_in_place(std::move(suffixes), 8, "transforming", job, gather));
  bytes_.shrink(text.size() + 1);
}

Symbols Bwt::symbols() const {
  return {bytes_.size(), [this](uint64_t from, std::span<uint16_t> out) {
            widen_symbols(bytes().subspan(from, out.size()), terminator_row_ - from, out);
          }};
}

}  // namespace calzone
