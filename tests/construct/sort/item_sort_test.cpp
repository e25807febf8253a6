#include "src/construct/sort/item_sort.hpp"

#include <algorithm>

#include "src/base/bits.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST_EACH(items_are_sorted_by_their_keys, cpu_level_names().size()) {
  constexpr unsigned kIgnoredBits = 13;
  const ItemSort sort(1000, static_cast<CpuLevel>(run));
  Random random(run);
  for (size_t size = 0; size < 5000; size += 1 + size / 70 * 9) {
    const auto key_of = [&](size_t kind, uint64_t at) -> uint64_t {
      const uint64_t keys[] = {random.below(uint64_t{1} << (64 - kIgnoredBits)),
                               random.below(3),
                               UINT64_MAX - random.below(2),
                               uint64_t{1} << random.below(50),
                               std::min(at, size - at),
                               at % (size / 9 + 1) == 0 ? 0 : at,
                               0};
      return keys[kind];
    };
    for (size_t kind = 0; kind < 7 && !skips_case(); ++kind) {
      note(concat("size ", size, ", kind ", kind));
      std::vector<uint64_t> items(size);
      for (size_t at = 0; at < size; ++at) items[at] = key_of(kind, at) << kIgnoredBits | at;
      std::vector<uint64_t> sorted = items;
      sort(sorted, low_bits(kIgnoredBits));
      EXPECT(
          std::ranges::is_sorted(sorted, {}, [](uint64_t item) { return item >> kIgnoredBits; }));
      std::ranges::sort(items);
      std::ranges::sort(sorted);
      EXPECT(sorted == items);
    }
  }
}

}  // namespace
}  // namespace calzone::test
