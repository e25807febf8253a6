#include "indexes/fmlz/block_minima.hpp"

namespace calzone {

BlockMinima::BlockMinima(uint64_t size, const std::function<uint64_t(uint64_t)>& value_at,
                         unsigned value_bits, unsigned range_bits)
    : value_bits_(value_bits),
      levels_(bits_for(std::min(size, uint64_t{1} << range_bits) / kBlock) - 1) {
  std::vector<Least> least(divide_up(size, kBlock));
  Buffer<uint8_t> records(divide_up(least.size() * record_bits(), 8));
  const auto put = [&](uint64_t block, uint64_t start, uint64_t value) {
    const uint64_t bit = block * record_bits() + start;
    const uint64_t word = load_unaligned<uint64_t>(&records[bit / 8]) | value << bit % 8;
    std::memcpy(&records[bit / 8], &word, sizeof word);
  };
  for (uint64_t block = 0; block < least.size(); ++block) {
    least[block] = {UINT64_MAX, block};
    for (uint64_t at = block * kBlock; at < std::min(size, (block + 1) * kBlock); ++at)
      least[block].value = std::min(least[block].value, value_at(at));
    put(block, 0, least[block].value);
  }
  for (uint64_t level = 1, half = 1; level <= levels_; ++level, half *= 2) {
    for (uint64_t block = 0; block + half < least.size(); ++block) {
      if (least[block + half].value < least[block].value) least[block] = least[block + half];
      put(block, offset_start(level), least[block].block - block);
    }
  }
  records_ = Array<uint8_t>(std::move(records));
}

}  // namespace calzone
