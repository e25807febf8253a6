// Batches, pages and cancelling.
#include <algorithm>

#include "tests/support/shards.hpp"

namespace calzone::test {
namespace {

Texts batch_documents() { return {prose(3000), genome(2000), repeated("ab", 900), prose(2000, 2)}; }

// Frequent, rare and absent ones.
Texts patterns_from(const Texts& texts, size_t number) {
  Random random(1);
  Texts patterns = {"ab", "absent"};
  while (patterns.size() < number) {
    const std::string& text = texts[random.below(texts.size())];
    patterns.push_back(text.substr(random.below(text.size() - 20),
                                   text.starts_with("abab") ? 1000 : 3 + random.below(12)));
  }
  return patterns;
}

HitList scanned_hits(const Texts& texts, const Texts& patterns) {
  HitList hits;
  for (size_t pattern = 0; pattern < patterns.size(); ++pattern) {
    for (size_t document = 0; document < texts.size(); ++document) {
      for (const uint64_t offset : scan(texts[document], patterns[pattern]))
        hits.emplace_back(pattern, document, offset, offset + patterns[pattern].size(), 0);
    }
  }
  return hits;
}

TEST_EACH(a_batch_gives_its_hits_in_order_on_any_threads, modes().size()) {
  const Texts texts = batch_documents();
  const Texts patterns = patterns_from(texts, 40);
  const HitList expected = scanned_hits(texts, patterns);
  std::vector<uint64_t> counts(patterns.size());
  for (const auto& hit : expected) ++counts[std::get<0>(hit)];
  const Handle index = build_documents(texts, modes()[run] + " samplerate=8");
  for (const char* threads : {"threads=1", "threads=3"}) {
    EXPECT_EQ(hits_of(index, patterns, threads), expected);
    EXPECT_EQ(counts_of(index, patterns, threads), counts);
  }
}

TEST(a_pattern_with_more_hits_than_a_task_holds_keeps_its_place) {
  const Texts texts = {repeated("ab", 90'000), prose(5000)};
  Texts patterns = patterns_from({texts[1]}, 300);
  patterns[150] = patterns[151] = patterns.back() = "ba";
  const HitList expected = scanned_hits(texts, patterns);
  const Handle indexes[] = {build_documents(texts, "samplerate=2"),
                            build_shards("folder", texts, "samplerate=2 shard_size=1K")};
  for (const Handle& index : indexes) {
    for (const char* options : {"threads=1", "threads=2"})
      EXPECT_EQ(hits_of(index, patterns, options), expected);
  }
}

void check_pages(const Handle& index, const std::string& pattern, const std::string& options) {
  note(options);
  const HitList all = hits_of(index, {pattern}, options);
  const size_t size = all.size() / 3 + 1;
  EXPECT(all.size() > 6);
  HitList paged;
  for (size_t skip = 0; skip <= all.size(); skip += size) {
    const std::string page = concat(options, " skip=", skip, " max=", size);
    const HitList hits = hits_of(index, {pattern}, page);
    EXPECT(hits.size() == std::min(size, all.size() - skip) &&
           counts_of(index, {pattern}, page)[0] == hits.size());
    // In a batch, it has the same page.
    const HitList twice = hits_of(index, {pattern, pattern}, page + " threads=2");
    EXPECT(twice.size() == 2 * hits.size() && std::equal(hits.begin(), hits.end(), twice.begin()));
    paged.insert(paged.end(), hits.begin(), hits.end());
  }
  std::ranges::sort(paged);
  EXPECT_EQ(paged, all);
}

TEST_EACH(pages_give_each_match_once, modes().size()) {
  const Texts texts = {genome(600), random_text("ACGT", 100), random_text("ACGT", 500, 2),
                       random_text("AC", 400, 3)};
  const auto check_kinds = [](const Handle& index) {
    check_pages(index, "ACA", "");
    check_pages(index, "ACACC", "mismatches=1");
    check_pages(index, "AC[AG]", "regex");
  };
  check_kinds(build_documents(texts, modes()[run] + " samplerate=4"));
  check_kinds(build_shards("folder", texts, modes()[run] + " samplerate=4 shard_size=800"));
  Writing(calzone_writer_open, "folder").remove(1).commit();
  check_kinds(open("folder"));
}

TEST(a_bad_pattern_ends_a_batch_at_its_place) {
  const Handle index = build_documents(batch_documents());
  Texts patterns(500, "abab");
  patterns[321] = "";
  const tools::StringArrays<uint8_t> arrays(patterns);
  for (const char* options : {"threads=1 max=1", "threads=3 max=1", "threads=3 max=1 edits=1"}) {
    size_t done = 0;
    size_t hits = 0;
    const auto count = [](void* all, const calzone_hit*) {
      return ++*static_cast<size_t*>(all) > 0 ? 0 : 1;
    };
    EXPECT_FAILS(calzone_locate_many(index.get(), arrays.starts.data(), arrays.lengths.data(),
                                     patterns.size(), options, count, &hits, &done),
                 CALZONE_ERROR_ARGUMENT, "empty");
    EXPECT(done == 321 && hits == 321);
    std::vector<uint64_t> counts(patterns.size());
    EXPECT_FAILS(calzone_count_many(index.get(), arrays.starts.data(), arrays.lengths.data(),
                                    patterns.size(), options, counts.data(), &done),
                 CALZONE_ERROR_ARGUMENT, "empty");
    EXPECT_EQ(done, 321);
  }
}

TEST(ranges_are_extracted_in_order_on_any_threads) {
  const Texts texts = {prose(200'000), genome(200'000)};
  const Handle index = build_shards("folder", texts, "shard_size=1K");
  const std::string whole = text_of(index, 0, UINT64_MAX);
  EXPECT(whole.starts_with(texts[0]) &&
         whole.substr(texts[0].size() + 1, texts[1].size()) == texts[1]);
  Random random(1);
  std::vector<uint64_t> from = {1000};
  std::vector<uint64_t> to = {390'000};
  while (from.size() < 2000)
    to.push_back(from.emplace_back(random.below(390'000)) + random.below(100));
  std::string expected;
  for (size_t at = 0; at < from.size(); ++at) expected += whole.substr(from[at], to[at] - from[at]);
  std::string got(expected.size(), ' ');
  EXPECT_OK(calzone_extract_many(index.get(), from.data(), to.data(), from.size(), "threads=3",
                                 classic(got)));
  EXPECT(got == expected);
}

TEST_EACH(a_query_that_finds_nothing_can_be_cancelled, 4) {
  const Texts texts = {random_text("ACGT", 300'000), random_text("ACGT", 300'000, 2)};
  if (run < 2) EXPECT_OK(calzone_save(build_documents(texts).get(), "index"));
  if (run >= 2) build_shards("index", texts, "shard_size=1K");
  const Handle index = open("index", run % 2 == 0 ? "threads=1" : "threads=2");
  const Texts absent(100'000, random_text("ACGT", 40, 3));
  const std::function<void()> queries[] = {
      [&] { counts_of(index, absent); },
      [&] { hits_of(index, absent); },
      [&] { hits_of(index, absent, "edits=3"); },
      [&] { matches_of(calzone_locate_regex, index, "[AC]..[^ACGT]?.[GT]{40}", ""); },
      [&] { hits_of(index, {"A"}); },
      [&] {
        tools::check(calzone_extract(index.get(), 0, 600'000, classic(std::string(600'000, ' '))));
      },
  };
  for (const auto& query : queries) {
    note(concat("query ", &query - queries));
    // The first poll lets it begin.
    int polls = 0;
    calzone_set_poll_callback(
        [](void* own) -> int {
          return ++*static_cast<int*>(own) > 1 ? CALZONE_STOP : CALZONE_GO_ON;
        },
        &polls);
    EXPECT_THROWS("cancelled", while (polls < 2) query());
    EXPECT_EQ(polls, 2);
  }
  calzone_set_poll_callback(nullptr, nullptr);
  EXPECT_EQ(count_of(index, "ACGTAC"), scan_each(texts, "ACGTAC").size());
}

}  // namespace
}  // namespace calzone::test
