#include "indexes/lcsa/psi_pairing.hpp"

#include "indexes/lcsa/forest_layout.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

// The 64-bit path, which only texts from 2 GiB up would take, gets the same checks.
TEST_EACH(the_forest_expands_to_the_suffix_array_within_its_cap, 2) {
  const Job job(3);
  for (const std::string& text :
       {versions(700, 100), prose(70'000), repeated("a", 70'000), fibonacci_word(9000)}) {
    const SuffixArray suffixes(bytes_of(text), job, {},
                               run == 0 ? SuffixArray::Width::kLeast : SuffixArray::Width::kWide);
    suffixes.visit([&]<class Position>(std::span<Position> positions) {
      using Symbol = Whole<Position>;
      const auto grammar = PsiPairing<Symbol>(suffixes, job).compress(3, UINT64_MAX, job);
      for (const uint64_t cap : {0, 100, 5000, 1'000'000}) {
        const ForestLayout<Symbol> layout(grammar, cap);
        RuleForest forest = layout.forest(job);
        EXPECT(section_bytes(forest) <= cap);
        std::vector<uint64_t> symbols;
        for (const auto& piece : grammar.sequence) {
          for (const Symbol symbol : piece)
            layout.rename(symbol, [&](uint64_t name, uint64_t) { symbols.push_back(name); });
        }
        EXPECT(cap < 1'000'000 || symbols.size() < text.size() / 2);
        std::vector<uint64_t> values(positions.size() + RuleForest::kMostValues);
        EXPECT_EQ(forest.expand(symbols, values), positions.size());
        for (size_t row = 1; row < positions.size(); ++row)
          EXPECT_EQ((positions[row - 1] + values[row - 1]) & forest.value_mask(),
                    uint64_t{positions[row]});
      }
    });
  }
}

}  // namespace
}  // namespace calzone::test
