#include "indexes/fmlz/phrase_locator.hpp"
#include "src/engine/hits.hpp"
#include "tests/support/indexes.hpp"
#include "tests/support/probes.hpp"

namespace calzone::test {
namespace {

// Two letters give long phrases, so matches start and end at every offset in them. The lengths
// include those at which the last phrase repeats an earlier one, and those at which it does not.
TEST_EACH(each_occurrence_comes_once_at_any_number_of_shifts, 16) {
  const std::string options = concat("index=fmlz shifts=", run % 8 + 1, run < 8 ? "" : " optimal");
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

TEST(automatic_shifts_follow_the_length) {
  for (const auto& [length, shifts] :
       {std::pair{0, 1}, {4, 1}, {5, 2}, {16, 2}, {17, 3}, {65'536, 4}, {65'537, 5}}) {
    EXPECT_HAS(calzone_options(build(prose(length), "index=fmlz shifts=auto").get()),
               concat("shifts=", shifts));
  }
  EXPECT_HAS(calzone_options(build(prose(999), "index=fmlz optimal shifts=3").get()),
             "optimal shifts=3");
}

// Counts every read of the locator's arrays: those of the trie, of searches and of scans.
class CountedLocator {
 public:
  CountedLocator(const std::string& text, const char* shifts)
      : text_(text), index_(build(text, "samplerate=0")), locator_({text.size(), 64}) {
    Text held(bytes_of(text));
    Options options;
    options.set("optimal", "1");
    options.set("shifts", shifts);
    const Job job;
    const Build own = {held, {text.size(), 64}, options, job};
    locator_.prepare(own);
    locator_.take(held.suffixes(job), own);
    locator_.finish(own);
    counter_.watch(locator_);
  }

  struct Cost {
    uint64_t probes;
    uint64_t occurrences;
  };

  Cost locate(std::string_view pattern) {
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
    counter_.take();
    locator_.report(bytes_of(pattern), suffix_rows, chosen_cpu_level(), writer);
    positions.pop_back();
    std::ranges::sort(positions);
    EXPECT_EQ(positions, scan(text_, pattern));
    return {counter_.take(), positions.size()};
  }

 private:
  const std::string& text_;
  Handle index_;
  PhraseLocator locator_;
  ProbeCounter counter_;
};

// Many phrases end with "a" and many start with "b", but "ab" occurs only `crossings` times. So its
// rectangle is wide, tall and nearly empty.
std::string text_with_few_crossings(size_t length, size_t crossings) {
  std::string text = random_text("abc", length);
  for (size_t at = 1; at < length; ++at) {
    if (text[at - 1] == 'a' && text[at] == 'b') text[at] = 'c';
  }
  for (size_t at = length / 2; crossings-- > 0; at += 101) text.replace(at, 2, "ab");
  return text;
}

// The constants are the same for every length. With log log n shifts, the limit is linear in the
// pattern's length.
TEST_EACH(optimal_has_the_bounds_of_the_paper, is_sampling() ? 2 : 8) {
  const size_t length = size_t{1} << (16 + run / 2 * 2);
  const bool is_shifted = run % 2 != 0;
  const uint64_t log_log = bits_for(bits_for(length - 1) - 1);
  const std::string period = repeated(random_text("abcd", 40), length / 2);
  for (const std::string& text :
       {text_with_few_crossings(length, 1), text_with_few_crossings(length, 300),
        random_text("ab", length), fibonacci_word(length),
        period + text_with_few_crossings(length / 2, 1)}) {
    CountedLocator locator(text, is_shifted ? "auto" : "1");
    for (const size_t size : {2, 3, 5, 6, 8, 13, 30, 200}) {
      for (const size_t start : {length / 2, length / 2 - (size - 2), length * 3 / 4 - 1}) {
        const auto [probes, occurrences] = locator.locate(text.substr(start, size));
        const uint64_t rectangles = is_shifted ? divide_up(size - 1, log_log) : size - 1;
        note(concat("pattern of ", size, " at ", start, ", ", occurrences, " occurrences, ", probes,
                    " probes"));
        EXPECT(probes <= 40 * rectangles * log_log + 6 * occurrences);
      }
    }
  }
}

// The members crowd into a few buckets, so that a binary search would take log n probes.
TEST_EACH(a_rank_in_a_crowded_bucket_takes_doubly_logarithmic_probes, is_sampling() ? 2 : 4) {
  constexpr uint64_t kUniverse = uint64_t{1} << 50;
  const uint64_t size = uint64_t{1} << (9 + 4 * run);
  Random random(run);
  std::vector<uint64_t> members = {kUniverse / 3};
  while (members.size() < size)
    members.push_back(members.back() + 1 + random.below(random.below(500) == 0 ? 99'999 : 3));
  SortedSet::Builder builder(size, kUniverse);
  for (const uint64_t member : members) builder.append(member);
  SortedSet set = std::move(builder).finish();
  CrowdedBuckets crowded(set);
  ProbeCounter counter;
  counter.watch(set);
  counter.watch(crowded);
  for (int query = 0; query < 5000; ++query) {
    const uint64_t value =
        query < 3 ? kUniverse / 2 * query
                  : members[random.below(size)] + random.below(query % 2 == 0 ? 3 : 9999) - 1;
    const Range group = crowded.narrow(value, set.bucket(value));
    EXPECT(group.size() <= CrowdedBuckets::kGroup);
    EXPECT_EQ(set.rank(value, group), std::ranges::lower_bound(members, value) - members.begin());
    // Two for the bucket, two for each of eight lookups, and nine within the group.
    EXPECT(counter.take() <= 27);
  }
}

TEST(block_minima_find_the_least_block_in_four_probes) {
  constexpr uint64_t kBlock = BlockMinima::kBlock;
  Random random(1);
  std::vector<uint64_t> values(5000);
  for (uint64_t& value : values) value = random.below(1 << 13);
  BlockMinima minima(
      values.size(), [&](uint64_t at) { return values[at]; }, 13, 13);
  ProbeCounter counter;
  counter.watch(minima);
  const auto least_of = [&](uint64_t first, uint64_t end) {
    return *std::min_element(&values[first * kBlock],
                             values.data() + std::min(end * kBlock, values.size()));
  };
  for (uint64_t end = 1; end <= divide_up(values.size(), kBlock); ++end) {
    for (uint64_t first = 0; first < end; ++first) {
      const auto [value, block] = minima.least({first, end});
      EXPECT(block >= first && block < end && counter.take() <= 4);
      EXPECT(value == least_of(first, end) && value == least_of(block, block + 1));
    }
  }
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
