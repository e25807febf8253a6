#include "src/query/batch.hpp"

#include "src/base/error.hpp"
#include "src/collection/sources.hpp"
#include "src/query/approximate/base_search.hpp"
#include "src/query/convert.hpp"
#include "src/query/exact/counting.hpp"
#include "src/query/pipeline.hpp"

namespace calzone {
namespace {

class HitSink final : public MatchSink {
 public:
  HitSink(const Index& index, size_t first, Turn& turn, const ReceiveHit& receive, size_t& done)
      : hit_of_(index), pattern_(first), turn_(turn), receive_(receive), done_(done) {}

  bool add(const Match& match) override {
    if (turn_.is_direct()) return receive_(hit_of_(pattern_, match));
    hits_.push_back(hit_of_(pattern_, match));
    return hits_.size() < kMostHeld || flush();
  }

  bool end_pattern(bool /*has_one_best*/) override {
    ++pattern_;
    if (turn_.is_direct()) done_ = pattern_;
    return true;
  }

  bool flush() override {
    return turn_.is_direct() || turn_.give([&receive = receive_, &done = done_, end = pattern_,
                                            hits = std::exchange(hits_, {})] {
      for (const calzone_hit& hit : hits) {
        done = hit.pattern;
        if (!receive(hit)) return false;
      }
      done = end;
      return true;
    });
  }

 private:
  HitMaker hit_of_;
  size_t pattern_;
  Turn& turn_;
  const ReceiveHit& receive_;
  size_t& done_;
  std::vector<calzone_hit> hits_;
};

class CountSink final : public MatchSink {
 public:
  CountSink(std::span<uint64_t> counts, size_t first, Turn& turn, size_t& done)
      : counts_(counts), pattern_(first), turn_(turn), done_(done) {}

  bool add(const Match& /*match*/) override { return ++count_ > 0; }

  bool end_pattern(bool /*has_one_best*/) override {
    counts_[pattern_++] = std::exchange(count_, 0);
    return true;
  }

  bool flush() override {
    return turn_.give([&done = done_, end = pattern_] { return done = end, true; });
  }

 private:
  std::span<uint64_t> counts_;
  size_t pattern_;
  Turn& turn_;
  size_t& done_;
  uint64_t count_ = 0;
};

}  // namespace

void locate_many(const Index& index, const Batch& given, const Query& query,
                 const ReceiveHit& receive, size_t& done) {
  search_batch(index, Spelled(index, given, query.form()).batch(), query,
               [&](size_t first, Turn& turn) {
                 return std::make_unique<HitSink>(index, first, turn, receive, done);
               });
}

void tally_many(const Index& index, const Batch& batch, const Query& query, bool by_file,
                const std::function<bool(const calzone_tally&)>& receive, size_t& done) {
  index.require_documents();
  const std::vector<std::pair<uint64_t, uint64_t>> firsts =
      by_file ? first_documents(index) : std::vector<std::pair<uint64_t, uint64_t>>();
  std::vector<calzone_tally> tallies;  // of one pattern
  const auto flush = [&] {
    for (calzone_tally& one : by_file ? tallies : std::span<calzone_tally>())
      one.document =
          std::prev(std::ranges::upper_bound(firsts, std::pair(one.document, UINT64_MAX)))->second;
    std::ranges::sort(tallies, {}, &calzone_tally::document);
    for (size_t at = 1; at < tallies.size(); ++at) {
      if (tallies[at].document == tallies[at - 1].document)
        tallies[at].count += std::exchange(tallies[at - 1].count, 0);
    }
    std::ranges::stable_sort(tallies, std::greater(), &calzone_tally::count);
    const bool goes_on = std::ranges::all_of(
        tallies, [&](const calzone_tally& one) { return one.count == 0 || receive(one); });
    tallies.clear();
    return goes_on;
  };
  const auto add = [&](const calzone_hit& hit) {
    if (!tallies.empty() && tallies[0].pattern != hit.pattern && !flush()) return false;
    if (tallies.empty() || tallies.back().document != hit.document)
      tallies.push_back({sizeof(calzone_tally), hit.pattern, hit.document, 0});
    return ++tallies.back().count > 0;
  };
  try {
    locate_many(index, batch, query, add, done);
  } catch (const Error&) {
    if (!tallies.empty() && tallies[0].pattern < done) flush();
    throw;
  }
  flush();
}

void count_many(const Index& index, const Batch& batch, const Query& query,
                std::span<uint64_t> counts, size_t& done) {
  std::ranges::fill(counts, 0);
  if (query.kind != Query::kExact || query.sequence.selects() || query.sequence.are_peptides) {
    Query unsorted = query;
    unsorted.needs_order = query.sequence.selects();
    return search_batch(index, Spelled(index, batch, query.form()).batch(), unsorted,
                        [&](size_t first, Turn& turn) {
                          return std::make_unique<CountSink>(counts, first, turn, done);
                        });
  }
  warn_of_letters(index, batch, query);
  try {
    count_spelled(index, batch, counts, query.threads);
    done = batch.size();
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_ARGUMENT && error.code() != CALZONE_ERROR_UNSUPPORTED) throw;
    // This finds the pattern that failed.
    for (; done < batch.size(); ++done) counts[done] = count_spelled(index, batch[done]);
  }
  const HitPage page = query.sample_size > 0 ? HitPage{0, query.sample_size} : query.page;
  for (uint64_t& count : counts) count = HitPage(page).cut({0, count}).size();
}

}  // namespace calzone
