#include "src/query/pipeline.hpp"

#include "src/base/in_order.hpp"
#include "src/query/approximate/base_search.hpp"
#include "src/query/approximate/byte_search.hpp"
#include "src/query/choose.hpp"
#include "src/query/exact/occurrences.hpp"
#include "src/query/exact/position_set.hpp"
#include "src/query/regex/regex_find.hpp"

namespace calzone {
namespace {

// Takes one group of patterns through the stages. Its functions return false to stop.
class GroupSearch {
 public:
  GroupSearch(const Index& index, const Query& query, unsigned threads, Turn& turn, MatchSink& sink)
      : index_(index),
        query_(query),
        all_threads_(query.threads),
        own_threads_(threads),
        turn_(turn),
        sink_(sink) {
    query_.threads = threads;
  }

  // The number of matches so far, before any were chosen.
  uint64_t found() const { return found_; }

  bool search_bases(const Batch& patterns) {
    return find_bases(index_, patterns, query_, matches_to_rank(query_),
                      [&](std::vector<Match>& matches) {
                        found_ += matches.size();
                        return deliver_ranked(matches);
                      });
  }

  bool search_bytes(Batch rest) {
    for (size_t size = 1; rest.size() > 0; rest = rest.part({size, rest.size()}), size = 1) {
      if (query_.sequence.are_peptides && rest.lengths[0] <= query_.tolerance.errors) {
        if (!end_pattern()) return false;
      } else if (query_.kind != Query::kExact) {
        if (!search_one([&](HitPage page, const VisitMatch& visit) {
              return find_stream(rest[0], page, visit);
            }))
          return false;
      } else {
        check_pattern(rest[0]);
        while (size < rest.size() && rest.lengths[size] > 0 && rest.patterns[size] != nullptr)
          ++size;
        if (!search_exact(rest.part({0, size}))) return false;
      }
    }
    return true;
  }

 private:
  bool is_ranked() const { return query_.sequence.selects() || query_.sequence.needs_best; }

  // Counts matches of the current pattern. A pattern with many waits for the earlier groups, so
  // that only one such is held, and then takes the threads of the later groups.
  bool count_found(uint64_t matches) {
    found_ += matches;
    if (found_ - found_before_ <= MatchSink::kMostHeld || query_.threads == all_threads_)
      return true;
    query_.threads = all_threads_;
    return turn_.wait();
  }

  bool end_pattern(bool has_one_best = false) {
    query_.threads = own_threads_;
    found_before_ = found_;
    return sink_.end_pattern(has_one_best);
  }

  bool deliver(std::span<const Match> matches, bool has_one_best = false) {
    return std::ranges::all_of(matches, [&](const Match& match) { return sink_.add(match); }) &&
           end_pattern(has_one_best);
  }

  bool deliver_ranked(std::vector<Match>& matches) {
    const bool has_one_best = choose_ranked(matches, query_);
    return deliver(matches, has_one_best);
  }

  // find(page, visit) visits a page of one pattern's matches, in order if the query needs that.
  template <class Find>
  bool search_one(const Find& find) {
    if (is_ranked()) {
      std::vector<Match> all;
      const auto keep = [&](const Match& match) { return all.push_back(match), true; };
      return find({0, matches_to_rank(query_)}, keep) && deliver_ranked(all);
    }
    if (query_.sample_size > 0) {
      Reservoir sample(query_.sample_size, query_.seed);
      return find({}, [&](const Match& match) { return sample.add(match), true; }) &&
             deliver(std::move(sample).finish());
    }
    return find(query_.page, [&](const Match& match) { return sink_.add(match); }) && end_pattern();
  }

  bool find_stream(Bytes pattern, HitPage page, const VisitMatch& visit) {
    const bool must_sort = query_.every_pair && query_.needs_order;
    const uint64_t most = page.end();
    std::vector<Range> pairs;
    bool goes_on = true;
    const VisitMatch take = [&](const Match& match) {
      goes_on = count_found(1);
      if (goes_on && !page.cut({0, 1}).empty())
        must_sort ? pairs.push_back(match.positions) : void(goes_on = visit(match));
      return goes_on && page.most > 0;
    };
    query_.kind == Query::kRegex ? find_regex(index_, pattern, query_, most, take)
                                 : find_approximate(index_, pattern, query_, most, take);
    std::ranges::sort(pairs, {}, [](Range pair) { return std::pair(pair.begin, pair.end); });
    return goes_on && std::ranges::all_of(pairs, [&](Range pair) { return visit({pair}); });
  }

  bool locate_alone(const Occurrences& occurrences, size_t pattern, uint64_t length, HitPage page,
                    const VisitMatch& visit) {
    const auto give = [&](uint64_t start) { return visit({{start, start + length}}); };
    PositionSet sorted(index_.length());
    bool goes_on = true;
    const auto take = [&](std::span<const uint64_t> some) {
      if (query_.needs_order) sorted.add(some);
      return goes_on = count_found(some.size()) &&
                       (query_.needs_order || std::ranges::all_of(some, give));
    };
    Hits hits(std::cref(take), page);
    occurrences.locate(pattern, hits, query_.threads);
    return goes_on && sorted.for_each(give);
  }

  bool search_exact(const Batch& patterns) {
    Occurrences occurrences(index_, patterns);
    bool goes_on = true;
    size_t next = 0;
    const auto deliver_located = [&](std::span<uint64_t> starts) {
      const uint64_t length = patterns.lengths[next++];
      found_ += starts.size();
      if (query_.needs_order) std::ranges::sort(starts);
      const auto add = [&](uint64_t start) { return sink_.add({{start, start + length}}); };
      return goes_on = std::ranges::all_of(starts, add) && end_pattern();
    };
    while (goes_on && next < patterns.size()) {
      if (query_.sample_size > 0) {
        if (const auto sample =
                occurrences.draw(next, query_.sample_size, query_.seed, query_.threads)) {
          goes_on = deliver(*sample);
          ++next;
          continue;
        }
      } else if (!is_ranked() &&
                 occurrences.locate_together(next, query_.page, MatchSink::kMostHeld,
                                             deliver_located) > 0) {
        continue;
      }
      goes_on = search_one([&](HitPage page, const VisitMatch& visit) {
        return locate_alone(occurrences, next, patterns.lengths[next], page, visit);
      });
      ++next;
    }
    return goes_on;
  }

  const Index& index_;
  Query query_;
  unsigned all_threads_;
  unsigned own_threads_;
  Turn& turn_;
  MatchSink& sink_;
  uint64_t found_ = 0;
  uint64_t found_before_ = 0;  // by earlier patterns
};

// Chooses the sizes of groups. A large group overlaps more cache misses, but its matches should fit
// in a sink. Groups therefore start small, and follow the number of matches so far.
class GroupSizes {
 public:
  GroupSizes(const Index& index, size_t patterns, const Query& query, bool uses_bases) {
    const bool is_exact = query.kind == Query::kExact;
    // An exact group has rows for each pattern in each shard.
    largest_ = is_exact     ? std::clamp<uint64_t>(kMiB / (index.members().size() + 1), 1, 1024)
               : uses_bases ? 256
                            : 16;
    if (query.threads > 1)
      largest_ = std::min(largest_, divide_up(patterns, 4 * uint64_t{query.threads}));
    first_ = !is_exact ? 4 : query.threads == 1 ? largest_ : 64;
  }

  void note(uint64_t patterns, uint64_t matches) {
    matches_ += matches;
    patterns_ += patterns;
  }

  uint64_t next() const {
    const uint64_t seen = patterns_;
    const uint64_t fitting = MatchSink::kMostHeld * seen / (matches_ + 1);
    return std::clamp<uint64_t>(seen == 0 ? first_ : std::min(fitting, 8 * seen), 1, largest_);
  }

 private:
  uint64_t first_;
  uint64_t largest_;
  std::atomic<uint64_t> patterns_ = 0;
  std::atomic<uint64_t> matches_ = 0;
};

}  // namespace

void search_batch(const Index& index, const Batch& batch, const Query& query,
                  const MakeSink& make_sink) {
  const bool uses_bases = are_bases(index, batch, query);
  if (uses_bases) index.require_text("search for sequences");
  warn_of_letters(index, batch, query);
  index.foresee(batch.bytes());
  GroupSizes sizes(index, batch.size(), query, uses_bases);
  const auto search = [&](Range group, Turn& turn) {
    // Exact search announces its own steps.
    if (uses_bases || query.kind != Query::kExact) index.expect(batch.part(group).bytes());
    const std::unique_ptr<MatchSink> sink = make_sink(group.begin, turn);
    GroupSearch own(index, query, batch.size() == 1 ? query.threads : 1, turn, *sink);
    bool goes_on = false;
    try {
      goes_on =
          uses_bases ? own.search_bases(batch.part(group)) : own.search_bytes(batch.part(group));
    } catch (const std::exception& error) {
      const auto* const ours = dynamic_cast<const Error*>(&error);
      if ((ours != nullptr && ours->code() == CALZONE_ERROR_CANCELLED) || sink->flush()) throw;
    }
    sizes.note(group.size(), own.found());
    if (!goes_on || !sink->flush()) turn.stop();
  };
  run_in_order(
      batch.size(), [&] { return sizes.next(); }, query.threads, search);
}

}  // namespace calzone
