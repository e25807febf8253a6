#include "src/succinct/prefix_codes.hpp"

#include "src/succinct/huffman.hpp"

namespace calzone {

PrefixCodes::Words PrefixCodes::Builder::add(std::span<const uint64_t> counts) {
  const std::vector<unsigned> lengths = huffman_lengths(counts, 1, kLongest);
  Table& table = tables_.emplace_back();
  table.first_symbol = static_cast<uint32_t>(symbols_.size());
  Words words{};
  uint64_t next = 0;
  for (unsigned length = 1; length <= kLongest; ++length, next *= 2) {
    table.bases[length - 1] = static_cast<uint16_t>(symbols_.size() - table.first_symbol - next);
    for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      if (lengths[symbol] != length) continue;
      words[symbol].bits = next++ % (1 << kLongest);
      words[symbol].length = length & 15;
      symbols_.push_back(static_cast<uint8_t>(symbol));
    }
    table.limits[length - 1] = static_cast<uint16_t>(next << (kLongest - length));
  }
  return words;
}

PrefixCodes PrefixCodes::Builder::finish() const {
  PrefixCodes codes;
  codes.tables_ = Array<Table>::copy_of(tables_);
  codes.symbols_ = Array<uint8_t>::copy_of(symbols_);
  return codes;
}

}  // namespace calzone
