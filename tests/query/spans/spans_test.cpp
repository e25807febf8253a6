#include <calzone_spans.h>

#include "tests/support/shards.hpp"

namespace calzone::test {
namespace {

// Query, from, to and count.
using Spans = std::vector<std::array<uint64_t, 4>>;

Spans spans_of(const Handle& index, const Texts& queries, const std::string& options) {
  const tools::StringArrays<uint8_t> arrays(queries);
  struct Context {
    const Handle& index;
    const Texts& queries;
    Spans spans;
  } context = {index, queries, {}};
  const auto add = [](void* own, const calzone_span* span) {
    auto& [open, all, spans] = *static_cast<Context*>(own);
    spans.push_back({span->query, span->from, span->to, span->count});
    EXPECT_EQ(span->place_count, std::min<uint64_t>(span->count, 2));
    for (const calzone_hit& place : std::span(span->places, span->place_count))
      EXPECT_EQ(text_of(open, place.position, place.position + span->to - span->from - 1),
                all[span->query].substr(span->from, span->to - span->from));
    return 0;
  };
  EXPECT_OK(calzone_find_spans(index.get(), arrays.starts.data(), arrays.lengths.data(),
                               queries.size(), (options + " places=2").c_str(), add, &context,
                               nullptr));
  return context.spans;
}

std::vector<uint64_t> statistics_by_scanning(const Texts& documents, std::string_view query) {
  std::vector<uint64_t> lengths(query.size());
  for (size_t at = 0, length = 0;
       at<query.size(); lengths[at++] = length, length -= length> 0 ? 1 : 0) {
    const auto holds = [&](const std::string& document) {
      return document.find(query.substr(at, length + 1)) != std::string::npos;
    };
    while (at + length < query.size() && std::ranges::any_of(documents, holds)) ++length;
  }
  return lengths;
}

Spans spans_by_scanning(const Texts& documents, const Texts& queries, uint64_t least) {
  Spans spans;
  for (size_t query = 0; query < queries.size(); ++query) {
    const std::vector<uint64_t> lengths = statistics_by_scanning(documents, queries[query]);
    for (size_t at = 0; at < lengths.size(); ++at) {
      if (lengths[at] >= std::min<uint64_t>(least, lengths.size()) &&
          (at == 0 || lengths[at - 1] <= lengths[at]))
        spans.push_back({query, at, at + lengths[at],
                         scan_each(documents, queries[query].substr(at, lengths[at])).size()});
    }
  }
  return spans;
}

const Texts& span_documents() {
  static const Texts all = {versions(300, 4), "", prose(900, 3) + all_bytes(), repeated("ab", 200),
                            prose(700, 4)};
  return all;
}

Texts span_queries(const Texts& documents) {
  Texts queries = {"",
                   "\1",
                   documents[4],
                   repeated("ab", 500),
                   documents[0].substr(1100) + '\0' + documents[2].substr(0, 99),
                   documents[2].substr(1000) + '\0' + documents[3]};
  Random random(1);
  std::string& pieces = queries.emplace_back();
  while (pieces.size() < 700)
    pieces += documents[2 * random.below(3)].substr(random.below(600), random.below(70));
  return queries;
}

TEST_EACH(every_mode_gives_the_maximal_stretches, modes().size() + 2) {
  const Texts& documents = span_documents();
  const size_t extra = run - modes().size();
  const Handle index = build_documents(documents, extra == 0   ? "bidirectional"
                                                  : extra == 1 ? "preset=corpus"
                                                               : modes()[run] + " samplerate=8");
  const Texts queries = span_queries(documents);
  for (const uint64_t least : {1, 12, 50}) {
    if (skips_case()) continue;
    note(concat("min_length=", least));
    EXPECT_EQ(spans_of(index, queries, concat("min_length=", least)),
              spans_by_scanning(documents, queries, least));
  }
}

TEST_EACH(long_queries_shards_and_removals_change_nothing, 2) {
  Texts documents = span_documents();
  documents.push_back(random_text("ACGT", 9000));
  build_shards("folder", documents, run == 0 ? "shard_size=3K" : "shard_size=1M bidirectional");
  Texts queries = span_queries(documents);
  queries.push_back(documents[5].substr(5000, 4090) + documents[5] + documents[0]);
  Writing(calzone_writer_open, "folder")
      .add("copy", documents[4].substr(100, 200))
      .remove(4)
      .commit();
  documents[4] = documents[4].substr(100, 200);
  const Handle index = open("folder");
  EXPECT_EQ(spans_of(index, queries, "min_length=20 threads=3"),
            spans_by_scanning(documents, queries, 20));
  std::vector<uint64_t> statistics(queries[6].size());
  EXPECT_OK(calzone_matching_statistics(index.get(), classic(queries[6]), queries[6].size(),
                                        nullptr, statistics.data()));
  EXPECT_EQ(statistics, statistics_by_scanning(documents, queries[6]));
}

TEST(a_span_may_start_within_a_longer_one) {
  const std::string query = random_text("ACGT", 30'000);
  const Handle index =
      build_documents({query.substr(0, 20'000), query.substr(9000, 15'000), query.substr(14'000)});
  EXPECT_EQ(spans_of(index, {query}, "min_length=30"),
            Spans{{0, 0, 20'000, 1}, {0, 9000, 24'000, 1}, {0, 14'000, 30'000, 1}});
}

TEST_EACH(periodic_queries_get_the_spans_of_a_scan, 4) {
  Random random(run);
  const auto some_runs = [&](size_t longest, size_t size) {
    std::string text;
    while (text.size() < size)
      text += repeated(std::array{" ", "ab", "abaab", "a a  b"}[random.below(4)],
                       random.below(longest));
    return text;
  };
  Texts documents = {some_runs(90, 600), some_runs(50, 600), some_runs(200, 900)};
  build_shards("folder", documents,
               std::array{"", "bidirectional", "index=lz", "index=af store=zstd"}[run] +
                   std::string(" shard_size=1M"));
  Writing(calzone_writer_open, "folder").remove(2).commit();
  documents.pop_back();
  const Texts queries = {some_runs(400, 5000), repeated(some_runs(120, 200), 1500)};
  for (const uint64_t least : {1, 45, 95})
    EXPECT_EQ(spans_of(open("folder"), queries, concat("min_length=", least)),
              spans_by_scanning(documents, queries, least));
}

// Searching each span or near miss anew would take over 10^10 steps.
TEST_EACH(runs_take_linear_time, 3) {
  finish_within(60);
  const char* const period = run == 1 ? "to and fro " : " ";
  const Handle index =
      build(concat("x", repeated(period, 200'000), "x"), run == 2 ? "index=sa" : "");
  const Texts query = {concat("y", repeated(period, 600'000), "y")};
  const tools::StringArrays<uint8_t> arrays(query);
  for (const auto& [options, expected] :
       {std::pair("min_length=50", 600'000), {"min_length=200001", 0}}) {
    uint64_t covered = 0;
    EXPECT_OK(calzone_measure_overlap(index.get(), arrays.starts.data(), arrays.lengths.data(), 1,
                                      options, &covered));
    EXPECT_EQ(covered, expected);
  }
}

TEST(words_are_kept_whole_and_overlap_counts_each_byte_once) {
  const Handle index =
      build_documents({"the quick brown fox jumps", "brown fox leaps, caf\303\251s"});
  const Texts queries = {"aquick brown fox leaps, caf\303\250", "fox", ""};
  EXPECT_EQ(spans_of(index, queries, "min_length=6"),
            Spans{{0, 1, 17, 1}, {0, 7, 28, 1}, {1, 0, 3, 2}});
  EXPECT_EQ(spans_of(index, queries, "words min_length=3"), Spans{{0, 7, 22, 1}, {1, 0, 3, 2}});
  EXPECT_EQ(spans_of(index, queries, "ngram=4"), Spans{{1, 0, 3, 2}});
  const tools::StringArrays<uint8_t> arrays(queries);
  for (const auto& [options, expected] : {std::pair("min_length=6", 27), {"ngram=3", 15}}) {
    std::vector<uint64_t> covered(3, 9);
    EXPECT_OK(calzone_measure_overlap(index.get(), arrays.starts.data(), arrays.lengths.data(), 3,
                                      options, covered.data()));
    EXPECT_EQ(covered, std::vector<uint64_t>{static_cast<uint64_t>(expected), 3, 0});
  }
}

}  // namespace
}  // namespace calzone::test
