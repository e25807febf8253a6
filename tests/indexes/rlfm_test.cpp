#include "indexes/rlfm/move_table.hpp"
#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(space_follows_the_runs_and_not_the_length) {
  const auto size = [](const std::string& period, size_t length) {
    const Handle index = build(repeated(period, length), "index=rlfm sampling=runs samplerate=0");
    EXPECT_EQ(positions_of(index, repeated(period, length - period.size())),
              std::vector<uint64_t>{0, period.size()});
    return calzone_size(index.get());
  };
  EXPECT(size("a", 4'000'000) <= size("a", 1000) + 256);
  // A hundred times the text needs longer numbers, and no more of them.
  EXPECT(size(prose(2000), 2'000'000) < 2 * size(prose(2000), 20'000));
}

TEST_EACH(every_layout_goes_with_every_sampling, 2) {
  const std::string layout = run == 0 ? "index=rlfm layout=blocks " : "index=rlfm layout=move ";
  // The last has checkpoints, and bytes that only few runs have.
  for (const std::string& text : {versions(700, 60), fibonacci_word(20'000), std::string(1, '\xFF'),
                                  random_text("ab", 9000) + "x\xFF" + random_text("ac", 9000)}) {
    const Expected expected(text, 20);
    for (const char* sampling : {"sampling=text", "sampling=runs", "sampling=runs subsample=1",
                                 "sampling=runs subsample=5", "sampling=runs subsample=300"}) {
      if (skips_case()) continue;
      note(concat(layout, sampling, " on ", text.size(), " bytes"));
      EXPECT_OK(calzone_save(build(text, layout + sampling).get(), "index"));
      const Handle index = open("index");
      expected.check(index);
      EXPECT_EQ(positions_of(index, text.substr(0, 1)), scan(text, text.substr(0, 1)));
    }
  }
  EXPECT_THROWS("needs sampling=runs", build("text", layout + "subsample=8"));
}

// Only a table of over a million runs is searched with a scout.
TEST(a_large_move_table_finds_patterns_of_every_length) {
  const std::string unique = random_text("ACGTacgt", 1'250'000);
  const std::string text = unique + unique.substr(1000, 5000) + "\xFF" + unique.substr(2000, 5000);
  const Handle index = build(text, "index=rlfm layout=move sampling=runs samplerate=0");
  Random random(1);
  for (size_t length = 1; length < 260; length += 1 + length / 8) {
    for (const uint64_t from : {random.below(text.size() - length), uint64_t{3000}, uint64_t{0},
                                unique.size() + 5000 - length / 2, text.size() - length}) {
      std::string pattern = text.substr(from, length);
      for (int change = 0; change < 2 && !skips_case(); ++change) {
        note(concat(length, " bytes from ", from));
        const std::vector<uint64_t> expected = scan(text, pattern);
        EXPECT_EQ(count_of(index, pattern), expected.size());
        EXPECT_EQ(positions_of(index, pattern), expected);
        pattern[random.below(length)] = 'A';
      }
    }
  }
}

TEST(subsamples_are_never_much_larger_than_text_samples) {
  for (const std::string& text : {genome(200'000), versions(40'000, 5), versions(2000, 100)}) {
    const auto size = [&](const std::string& options) {
      return calzone_size(build(text, "index=rlfm " + options).get());
    };
    const uint64_t subsampled = size("sampling=runs subsample=64 samplerate=1024");
    EXPECT(subsampled < size("sampling=runs samplerate=1024") && subsampled < size("") * 5 / 4);
  }
}

// One long interval goes onto a thousand short ones, and those go back in reverse.
TEST(a_move_table_splits_what_would_need_a_long_scan) {
  constexpr uint64_t kHalf = 1000;
  std::vector<uint64_t> starts = {0};
  std::vector<uint64_t> targets = {kHalf};
  for (uint64_t at = 0; at < kHalf; ++at) {
    starts.push_back(kHalf + at);
    targets.push_back(kHalf - 1 - at);
  }
  const MoveTable table({2 * kHalf, pack(starts), pack(targets)}, Job(1));
  EXPECT(table.intervals() > starts.size() + kHalf / 16 &&
         table.intervals() < starts.size() * 5 / 4);
  for (uint64_t value = 0; value < 2 * kHalf; ++value) {
    const uint64_t next = table.jump(table.place_of(value));
    const uint64_t expected = table.place_of(value < kHalf ? value + kHalf : 2 * kHalf - 1 - value);
    EXPECT_EQ(table.settle(next), expected);
  }
}

}  // namespace
}  // namespace calzone::test
