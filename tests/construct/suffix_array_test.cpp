#include "src/construct/suffix_array.hpp"

#include <algorithm>
#include <numeric>

#include "src/construct/bwt.hpp"
#include "src/fm/samples.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

// The 64-bit path, which only texts from 2 GiB up would take, gets the same checks.
TEST_EACH(both_widths_agree_with_a_plain_sort, 2) {
  const auto width = run == 0 ? SuffixArray::Width::kLeast : SuffixArray::Width::kWide;
  const Job job(3);
  for (const std::string& text :
       {std::string(), std::string("a"), fibonacci_word(999), prose(270'000)}) {
    const std::string_view view = text;
    std::vector<uint64_t> sorted(text.size() + 1);
    std::iota(sorted.begin(), sorted.end(), 0);
    std::ranges::sort(sorted, {}, [&](uint64_t position) { return view.substr(position); });
    const auto sort = [&] { return SuffixArray(bytes_of(text), job, width); };

    std::vector<uint64_t> positions(sorted.size());
    pack_in_place(sort(), job).copy(0, positions);
    EXPECT_EQ(positions, sorted);

    std::vector<uint16_t> symbols(sorted.size());
    Bwt(sort(), bytes_of(text), job).symbols().read(0, symbols);
    const Samples samples(TakenSamples(sort(), 3, job), job);
    for (size_t row = 0; row < sorted.size(); ++row) {
      EXPECT_EQ(symbols[row], sorted[row] == 0 ? 0 : symbol_of(text[sorted[row] - 1]));
      const uint64_t index = samples.index_at(row);
      EXPECT(sorted[row] % 3 == 0 ? samples.number(index) == sorted[row] / 3
                                  : index == Samples::kNone);
    }
  }
}

}  // namespace
}  // namespace calzone::test
