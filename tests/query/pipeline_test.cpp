// The stages of a query, on paths that small batches do not take.
#include "src/query/pipeline.hpp"

#include "src/query/batch.hpp"
#include "tests/support/shards.hpp"

namespace calzone::test {
namespace {

// Passes everything to another engine, and counts the patterns that it searches for.
class CountingEngine final : public Engine, private RowLocator {
 public:
  CountingEngine(const Engine& inner, std::atomic<uint64_t>& searches)
      : inner_(inner), searches_(searches) {}

  uint64_t count(Bytes pattern) const override { return find_rows(pattern).rows.size(); }
  AnyLocator locator() const override { return this; }
  void extract(std::span<const Piece> pieces) const override { inner_.extract(pieces); }
  Costs costs() const override { return inner_.costs(); }
  void fields(Fields& /*field*/) override {}

 private:
  FoundRows find_rows(Bytes pattern) const override {
    if (pattern.size() > 1) ++searches_;
    return inner_.locator().rows->find_rows(pattern);
  }
  void locate_rows(uint64_t first, std::span<uint64_t> out) const override {
    inner_.locator().rows->locate_rows(first, out);
  }

  const Engine& inner_;
  std::atomic<uint64_t>& searches_;
};

TEST(a_pattern_is_searched_for_once_whatever_its_pages_samples_and_threads) {
  const Handle built = build(repeated("abc", 300'000) + "xyz", "samplerate=4");
  const Corpus& corpus = reinterpret_cast<const Index*>(built.get())->members()[0].corpus();
  std::atomic<uint64_t> searches = 0;
  const Index index(std::make_shared<Shard>(
      Corpus(corpus.backend(), corpus.basics(),
             std::make_unique<CountingEngine>(corpus.engine(), searches), {})));
  const Texts patterns = {"ab", "xyz", "bc", "cx", "zz"};
  const tools::StringArrays<uint8_t> arrays(patterns);
  const std::pair<Query, uint64_t> cases[] = {{{}, 200'002},
                                              {{.page = {50'000, 40'000}}, 80'000},
                                              {{.sample_size = 100}, 202},
                                              {{.sample_size = 60'000}, 120'002}};
  for (auto [query, expected] : cases) {
    for (query.threads = 1; query.threads <= 3; ++query.threads) {
      searches = 0;
      uint64_t hits = 0;
      size_t done = 0;
      locate_many(
          index, {arrays.starts, arrays.lengths}, query,
          [&](const calzone_hit& /*hit*/) { return ++hits > 0; }, done);
      EXPECT_EQ(hits, expected);
      EXPECT_EQ(searches.load(), patterns.size());
    }
  }
}

TEST(dense_searches_of_every_kind_give_the_same_hits_on_any_threads) {
  const Texts texts = {repeated("ACGTACGTTACGTACGA\n", 300'000),
                       repeated("ACGTACGTTACGTACGT", 300'000), "ACGTACGTTACGTACGG"};
  build_shards("index", texts, "shard_size=100K samplerate=4 bidirectional");
  Writing(calzone_writer_open, "index").remove(2).commit();
  const Handle index = open("index");
  for (const char* kind :
       {"", "regex", "ignore_case", "mismatches=1", "reads", "skip=9 max=40000"}) {
    note(kind);
    const Texts patterns = {"TTTT", "ACG", "GGGG", "CGT", "TAC", "GAC"};
    const HitList alone = hits_of(index, patterns, concat(kind, " threads=1"));
    EXPECT(alone.size() > 3 * MatchSink::kMostHeld);
    EXPECT(hits_of(index, patterns, concat(kind, " threads=3")) == alone);
  }
}

TEST(each_warning_of_a_batch_is_given_once_and_in_order) {
  const Handle index = build("a1 b2 c3");
  const Texts patterns = {"a", "[\\d]1", "b", "[\\w]2", "c"};
  const std::string alone = warnings_of([&] { hits_of(index, patterns, "regex threads=1"); });
  EXPECT_EQ(std::ranges::count(alone, '\n'), 2);
  EXPECT_EQ(warnings_of([&] { hits_of(index, patterns, "regex threads=4"); }), alone);
}

}  // namespace
}  // namespace calzone::test
