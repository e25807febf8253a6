#include "indexes/fmlz/phrase_locator.hpp"
#include "src/engine/hits.hpp"
#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

// Two letters give long phrases, so matches start and end at every offset in them. The lengths
// include those at which the last phrase repeats an earlier one, and those at which it does not.
TEST_EACH(each_occurrence_comes_once_at_any_number_of_shifts, 8) {
  const std::string options = concat("index=fmlz shifts=", run + 1);
  for (const std::string& source :
       {random_text("ab", 3020), repeated("a", 3020), fibonacci_word(3020)}) {
    for (size_t length = 3000; length < 3020; ++length) {
      const std::string text = source.substr(0, length);
      if (skips_case()) continue;
      const Handle index = build(text, options);
      for (size_t size = 1; size <= 20; ++size) {
        note(concat(options, ", length ", length, ", pattern of ", size));
        EXPECT_EQ(positions_of(index, text.substr(length - size)),
                  scan(text, text.substr(length - size)));
      }
    }
  }
  Expected(prose(40'000), 40).check(build(prose(40'000), options));
}

// Counts what the grid does for a pattern beyond its occurrences.
class CountedGrid {
 public:
  explicit CountedGrid(const std::string& text)
      : text_(text), index_(build(text, "samplerate=0")), locator_({text.size(), 64}) {
    Text held(bytes_of(text));
    Options options;
    options.set("optimal", "1");
    const Job job;
    const Build own = {held, {text.size(), 64}, options, job};
    locator_.prepare(own);
    locator_.take(held.suffixes(job), own);
    locator_.finish(own);
  }

  SlabTree::Work locate(std::string_view pattern) const {
    std::vector<Rows> suffix_rows;
    for (size_t at = 0; at < pattern.size(); ++at) {
      calzone_node rows{};
      EXPECT_OK(calzone_find_rows(index_.get(), classic(pattern) + at, pattern.size() - at, &rows));
      suffix_rows.push_back({rows.from, rows.to});
    }
    // With room for one more than there are, the search cannot stop early.
    std::vector<uint64_t> positions(suffix_rows[0].size() + 1, UINT64_MAX);
    Hits hits(positions);
    HitWriter writer(hits, positions.size());
    const SlabTree::Work work =
        locator_.report(bytes_of(pattern), suffix_rows, chosen_cpu_level(), writer);
    positions.pop_back();
    std::ranges::sort(positions);
    EXPECT_EQ(positions, scan(text_, pattern));
    return work;
  }

 private:
  const std::string& text_;
  Handle index_;
  PhraseLocator locator_;
};

// In the first text, many phrases end with "a" and many start with "b", but "ab" occurs once. So
// its rectangle is wide, tall and empty. The second has rectangles of every shape.
TEST_EACH(optimal_does_logarithmic_work_a_rectangle, is_sampling() ? 2 : 4) {
  const size_t length = size_t{1} << (16 + 2 * run);
  std::string apart = random_text("abc", length);
  for (size_t at = 1; at < apart.size(); ++at) {
    if (apart[at - 1] == 'a' && apart[at] == 'b') apart[at] = 'c';
  }
  apart[length / 2] = 'a';
  apart[length / 2 + 1] = 'b';
  const uint64_t levels =
      1 + divide_up(bits_for(length) - SlabTree::kNarrowestBits, SlabTree::kFanBits);
  uint64_t most_probes = 0;
  for (const std::string& text : {apart, random_text("ab", length)}) {
    const CountedGrid grid(text);
    for (const size_t size : {2, 3, 5, 8, 13, 30}) {
      for (size_t before = 0; before < 2; ++before) {
        const auto [probes, passed_over] =
            grid.locate(text.substr(length / 2 - before * (size - 2), size));
        EXPECT(probes <= (size - 1) * (levels << (SlabTree::kFanBits + 1)));
        EXPECT(passed_over <= (size - 1) << (SlabTree::kNarrowestBits + 1));
        if (size == 2) most_probes = std::max(most_probes, probes);
      }
    }
  }
  EXPECT(most_probes > 1);
}

TEST(no_row_is_sampled_for_locating) {
  const Expected expected(prose(20'000), 20);
  const Handle index = build(expected.text(), "index=fmlz samplerate=1000000");
  EXPECT(part_size(index, "starts.rows.bits") == kCacheLine &&
         part_size(index, "samples.rows.lows") == 0);
  EXPECT_EQ(positions_of(index, "e "), scan(expected.text(), "e "));
}

}  // namespace
}  // namespace calzone::test
