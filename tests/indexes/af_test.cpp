#include "indexes/af/boosted_bwt.hpp"

#include <set>

#include "indexes/af/contexts.hpp"
#include "indexes/af/growing_block.hpp"
#include "src/construct/bwt.hpp"
#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(contexts_from_the_bwt_are_those_of_the_sorted_suffixes) {
  constexpr uint64_t kLeastRows = 20;
  constexpr unsigned kLongest = 5;
  const std::string text = prose(150'000);
  const Job job(3);
  SuffixArray suffixes(bytes_of(text), job);
  std::set<uint64_t> expected;
  suffixes.visit([&](auto positions) {
    for (size_t length = 1; length <= kLongest; ++length) {
      const auto context = [&](size_t row) {
        return std::string_view(text).substr(positions[row], length);
      };
      for (size_t first = 0, row = 1; row <= positions.size(); ++row) {
        if (row < positions.size() && context(row) == context(first)) continue;
        if (row - first >= kLeastRows) expected.insert({first, row});
        first = row;
      }
    }
  });
  const Bwt bwt(std::move(suffixes), bytes_of(text), job);
  EXPECT_EQ(context_boundaries(bwt.symbols(), kLeastRows, kLongest, job),
            std::vector(expected.begin(), expected.end()));
}

TEST(the_estimate_of_a_block_is_near_its_size) {
  constexpr unsigned kRowBits = 30;
  for (const std::string& text :
       {prose(60'000), genome(60'000), versions(2000, 30), random_text(all_bytes(), 60'000)}) {
    const Bwt bwt(SuffixArray(bytes_of(text), Job(1)), bytes_of(text), Job(1));
    std::vector<uint16_t> symbols = bwt.symbols().piece(0, text.size() + 1);
    std::erase(symbols, 0);
    for (std::span<const uint16_t> rest = symbols; rest.size() >= 3000; rest = rest.subspan(3000)) {
      GrowingBlock block;
      for (size_t at = 0; at < 3000; at += 500) block.append(Summary(rest.subspan(at, 500)));
      const Summary whole(rest.first(3000));
      EXPECT_EQ(block.letters(), whole.tallies().size());
      if (block.letters() == 1) continue;
      const uint64_t size =
          std::min(whole.as_tree<1>(kRowBits).value().size,
                   whole.as_runs(kRowBits).value_or(Coding{Form::kRuns, UINT64_MAX}).size);
      note(concat(block.size(kRowBits), " for ", size));
      EXPECT(block.size(kRowBits) >= size - size / 10 && block.size(kRowBits) <= size + size / 10);
    }
  }
}

TEST(each_block_takes_the_form_that_suits_it) {
  const std::string text =
      prose(100'000) + random_text("WXYZ", 30'000) + versions(400, 100) + repeated("#", 200'000);
  Text source(bytes_of(text));
  const Job job;
  const Bwt bwt(source.take_suffixes(job), source.bytes(), job);
  const BoostedBwt blocks(bwt.symbols(), {source, {text.size(), 64}, Options(), job});
  std::set<Form> forms;
  Room room;
  for (uint64_t index = 0; index < blocks.blocks(); ++index)
    forms.insert(blocks.block(index, room).form());
  EXPECT_EQ(forms.size(), 5);
}

TEST(the_partition_is_smaller_than_ssa_and_than_fixed_blocks_of_its_sizes) {
  const Expected expected(prose(500'000), 10);
  const uint64_t size = calzone_size(build(expected.text(), "index=af").get());
  EXPECT(size < calzone_size(build(expected.text()).get()) * 3 / 4);
  for (const int rows : {64, 1024, 4096, 65'535}) {
    const Handle fixed = build(expected.text(), concat("index=af blockrows=", rows));
    expected.check(fixed);
    EXPECT(size < calzone_size(fixed.get()));
  }
}

}  // namespace
}  // namespace calzone::test
