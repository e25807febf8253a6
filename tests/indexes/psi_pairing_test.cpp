// The three ways of pairing. The 64-bit path, which only texts from 2 GiB up would take, gets the
// same checks as the 32-bit one.
#include "indexes/lcsa/psi_pairing.hpp"

#include "indexes/lcsa/disk_pairing.hpp"
#include "indexes/lcsa/exact_pairing.hpp"
#include "indexes/lcsa/forest_layout.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

template <class Symbol>
PairGrammar<Symbol> grammar_by(int way, const SuffixArray& suffixes, Bytes text,
                               const PairingSettings& settings) {
  const Job job(3);
  if (way == 0) return PsiPairing<Symbol>(suffixes, settings, job).compress(UINT64_MAX, job);
  if (way == 1) return ExactPairing<Symbol>(suffixes, settings, job).compress(UINT64_MAX, job);
  // The memory makes several chunks.
  return DiskPairing<Symbol>(SortedRows::of(suffixes, text), settings, 100'000 * sizeof(Symbol),
                             job, [](auto...) {})
      .compress(UINT64_MAX, job);
}

TEST_EACH(the_forest_expands_to_the_suffix_array_within_its_cap, 6) {
  const Job job(3);
  for (const std::string& text :
       {versions(700, 100), prose(70'000), repeated("a", 70'000), fibonacci_word(9000)}) {
    const SuffixArray suffixes(
        bytes_of(text), job, {},
        run % 2 == 0 ? SuffixArray::Width::kLeast : SuffixArray::Width::kWide);
    suffixes.visit([&]<class Position>(std::span<Position> positions) {
      using Symbol = NativeEntry<Position>;
      const auto grammar = grammar_by<Symbol>(run / 2, suffixes, bytes_of(text), {.effort = 3});
      for (const uint64_t cap : {0, 100, 5000, 1'000'000}) {
        const ForestLayout<Symbol> layout(grammar, cap);
        RuleForest forest = layout.forest(job);
        EXPECT(section_bytes(forest) <= cap);
        std::vector<uint64_t> symbols;
        for (const auto& piece : grammar.sequence) {
          for (const Symbol symbol : piece)
            layout.rename(symbol, [&](uint64_t name, uint64_t) { symbols.push_back(name); });
        }
        EXPECT(cap < 1'000'000 || symbols.size() < text.size() * (run / 2 == 2 ? 6 : 5) / 10);
        std::vector<uint64_t> values(positions.size() + RuleForest::kMostValues);
        EXPECT_EQ(forest.expand(symbols, values), positions.size());
        for (size_t row = 1; row < positions.size(); ++row)
          EXPECT_EQ((positions[row - 1] + values[row - 1]) & forest.value_mask(),
                    uint64_t{positions[row]});
      }
    });
  }
}

TEST_EACH(no_phrase_crosses_a_multiple_of_max_phrase, 3) {
  const std::string text = versions(700, 100);
  const auto grammar = grammar_by<uint32_t>(run, SuffixArray(bytes_of(text), Job()), bytes_of(text),
                                            {.effort = 3, .max_phrase = 7});
  uint64_t row = 0;
  for (const auto& piece : grammar.sequence) {
    for (const uint32_t symbol : piece) {
      const uint64_t first = std::exchange(row, row + grammar.length_of(symbol));
      EXPECT_EQ((row - 1) / 7, first / 7);
    }
  }
  EXPECT(row == text.size() + 1 && grammar.rules > 100);
}

// The rules are replayed on a plain list, where each must be of a pair that no other outnumbers.
TEST(exact_pairing_always_takes_a_most_frequent_pair) {
  for (const std::string& text :
       {versions(60, 12), repeated("ab", 300), prose(900), fibonacci_word(400)}) {
    const SuffixArray suffixes(bytes_of(text), Job());
    const auto grammar = grammar_by<uint32_t>(1, suffixes, bytes_of(text), {});
    std::vector<uint64_t> list(suffixes.rows());
    suffixes.visit([&](auto positions) {
      for (size_t row = 0; row + 1 < list.size(); ++row)
        list[row] = (uint64_t{positions[row + 1]} - positions[row]) & low_bits(grammar.value_bits);
    });
    for (uint64_t rule = 0; rule <= grammar.rules; ++rule) {
      std::map<std::pair<uint64_t, uint64_t>, std::vector<size_t>> places;
      size_t most = 1;
      for (size_t at = 0; at + 1 < list.size(); ++at) {
        auto& own = places[{list[at], list[at + 1]}];
        if (grammar.length_of(list[at]) + grammar.length_of(list[at + 1]) > RuleForest::kMostValues)
          continue;
        if (own.empty() || own.back() + 1 < at) own.push_back(at);
        most = std::max(most, own.size());
      }
      if (rule == grammar.rules) {
        EXPECT_EQ(most, 1);
        break;
      }
      const auto& taken = places[{grammar.pairs[rule].left, grammar.pairs[rule].right}];
      EXPECT_EQ(taken.size(), most);
      for (const size_t at : taken) {
        list[at] = (uint64_t{1} << grammar.value_bits) + rule;
        list[at + 1] = UINT64_MAX;
      }
      std::erase(list, UINT64_MAX);
    }
    EXPECT(std::ranges::equal(list, grammar.sequence[0]));
  }
}

}  // namespace
}  // namespace calzone::test
