#include "src/construct/sort/induced_sort.hpp"

#include <algorithm>

#include "src/construct/suffix_array.hpp"
#include "tests/support/sorting.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

// The smallest, with which a short text is cut into many chunks and blocks.
constexpr uint64_t kSmallGrain = 256;

// The judge here is a plain sort, since libdivsufsort takes long to start.
TEST_EACH(every_short_string_is_sorted, 3) {
  const size_t letters = 2 + run;
  const std::string_view alphabet("\x00\xFF\x01\xFE", letters);
  const Job job(1);
  for (size_t length = 1, strings = letters; strings <= 20'000; ++length, strings *= letters) {
    for (size_t number = 0; number < strings; ++number) {
      if (skips_case()) continue;
      std::string text;
      for (size_t rest = number; text.size() < length; rest /= letters)
        text += alphabet[rest % letters];
      std::vector<uint32_t> rows(length);
      induced_sort(bytes_of(text), rows, {.may_use_spare_bit = number % 2 == 0}, job);
      const auto suffix = [&](uint32_t position) {
        return std::string_view(text).substr(position);
      };
      if (std::ranges::adjacent_find(rows, std::greater_equal(), suffix) != rows.end() ||
          std::ranges::max(rows) >= length)
        EXPECT_EQ(text, "sorted");
      if (number % 16 == 0) expect_sorted(text, {number / 16 % 3}, 1, number / 16 % 2 == 0);
    }
  }
}

TEST_EACH(seeded_texts_are_sorted_at_each_width, 4) {
  Random random(run);
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const size_t length = random.below(uint64_t{2} << random.below(15));
    const SortRequest request = {
        .kept_rate = std::array{0U, 1U, 2U, 3U, 8U, 13U, 64U}[random.below(7)],
        .grain = kSmallGrain << random.below(3),
        .may_use_spare_bit = run % 2 == 0,
        .least_position_bits = std::array{0U, 32U, 54U}[random.below(3)]};
    if (skips_case()) continue;
    note(concat("seed ", seed));
    setenv("CALZONE_CPU", std::string(cpu_level_names()[seed % cpu_level_names().size()]).c_str(),
           1);
    expect_sorted(text_with_repeats(length, 4 * seed + run), request, 1, run >= 2);
  }
}

TEST_EACH(hard_texts_are_sorted, 2) {
  constexpr size_t kLength = 150'000;
  // Substrings too long for the table's keys to hold their sizes, some equal and some not.
  const std::string slope = "b" + repeated("a", 70'000);
  for (const std::string& text :
       {repeated("a", kLength), repeated("a", kLength) + "b", "b" + repeated("a", kLength) + "b",
        repeated("ab", kLength), repeated("abcabd", kLength), fibonacci_word(kLength),
        random_text(all_bytes(), kLength), zigzag(kLength, 2), zigzag(kLength, 128),
        concat(slope, slope, "a", slope, slope, slope, "b"), versions(3000, 50)}) {
    note(text.substr(0, 10));
    expect_sorted(text, {.kept_rate = run == 0 ? 1U : 64U}, 1, run == 1);
  }
}

// The sample that chooses between the table and keys takes one chunk in four. It sees only the
// first kind in a text that alternates in step with it.
TEST_EACH(a_text_that_changes_its_kind_is_sorted, 5) {
  constexpr size_t kHalf = 128 * kSmallGrain;
  const std::string kinds[] = {genome(2 * kHalf), prose(2 * kHalf),
                               random_text(all_bytes(), 2 * kHalf), repeated("N", 2 * kHalf),
                               fibonacci_word(2 * kHalf)};
  for (const std::string& other : kinds) {
    if (skips_case()) continue;
    std::string striped = other;
    for (size_t at = 0; at < striped.size(); at += 4 * kSmallGrain)
      striped.replace(at, kSmallGrain, kinds[run], at, kSmallGrain);
    for (const std::string& text : {kinds[run].substr(kHalf) + other.substr(kHalf), striped})
      expect_sorted(text, {.kept_rate = 64, .grain = kSmallGrain}, 2, false);
  }
}

// A sort that read a tie from its start in each round would take hours.
TEST(long_ties_take_linear_time) {
  const std::string slope = "b" + repeated("a", is_sampling() ? 100'000 : 2'000'000);
  const std::string noise = random_text(all_bytes(), slope.size() / 2);
  expect_sorted(concat(noise, slope, slope, slope, "b", noise), {.kept_rate = 64}, 1, false);
}

TEST(a_text_that_needs_more_room_is_left_to_the_other_sorter_under_a_budget) {
  const std::string text = repeated(zigzag(100'000, 128), 200'000);
  std::vector<uint32_t> rows(text.size());
  EXPECT(!induced_sort(bytes_of(text), rows, {.may_give_up = true}, Job(1)));
  EXPECT(induced_sort(bytes_of(text), rows, {}, Job(1)));
  const Job tight(1, nullptr, nullptr, {.is_tight = true});
  EXPECT(SuffixArray(bytes_of(text), tight).visit([&](auto all) {
    return std::equal(rows.begin(), rows.end(), all.begin() + 1);
  }));
  EXPECT(induced_sort(bytes_of(prose(text.size())), rows, {.may_give_up = true}, Job(1)));
}

TEST(the_sort_reports_progress_and_stops_at_any_report) {
  struct Reports {
    size_t cancel_at = SIZE_MAX;
    std::vector<uint64_t> done;
  };
  const std::string text = prose(100'000);
  const auto sort = [&](Reports& reports) {
    const auto note_report = [](void* context, const char*, uint64_t done, uint64_t) {
      Reports& own = *static_cast<Reports*>(context);
      own.done.push_back(done);
      return own.done.size() > own.cancel_at ? 1 : 0;
    };
    std::vector<uint32_t> rows(text.size());
    induced_sort(bytes_of(text), rows, {.grain = kSmallGrain}, Job(2, note_report, &reports));
  };
  Reports whole;
  sort(whole);
  EXPECT(whole.done.size() > 20 && std::ranges::is_sorted(whole.done));
  EXPECT(whole.done.front() < text.size() / 10 && whole.done.back() > text.size() / 10 * 9);
  for (size_t report = 0; report < whole.done.size(); report += 3) {
    Reports cancelled = {report, {}};
    EXPECT_THROWS("cancelled while sorting suffixes", sort(cancelled));
    EXPECT_EQ(cancelled.done.size(), report + 1);
  }
}

}  // namespace
}  // namespace calzone::test
