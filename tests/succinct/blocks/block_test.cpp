#include "src/succinct/blocks/block.hpp"

#include <set>

#include "src/succinct/blocks/block_writer.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

constexpr unsigned kRowBits = 41;

std::vector<uint16_t> random_runs(Random& random, size_t runs, uint64_t letters, uint64_t longest) {
  std::vector<uint16_t> symbols = {1, 256};
  while (runs-- > 0) {
    const auto symbol = static_cast<uint16_t>(1 + random.below(1 + random.below(letters)));
    symbols.resize(std::min(kMostBlockRows, symbols.size() + 1 + random.below(longest)), symbol);
  }
  return symbols;
}

void check(std::span<const uint16_t> symbols, const Summary& summary, Coding coding) {
  Counts next{};
  for (size_t symbol = 0; symbol < next.size(); ++symbol) next[symbol] = symbol * 4'000'000'001;
  BlockWriter writer(0, next, kRowBits, chosen_cpu_level());
  writer.write(symbols, summary, coding);
  const auto bytes = Array<uint8_t>::copy_of(writer.take_bytes());
  EXPECT_EQ(bytes.size(), coding.size);
  const Block block({bytes, 0}, kRowBits);
  const Counts first = next;
  for (size_t offset = 0; offset < symbols.size(); ++offset) {
    const uint16_t other = symbols[offset * 7 % symbols.size()];
    EXPECT(block.rows(block.letter_of(byte_of(other)).value(), {0, offset}) ==
           Range{first[other], next[other]});
    const Block::Step step = block.step(offset, std::min<size_t>(9, symbols.size() - offset));
    EXPECT(step.symbol == symbols[offset] && step.row == next[step.symbol]++);
    EXPECT(step.same >= 1 && std::ranges::count(symbols.subspan(offset, step.same), step.symbol) ==
                                 static_cast<int64_t>(step.same));
  }
  for (uint64_t symbol = 1; symbol < next.size(); ++symbol) {
    const auto letter = block.letter_of(byte_of(symbol));
    EXPECT(letter ? block.rows(*letter, {symbols.size(), symbols.size()}).end == next[symbol]
                  : next[symbol] == first[symbol]);
  }
}

TEST(every_form_gives_the_lf_mapping) {
  Random random(1);
  std::set<std::pair<Form, unsigned>> tried;
  for (size_t trial = 0; trial < 700; ++trial) {
    note(concat("trial ", trial));
    const auto symbols = random_runs(random, trial % 350, uint64_t{1} << trial % 9,
                                     trial % 20 == 0 ? 3000 : 1 + trial % 13);
    const Summary summary(symbols);
    for (const auto& coding :
         {summary.as_runs(kRowBits), summary.as_tree<1>(kRowBits), summary.as_tree<2>(kRowBits)}) {
      if (!coding) continue;
      check(symbols, summary, *coding);
      tried.insert({coding->form, coding->length_bits});
    }
  }
  EXPECT_EQ(tried.size(), 2 + 9);
}

TEST(a_code_deeper_than_the_limit) {
  std::vector<uint16_t> symbols;
  for (const char byte : fibonacci_frequencies(19)) symbols.push_back(byte);
  const Summary summary(symbols);
  check(symbols, summary, summary.as_tree<1>(kRowBits).value());
}

TEST(joined_runs_cost_what_the_whole_does) {
  Random random(2);
  for (size_t trial = 0; trial < 300; ++trial) {
    const auto symbols = random_runs(random, trial % 100, 1 + trial % 30, 1 + trial % 7 * 60);
    RunCounts joined;
    for (std::span rest(symbols); !rest.empty();) {
      const size_t size = std::min<size_t>(rest.size(), 1 + random.below(200));
      joined.append(Summary(rest.first(size)).runs());
      rest = rest.subspan(size);
    }
    const auto size = [](std::optional<Coding> coding) { return coding ? coding->size : 0; };
    const Summary whole(symbols);
    EXPECT_EQ(size(joined.coding(whole.tallies().size(), kRowBits)), size(whole.as_runs(kRowBits)));
  }
}

}  // namespace
}  // namespace calzone::test
