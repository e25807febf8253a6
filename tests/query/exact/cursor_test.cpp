#include "src/base/range.hpp"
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
    EXPECT_THROWS("has no BWT", cursor_on(build("text", mode)));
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
      for (int trial = 0; trial < (is_sampling() ? 1 : 4); ++trial)
        wander(index, texts, sides, random);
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

// The documents are pieces of one cycle of all byte values, which goes on across their separators.
TEST(a_long_string_with_held_separators_stays_within_documents) {
  const std::string cycle = repeated(all_bytes(), 9000);
  Texts texts = {cycle.substr(1, 1023), cycle.substr(1, 2047), cycle.substr(1, 700),
                 cycle.substr(300, 3000)};
  texts[3][1500] = 'x';
  const Handle index = build_documents(texts, "bidirectional samplerate=4");
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const CursorHandle cursor = cursor_on(index);
    Range taken = {4000 + random.below(256), 0};
    taken.end = taken.begin;
    for (int step = 0; step < 12; ++step) {
      const bool is_left = random.below(2) == 0;
      const size_t offered = random.below(2) == 0 ? 1 : random.below(600);
      const size_t put =
          is_left ? extend(cursor, CALZONE_LEFT, cycle.substr(taken.begin - offered, offered))
                  : extend(cursor, CALZONE_RIGHT, cycle.substr(taken.end, offered));
      is_left ? taken.begin -= put : taken.end += put;
      if (taken.empty()) continue;
      EXPECT_EQ(calzone_cursor_count(cursor.get()),
                scan_each(texts, cycle.substr(taken.begin, taken.size())).size());
      EXPECT(put == offered ||
             scan_each(texts, cycle.substr(taken.begin - (is_left ? 1 : 0), taken.size() + 1))
                 .empty());
    }
  }
}

TEST(a_cursor_takes_linear_time_where_documents_hold_every_byte) {
  const std::string text = random_text(all_bytes(), 200'000);
  const Handle index = build_documents({text, text.substr(100'000)});
  finish_within(20);
  const CursorHandle cursor = cursor_on(index);
  for (size_t at = text.size(); at-- > 0;)
    EXPECT_EQ(extend(cursor, CALZONE_LEFT, text.substr(at, 1)), 1);
  EXPECT_EQ(calzone_cursor_count(cursor.get()), 1);
}

TEST(the_reversed_index_follows_the_backends_options_and_never_locates) {
  const std::string text = prose(50'000);
  for (const char* options :
       {"arity=8", "index=af blockrows=256", "index=csa samplepsi=8", "index=fmi -b 200"}) {
    const std::string own = options;
    const auto reversed_size = [&](const std::string& with) {
      return calzone_size(build(text, with + " bidirectional").get()) -
             calzone_size(build(text, with).get());
    };
    note(own);
    EXPECT(reversed_size(own) !=
           reversed_size(own.starts_with("index") ? own.substr(0, own.find(' ')) : ""));
  }
  const auto size_of = [&](const char* options) {
    return calzone_size(build(text, concat("index=rlfm ", options)).get());
  };
  EXPECT_EQ(size_of("sampling=runs bidirectional") - size_of("sampling=runs"),
            size_of("bidirectional") - size_of(""));
}

}  // namespace
}  // namespace calzone::test
