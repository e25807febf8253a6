#include "tools/bench/grown_text.hpp"

#include <algorithm>
#include <array>

#include "src/file/atomic_file.hpp"
#include "src/file/collector.hpp"
#include "src/succinct/symbols.hpp"
#include "tools/common/random.hpp"

namespace calzone::bench {

void write_grown(const std::filesystem::path& from, const std::filesystem::path& to,
                 uint64_t length) {
  constexpr size_t kAlike = 4;
  const Buffer<uint8_t> text = read_bytes(from);
  std::array<uint64_t, 256> counts{};
  for (const uint8_t byte : text) ++counts[byte];
  const std::vector<uint32_t> by_count = by_falling_count(counts);

  AtomicFile out(to);
  tools::Random random(1);
  for (uint64_t left = length; left > 0; left -= std::min(left, text.size())) {
    out.file().write(text.span().first(std::min(left, text.size())));
    std::vector<uint32_t> shuffled = by_count;
    for (size_t at = 0; at < shuffled.size(); ++at)
      std::swap(shuffled[at], shuffled[at - random.below(at % kAlike + 1)]);
    std::array<uint8_t, 256> renamed{};
    for (size_t at = 0; at < shuffled.size(); ++at)
      renamed[by_count[at]] = static_cast<uint8_t>(shuffled[at]);
    for (uint8_t& byte : text) byte = renamed[byte];
  }
  out.commit();
}

}  // namespace calzone::bench
