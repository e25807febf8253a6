#include "src/succinct/blocks/directory.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(rows_and_offsets_past_32_bits) {
  Random random(1);
  for (const uint64_t longest :
       {uint64_t{3}, uint64_t{60'000}, uint64_t{1} << BlockDirectory::kNearBits}) {
    std::vector<BlockStart> starts = {{0, 0}};
    while (starts.size() < 200'000) {
      const uint64_t rows = random.below(50) == 0 ? longest : 1 + random.below(3);
      starts.push_back({starts.back().row + rows, starts.back().offset + 1 + random.below(60'000)});
    }
    const BlockDirectory directory(starts);
    for (size_t block = 0; block + 1 < starts.size(); ++block) {
      const Range rows = {starts[block].row, starts[block + 1].row};
      for (const uint64_t row : {rows.begin, rows.end - 1}) {
        const auto found = directory.find(row, directory.first_candidate(row));
        EXPECT(found.block == block && found.rows == rows);
        EXPECT(found.bytes == Range{starts[block].offset, starts[block + 1].offset});
      }
    }
  }
}

}  // namespace
}  // namespace calzone::test
