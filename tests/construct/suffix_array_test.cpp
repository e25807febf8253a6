#include "src/construct/suffix_array.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "src/construct/bwt.hpp"
#include "src/engine/fm/samples.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

void expect_rows(const std::string& text, const std::vector<uint64_t>& sorted,
                 SuffixArray::Width width, Sorter sorter) {
  const Job job(3, nullptr, nullptr, {}, sorter);
  const auto sort = [&](uint64_t kept_rate) {
    return SuffixArray(bytes_of(text), job, {kept_rate}, width);
  };

  std::vector<uint64_t> positions(sorted.size());
  pack_in_place(sort(1), job).copy(0, positions);
  EXPECT_EQ(positions, sorted);

  std::vector<uint16_t> symbols(sorted.size());
  Bwt(sort(3), bytes_of(text), job).symbols().read(0, symbols);
  const Samples samples(TakenSamples(sort(3), 3, job), job);
  size_t wrong_rows = 0;
  for (size_t row = 0; row < sorted.size(); ++row) {
    const uint64_t index = samples.index_at(row);
    wrong_rows += symbols[row] != (sorted[row] == 0 ? 0 : symbol_of(text[sorted[row] - 1]));
    wrong_rows +=
        sorted[row] % 3 == 0 ? samples.number(index) != sorted[row] / 3 : index != Samples::kNone;
  }
  EXPECT_EQ(wrong_rows, 0);
}

// The 40-bit path, which only texts from 4 GiB up would take, gets the same checks.
TEST(both_widths_and_sorters_agree_with_a_plain_sort) {
  for (const std::string& text :
       {std::string(), std::string("a"), fibonacci_word(999), prose(270'000)}) {
    std::vector<uint64_t> sorted(text.size() + 1);
    std::iota(sorted.begin(), sorted.end(), 0);
    // None has a zero byte. A sanitizer would check all the rest of a suffix for memcmp.
    std::sort(sorted.begin(), sorted.end(), [bytes = text.c_str()](uint64_t one, uint64_t other) {
      return std::strcmp(bytes + one, bytes + other) < 0;
    });
    for (const auto width : {SuffixArray::Width::kLeast, SuffixArray::Width::kWide}) {
      for (const Sorter sorter : {Sorter::kInduced, Sorter::kDivsufsort})
        expect_rows(text, sorted, width, sorter);
    }
  }
}

}  // namespace
}  // namespace calzone::test
