#include "tests/support/corpora.hpp"

#include <algorithm>

namespace calzone::test {
namespace {

using CursorHandle = std::unique_ptr<calzone_cursor, void (*)(calzone_cursor*)>;

CursorHandle cursor_on(const Handle& index) {
  calzone_cursor* cursor = nullptr;
  tools::check(calzone_cursor_open(index.get(), &cursor));
  return {cursor, calzone_cursor_close};
}

size_t extend(const CursorHandle& cursor, int side, std::string_view bytes) {
  size_t taken = 0;
  tools::check(calzone_cursor_extend(cursor.get(), side, classic(bytes), bytes.size(), &taken));
  return taken;
}

std::vector<uint64_t> positions_at(const CursorHandle& cursor) {
  const auto receive = [](void* all, const uint64_t* positions, size_t number) {
    std::copy_n(positions, number, std::back_inserter(*static_cast<std::vector<uint64_t>*>(all)));
    return 0;
  };
  std::vector<uint64_t> positions;
  EXPECT_OK(calzone_cursor_locate(cursor.get(), receive, &positions));
  std::ranges::sort(positions);
  return positions;
}

void wander(const Handle& index, const Texts& texts, uint64_t sides, Random& random) {
  const CursorHandle cursor = cursor_on(index);
  std::string text;
  for (int step = 0; step < 9; ++step) {
    const int side = static_cast<int>(random.below(sides));
    const auto with = [&](char byte) { return side == CALZONE_LEFT ? byte + text : text + byte; };
    std::array<uint64_t, 256> counts{};
    EXPECT_OK(calzone_cursor_extensions(cursor.get(), side, counts.data()));
    std::string possible;
    for (const char byte : all_bytes()) {
      EXPECT_EQ(counts[static_cast<uint8_t>(byte)], scan_each(texts, with(byte)).size());
      if (counts[static_cast<uint8_t>(byte)] > 0) possible += byte;
    }
    // Often the zero byte, which is the separator.
    const char byte =
        possible.empty() || random.below(4) == 0 ? '\0' : possible[random.below(possible.size())];
    const bool occurs = possible.find(byte) != std::string::npos;
    EXPECT_EQ(extend(cursor, side, {&byte, 1}), occurs ? 1 : 0);
    if (!occurs) continue;
    text = with(byte);
    EXPECT_EQ(positions_at(cursor), scan_each(texts, text));
    EXPECT_EQ(calzone_cursor_count(cursor.get()), scan_each(texts, text).size());
  }
}

TEST_EACH(cursors_agree_with_a_scan_or_are_refused, modes().size()) {
  const std::string& mode = modes()[run];
  if (!has_bwt(mode)) {
    EXPECT_THROWS("holds no BWT", cursor_on(build("text", mode)));
    EXPECT_THROWS("needs a BWT", build("text", mode + " bidirectional"));
    return;
  }
  Random random(run);
  for (const Texts& texts :
       {Texts{"abab", "", random_text("ab", 300), "ba"},
        Texts{all_bytes(), "\xFF\1", all_bytes().substr(1)}, Texts{prose(600)}}) {
    for (uint64_t sides = 1; sides <= (has_fixed_bwt(mode) ? 2 : 1); ++sides) {
      EXPECT_OK(calzone_save(
          build_documents(texts, mode + (sides == 2 ? " bidirectional" : "")).get(), "index"));
      const Handle index = open("index");
      for (int trial = 0; trial < 4; ++trial) wander(index, texts, sides, random);
    }
  }
}

TEST(the_longest_match_stops_at_the_texts_ends_and_a_copy_is_its_own) {
  const Handle index = build("abracadabra", "bidirectional");
  EXPECT_HAS(calzone_options(index.get()), " bidirectional");
  const CursorHandle cursor = cursor_on(index);
  EXPECT_EQ(calzone_cursor_count(cursor.get()), 11);
  EXPECT_EQ(extend(cursor, CALZONE_RIGHT, "br"), 2);
  calzone_cursor* made = nullptr;
  EXPECT_OK(calzone_cursor_copy(cursor.get(), &made));
  const CursorHandle copy(made, calzone_cursor_close);
  EXPECT_EQ(extend(cursor, CALZONE_LEFT, "xcada"), 4);
  EXPECT_EQ(extend(cursor, CALZONE_RIGHT, "aa"), 1);
  EXPECT_EQ(extend(cursor, CALZONE_LEFT, "aabra"), 4);
  EXPECT_EQ(positions_at(cursor), std::vector<uint64_t>{0});
  EXPECT_EQ(positions_at(copy), std::vector<uint64_t>{1, 8});
  EXPECT_THROWS("without the option bidirectional",
                extend(cursor_on(build("text")), CALZONE_RIGHT, "t"));
}

}  // namespace
}  // namespace calzone::test
