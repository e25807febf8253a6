#include "src/query/batch.hpp"

#include "src/base/error.hpp"
#include "src/base/in_order.hpp"
#include "src/base/warnings.hpp"
#include "src/collection/sources.hpp"
#include "src/query/approximate/sequence_search.hpp"

namespace calzone {
namespace {

// Each task collects the hits of some patterns, on any thread. A task stops early at a pattern that
// has too many hits to buffer, or that causes a warning or an error. The calling thread then
// searches for that pattern alone, using all threads, and passes its hits and messages directly to
// the caller.
class BatchLocator {
 public:
  BatchLocator(const Index& index, const Batch& batch, const Query& query,
               const ReceiveHit& receive, size_t& done)
      : index_(index), batch_(batch), query_(query), receive_(receive), done_(done) {}

  bool run() {
    const uint64_t most = overlaps_walks_ ? 1024 : 16;
    if (query_.threads == 1 && !overlaps_walks_) {
      while (done_ < batch_.size() && stream()) {
      }
      return done_ == batch_.size();
    }
    return run({0, batch_.size()},
               std::min(most, divide_up(batch_.size(), 4 * uint64_t{query_.threads})));
  }

 private:
  static constexpr uint64_t kMostHits = 32 * kKiB;

  struct Gathered {
    std::vector<calzone_hit> hits;
    size_t end;  // of the patterns that are finished
  };

  struct Warned {};

  bool run(Range patterns, uint64_t per_task) {
    if (patterns.size() <= 1) return patterns.empty() || stream();
    const auto part = [&](size_t task) {
      return overlap(patterns,
                     {patterns.begin + task * per_task, patterns.begin + (task + 1) * per_task});
    };
    return map_in_order(
        divide_up(patterns.size(), per_task), query_.threads,
        [&](size_t task) { return gather(part(task)); },
        [&](size_t task, Gathered gathered) {
          for (const calzone_hit& hit : std::exchange(gathered.hits, {})) {
            done_ = hit.pattern;
            if (!receive_(hit)) return false;
          }
          const uint64_t finished = (done_ = gathered.end) - part(task).begin;
          if (done_ == part(task).end) return true;
          if (finished == 0 && !stream()) return false;
          const Range rest = {done_, part(task).end};
          return run(rest, std::max(finished, divide_up(rest.size(), 8)));
        });
  }

  // Searches for the next pattern, and passes its hits directly to the caller.
  bool stream() {
    HitMaker hit_of(index_);
    if (!find_sorted(index_, batch_[done_], query_,
                     [&](const Match& match) { return receive_(hit_of(done_, match)); }))
      return false;
    ++done_;
    return true;
  }

  Gathered gather(Range patterns) const {
    Gathered gathered = {{}, patterns.begin};
    try {
      const calzone_on_warning stop = [](void*, const char*) { throw Warned(); };
      const WarningsDiverted diverted({wants_warnings_ ? stop : nullptr});
      overlaps_walks_ ? gather_together(patterns, gathered) : gather_each(patterns, gathered);
    } catch (const Error& error) {
      if (error.code() == CALZONE_ERROR_CANCELLED) throw;
    } catch (const Warned&) {
      // The calling thread will repeat this pattern, and report the warning.
    }
    std::erase_if(gathered.hits,
                  [&](const calzone_hit& hit) { return hit.pattern >= gathered.end; });
    return gathered;
  }

  void gather_each(Range patterns, Gathered& gathered) const {
    Query alone = query_;
    alone.threads = 1;
    alone.most_held = kMostHits;
    HitMaker hit_of(index_);
    const auto add = [&](const Match& match) {
      gathered.hits.push_back(hit_of(gathered.end, match));
      return gathered.hits.size() < kMostHits;
    };
    while (gathered.end < patterns.end && find_sorted(index_, batch_[gathered.end], alone, add))
      ++gathered.end;
  }

  void gather_together(Range patterns, Gathered& gathered) const {
    size_t size = 0;
    while (size < patterns.size() && !batch_[patterns.begin + size].empty() &&
           batch_.patterns[patterns.begin + size] != nullptr)
      ++size;
    std::vector<BatchHits> found(index_.members().size());
    std::vector<uint64_t> totals(size);  // in all shards so far, up to the end of each pattern
    for (size_t at = 0; at < found.size(); ++at) {
      index_.members()[at].corpus().locate_batch(
          batch_.part({patterns.begin, patterns.begin + size}), query_.page.most, kMostHits,
          found[at]);
      size = 0;
      while (size < found[at].ends.size() && (totals[size] += found[at].ends[size]) <= kMostHits)
        ++size;
    }
    HitMaker hit_of(index_);
    std::vector<uint64_t> positions;
    for (size_t pattern = 0; pattern < size; ++pattern, ++gathered.end) {
      positions.clear();
      for (size_t at = 0; at < found.size(); ++at) {
        for (const uint64_t own : found[at].of(pattern)) {
          const std::optional<uint64_t> position = index_.members()[at].position_of(own);
          if (position && positions.size() < query_.page.most) positions.push_back(*position);
        }
      }
      std::ranges::sort(positions);
      for (const uint64_t position : positions)
        gathered.hits.push_back(
            hit_of(gathered.end, {{position, position + batch_.lengths[gathered.end]}}));
    }
  }

  const Index& index_;
  const Batch& batch_;
  const Query& query_;
  const ReceiveHit& receive_;
  size_t& done_;
  bool wants_warnings_ = warning_callback().receive != nullptr;
  // Whether patterns are located in batches. A batch returns each shard's first occurrences, which
  // are the requested page only if none is skipped or removed.
  bool overlaps_walks_ = query_.kind == Query::kExact && query_.page.skip == 0 &&
                         query_.sample_size == 0 &&
                         (query_.page.most == UINT64_MAX || !index_.hides_documents());
};

}  // namespace

calzone_hit HitMaker::operator()(size_t pattern, const Match& match) {
  const auto [from, to] = match.positions;
  if (from < positions_.begin || from >= positions_.end) {
    positions_ = index_.document_around(from);
    document_ = index_.documents().size() == 0 ? 0 : index_.documents().document_at(from);
  }
  if (from > to || to > positions_.end) fail_damaged();
  return {sizeof(calzone_hit),   pattern, document_,      from - positions_.begin,
          to - positions_.begin, from,    match.distance, match.is_reverse ? 1 : 0};
}

void locate_many(const Index& index, const Batch& given, const Query& query,
                 const ReceiveHit& receive, size_t& done) {
  const Spelled spelled(index, given, query.form());
  const Batch& batch = spelled.batch();
  warn_of_plain_patterns(index, batch, query);
  if (query.sample_size > 0 || !is_sequence_search(index, batch, query))
    return void(BatchLocator(index, batch, query, receive, done).run());
  const auto prepare = [&](SequenceMatches found) {
    return [&, found = std::move(found)] {
      HitMaker hit_of(index);
      for (size_t at = 0; at < found.ends.size(); ++at) {
        done = found.first + at;
        for (const Match& match : found.of(at)) {
          if (!receive(hit_of(done, match))) return false;
        }
      }
      return true;
    };
  };
  find_sequences(index, batch, query, prepare, done);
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
  if (query.every_pair && query.sample_size == 0 && batch.size() == 1) {
    // Counting does not need the matches in order, so they are not stored.
    check_plain_pattern(batch[0], query);
    find_regex(index, Spelled(index, batch, query.form())[0], query,
               [&](const Match&) { return ++counts[0] < query.page.end(); });
    counts[0] = overlap({0, counts[0]}, {query.page.skip, query.page.end()}).size();
    done = 1;
    return;
  }
  if (query.kind != Query::kExact || query.sequence.selects() || query.sequence.are_peptides ||
      query.sample_size > 0) {
    return locate_many(
        index, batch, query, [&](const calzone_hit& hit) { return ++counts[hit.pattern] > 0; },
        done);
  }
  warn_of_plain_patterns(index, batch, query);
  try {
    count_spelled(index, batch, counts, query.threads);
    done = batch.size();
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_ARGUMENT && error.code() != CALZONE_ERROR_UNSUPPORTED) throw;
    // This finds the pattern that failed.
    for (; done < batch.size(); ++done) counts[done] = count_spelled(index, batch[done]);
  }
  for (uint64_t& count : counts)
    count = overlap({0, count}, {query.page.skip, query.page.end()}).size();
}

}  // namespace calzone
