// Duplicates, samples, the words after a phrase, and choosing documents, against plain scans.
#include <calzone_spans.h>

#include <map>
#include <set>

#include "tests/support/shards.hpp"

namespace calzone::test {
namespace {

// Document, offset and end.
using Places = std::vector<std::array<uint64_t, 3>>;

int add_place(void* all, const calzone_hit* hit) {
  static_cast<Places*>(all)->push_back({hit->document, hit->offset, hit->end});
  return CALZONE_GO_ON;
}

Places duplicates_by_scanning(const Texts& documents, size_t length, bool keeps_first) {
  std::map<std::string_view, std::vector<std::pair<size_t, size_t>>> windows;
  std::vector<std::vector<int>> marks;  // 1 for a duplicate, and 2 for a first copy
  for (const std::string_view document : documents) {
    for (size_t at = 0; at + length <= document.size(); ++at)
      windows[document.substr(at, length)].emplace_back(marks.size(), at);
    marks.emplace_back(document.size());
  }
  for (const auto& [window, copies] : windows) {
    for (size_t copy = 0; copies.size() > 1 && copy < copies.size(); ++copy) {
      for (int& mark : std::span(marks[copies[copy].first]).subspan(copies[copy].second, length))
        mark = std::max(mark, keeps_first && copy == 0 ? 2 : 1);
    }
  }
  Places places;
  for (size_t which = 0; which < documents.size(); ++which) {
    for (size_t at = 0; at < marks[which].size(); ++at) {
      if (marks[which][at] != 1) continue;
      if (at == 0 || marks[which][at - 1] != 1) places.push_back({which, at, 0});
      places.back()[2] = at + 1;
    }
  }
  return places;
}

Places duplicates_of(const Handle& index, const std::string& options) {
  Places places;
  note(options);
  EXPECT_OK(calzone_find_duplicates(index.get(), options.c_str(), add_place, &places));
  return places;
}

TEST_EACH(duplicates_are_the_same_in_any_memory_and_on_any_threads, 2) {
  Texts documents = {versions(1500, 3),
                     "",
                     prose(2000),
                     repeated("a", 700),
                     all_bytes() + all_bytes(),
                     fibonacci_word(900),
                     random_text("ab", 1500),
                     "aaaa"};
  documents.push_back(documents[2].substr(1900) + '\0' + documents[3].substr(0, 30) +
                      documents[2].substr(500, 600));
  Handle index = build_documents(documents);
  if (run == 1) {
    build_shards("folder", documents, "shard_size=2K index=af store=zstd");
    Writing(calzone_writer_open, "folder").remove(2).commit();
    documents[2].clear();
    index = open("folder");
  }
  for (const size_t length : {1, 9, 40, 120, 100000}) {
    for (const bool keeps_first : {false, true}) {
      const Places expected = duplicates_by_scanning(documents, length, keeps_first);
      for (const char* more : {"", " memory=12K threads=3", " memory=60K"})
        EXPECT_EQ(duplicates_of(
                      index, concat("min_length=", length, keeps_first ? " keep_first" : "", more)),
                  expected);
    }
  }
  EXPECT_EQ(calzone_find_duplicates(index.get(), "min_length=500 memory=1K", add_place, nullptr),
            CALZONE_ERROR_MEMORY);
  EXPECT_EQ(calzone_find_duplicates(index.get(), nullptr, add_place, nullptr),
            CALZONE_ERROR_OPTION);
}

TEST(duplicates_of_utf8_text_keep_characters_whole) {
  Texts documents(2);
  Random random(1);
  for (size_t at = 0; at < 3000; ++at)
    documents[at % 2] += std::array{"а", "б", "я", "学", "孩", "😀", "😁", "x"}[random.below(8)];
  const Handle index = build_documents(documents, "text_kind=utf8");
  for (const size_t length : {2, 13}) {
    for (const bool keeps_first : {false, true}) {
      Places expected = duplicates_by_scanning(documents, length, keeps_first);
      for (auto& [which, from, to] : expected) {
        while (from < to && (documents[which][from] & 0xC0) == 0x80) ++from;
        while (from < to && (documents[which][to] & 0xC0) == 0x80) --to;
      }
      std::erase_if(expected, [](const auto& place) { return place[1] == place[2]; });
      for (const char* more : {"", " memory=12K"})
        EXPECT_EQ(duplicates_of(
                      index, concat("min_length=", length, keeps_first ? " keep_first" : "", more)),
                  expected);
    }
  }
}

TEST(threads_share_the_table_of_a_long_text) {
  std::string text = random_text(all_bytes(), 2'200'000);
  text.replace(2'000'000, 5000, text, 1000, 5000);
  text.replace(1'000'000, 3000, repeated("xyz", 3000));
  const Handle index = build(text, "index=sa");
  EXPECT_EQ(duplicates_of(index, "min_length=16 threads=2"),
            Places{{0, 1000, 6000}, {0, 1'000'000, 1'003'000}, {0, 2'000'000, 2'005'000}});
  EXPECT_EQ(duplicates_of(index, "min_length=16 threads=2 keep_first"),
            Places{{0, 1'000'018, 1'003'000}, {0, 2'000'000, 2'005'000}});
}

TEST_EACH(a_sample_is_uniform_and_follows_its_seed, 3) {
  // The order of the rows follows the letter after the pattern.
  const Texts documents = {repeated("xa", 200), repeated("xb", 200), repeated("xc", 400),
                           repeated("xd", 100)};
  build_shards("folder", documents, run == 1 ? "shard_size=1M index=lz" : "shard_size=500");
  Writing(calzone_writer_open, "folder").remove(3).commit();
  const Handle index = open("folder");
  const auto sample = [&](uint64_t size, uint64_t seed) {
    Places places;
    const uint8_t* const pattern = classic("x");
    const size_t length = 1;
    EXPECT_OK(calzone_locate_many(
        index.get(), &pattern, &length, 1,
        concat("sample=", size, " seed=", seed, run == 2 ? " regex" : "").c_str(), add_place,
        &places, nullptr));
    EXPECT(std::ranges::adjacent_find(places, std::greater_equal()) == places.end());
    return places;
  };
  std::array<uint64_t, 4> drawn{};
  for (uint64_t seed = 0; seed < 200; ++seed) {
    for (const auto& place : sample(10, seed)) drawn.at(place[0]) += place[1] % 2 == 0 ? 1 : 0;
  }
  EXPECT_EQ(drawn[0] + drawn[1] + drawn[2], 2000U);
  EXPECT(drawn[0] > 420 && drawn[0] < 580 && drawn[2] > 900 && drawn[2] < 1100);
  EXPECT(sample(10, 1) == sample(10, 1) && sample(10, 1) != sample(10, 2));
  EXPECT_EQ(sample(1000, 1).size(), 400U);
}

TEST(the_words_after_a_phrase_are_whole_and_within_their_documents) {
  const std::string long_word = repeated("w", 300);
  const Handle index =
      build_documents({"of the cat, of the\n\"dog\" of them; roof the x; of the", "cat of the cat",
                       "of the " + long_word, "of the caf\303\251"});
  const auto words = [&](const char* options) {
    std::string all;
    const auto add = [](void* out, const uint8_t* word, size_t length, uint64_t count) -> int {
      *static_cast<std::string*>(out) += concat(chars_of({word, length}), "=", count, " ");
      return CALZONE_GO_ON;
    };
    EXPECT_OK(calzone_next_words(index.get(), classic("of the"), 6, options, add, &all));
    return all;
  };
  EXPECT_EQ(words(nullptr), concat("cat=2 caf\303\251=1 dog=1 ", long_word, "=1 "));
  EXPECT_EQ(words("max=1 threads=2"), "cat=2 ");
}

TEST(documents_are_chosen_by_what_they_hold) {
  build_shards("folder", {"red green", "Red blue", "green blue", "red", "red green"},
               "shard_size=20");
  Writing(calzone_writer_open, "folder").remove(4).commit();
  const Handle index = open("folder");
  const auto add = [](void* all, size_t /*name*/, uint64_t which) -> int {
    *static_cast<std::string*>(all) += concat(which);
    return CALZONE_GO_ON;
  };
  for (const auto& [options, expected] : {std::pair("", "0123"),
                                          {"with=red with=green", "0"},
                                          {"any=blue any=\"d g\"", "012"},
                                          {"without=green", "13"},
                                          {"with=red without=green ignore_case", "13"},
                                          {"regex with=^[rg] any=e$", "2"}}) {
    std::string chosen;
    EXPECT_OK(calzone_select_documents(index.get(), options, add, &chosen));
    EXPECT_EQ(chosen, expected);
  }
  EXPECT_EQ(calzone_select_documents(index.get(), "path=absent", add, nullptr),
            CALZONE_ERROR_ARGUMENT);
}

}  // namespace
}  // namespace calzone::test
