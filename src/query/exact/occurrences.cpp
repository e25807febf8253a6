#include "src/query/exact/occurrences.hpp"

#include <unordered_set>

#include "src/base/in_order.hpp"
#include "src/query/choose.hpp"
#include "src/query/convert.hpp"

namespace calzone {
namespace {

void append_rows(Range rows, std::vector<uint64_t>& list) {
  for (uint64_t row = rows.begin; row < rows.end; ++row) list.push_back(row);
}

void locate_in(const Index& index, const Member& member, Bytes pattern, const FoundRows* found,
               Hits& hits, const unsigned& threads) {
  const Corpus& corpus = member.corpus();
  const bool may_span = corpus.may_span(pattern);
  if (may_span && !corpus.holds_separator()) return;
  const auto filter = [&](std::span<uint64_t> some) {
    if (corpus.row_locator() == nullptr) corpus.expect({.occurrences = some.size()});
    if (may_span) some = some.first(corpus.keep_within(pattern, some));
    return index.shards() == nullptr ? some.size() : to_index(member, some);
  };
  if (index.shards() != nullptr || may_span ||
      (corpus.row_locator() == nullptr && member.shard()->file_in_use()))
    hits.set_filter(std::cref(filter), may_span || member.removed_documents() > 0);
  corpus.locate(pattern, found, hits, threads);
  hits.set_filter(nullptr, false);
}

void require_locating(const Index& index) {
  for (const Member& member : index.members()) member.corpus().require_locating();
}

}  // namespace

Occurrences::Occurrences(const Index& index, const Batch& patterns)
    : index_(index), patterns_(patterns) {
  require_locating(index);
  if (patterns.size() > 1 || index.readers() > 1) find_rows();
}

void Occurrences::find_rows() {
  rows_.resize(index_.members().size() * patterns_.size());
  const uint64_t steps = patterns_.bytes();
  index_.for_each_member([&](size_t at) {
    if (const RowLocator* const locator =
            index_.members()[at].corpus().expect({steps}).row_locator())
      locator->find_all_rows(patterns_,
                             std::span(rows_).subspan(at * patterns_.size(), patterns_.size()));
  });
}

// Whether each row is an occurrence, unless its document is removed.
bool Occurrences::has_rows(size_t pattern) const {
  return std::ranges::all_of(index_.members(), [&](const Member& member) {
    return member.corpus().has_rows() && !member.corpus().may_span(patterns_[pattern]);
  });
}

// A shard with few rows has too few lanes to keep a disk busy. So the rows of all such shards are
// located at once, only to bring what they need into memory.
void Occurrences::rehearse(size_t pattern, HitPage page) const {
  if (!has_rows(pattern)) return;
  std::vector<Range> wanted;
  for (size_t at = 0; at < index_.members().size(); ++at)
    wanted.push_back(page.cut(rows_of(pattern, at)));
  index_.for_each_member([&](size_t at) {
    std::vector<uint64_t> rows;
    if (wanted[at].size() < kMostShardReaders) append_rows(wanted[at], rows);
    index_.members()[at].corpus().to_positions(rows);
  });
}

void Occurrences::locate(size_t pattern, Hits& hits, const unsigned& threads) const {
  if (!rows_.empty() && index_.readers() > 1) rehearse(pattern, hits.page());
  for (size_t at = 0; at < index_.members().size() && hits.is_open(); ++at) {
    if (at > 0) check_cancelled();
    const FoundRows found = {rows_.empty() ? Range() : rows_of(pattern, at)};
    locate_in(index_, index_.members()[at], patterns_[pattern], rows_.empty() ? nullptr : &found,
              hits, threads);
  }
}

size_t Occurrences::locate_together(size_t first, HitPage page, uint64_t most,
                                    const std::function<bool(std::span<uint64_t>)>& visit) const {
  // Removed documents make it unknown which rows a page has.
  if (rows_.empty() || (!page.is_whole() && index_.hides_documents())) return 0;
  const std::span<const Member> members = index_.members();
  size_t end = first;
  for (uint64_t total = 0; end < patterns_.size() && has_rows(end); ++end) {
    HitPage rest = page;
    for (size_t at = 0; at < members.size(); ++at) total += rest.cut(rows_of(end, at)).size();
    if (total > most) break;
  }
  if (end == first) return 0;

  std::vector<std::vector<uint64_t>> lists(members.size());
  for (size_t pattern = first; pattern < end; ++pattern) {
    HitPage rest = page;
    for (size_t at = 0; at < members.size(); ++at)
      append_rows(rest.cut(rows_of(pattern, at)), lists[at]);
  }
  index_.for_each_member([&](size_t at) { members[at].corpus().to_positions(lists[at]); });

  std::vector<std::span<uint64_t>> unread(lists.begin(), lists.end());
  std::vector<uint64_t> positions;
  for (size_t pattern = first; pattern < end; ++pattern) {
    HitPage rest = page;
    positions.clear();
    for (size_t at = 0; at < members.size(); ++at) {
      const std::span<uint64_t> own = unread[at].first(rest.cut(rows_of(pattern, at)).size());
      unread[at] = unread[at].subspan(own.size());
      positions.insert(positions.end(), own.begin(), own.begin() + to_index(members[at], own));
    }
    if (!visit(positions)) break;
  }
  return end - first;
}

std::optional<std::vector<Match>> Occurrences::draw(size_t pattern, uint64_t size, uint64_t seed,
                                                    unsigned threads) {
  constexpr uint64_t kLeastGain = 16;
  if (!has_rows(pattern) || index_.lacks_removals()) return std::nullopt;
  if (rows_.empty()) find_rows();
  const std::span<const Member> members = index_.members();
  std::vector<uint64_t> ends;
  uint64_t total = 0;
  for (size_t at = 0; at < members.size(); ++at)
    ends.push_back(total += rows_of(pattern, at).size());
  uint64_t kept = total;
  for (const std::shared_ptr<Shard>& removal : index_.removals())
    kept -= std::min(kept, removal->corpus().count(patterns_[pattern]));
  if (kept / kLeastGain < size) return std::nullopt;

  Draws draws(seed);
  std::vector<Match> found;
  // Rows in removed documents are discarded, and others are drawn.
  for (std::unordered_set<uint64_t> drawn; found.size() < size && drawn.size() < total;) {
    check_cancelled();
    std::vector<std::vector<uint64_t>> lists(members.size());
    const uint64_t goal = std::min(total, drawn.size() + std::min(size - found.size(), 16 * kKiB));
    while (drawn.size() < goal) {
      const uint64_t rank = draws.below(total);
      const size_t at = std::ranges::upper_bound(ends, rank) - ends.begin();
      if (drawn.insert(rank).second)
        lists[at].push_back(rows_of(pattern, at).end - (ends[at] - rank));
    }
    index_.for_each_member(
        [&](size_t at) { members[at].corpus().to_positions(lists[at], threads); });
    for (size_t at = 0; at < members.size(); ++at) {
      for (const uint64_t start : std::span(lists[at]).first(to_index(members[at], lists[at])))
        found.push_back({{start, start + patterns_.lengths[pattern]}});
    }
  }
  sort_matches(found);
  return found;
}

void locate_exact(const Index& index, Bytes pattern, Hits& hits, const unsigned& threads) {
  check_pattern(pattern);
  Occurrences(index, OnePattern(pattern)).locate(0, hits, threads);
}

// Rare seeds are located together. The calling thread shares out a frequent seed among the threads.
void locate_seeds(const Corpus& corpus, std::span<const std::string> seeds, unsigned threads,
                  const std::function<void(size_t, std::span<const uint64_t>)>& visit) {
  constexpr size_t kSeedsAtOnce = 256;
  constexpr uint64_t kRowsAtOnce = 4096;
  std::vector<const uint8_t*> starts;
  std::vector<size_t> lengths;
  for (const std::string& seed : seeds) {
    starts.push_back(bytes_of(seed).data());
    lengths.push_back(seed.size());
  }
  const auto take = [&](size_t seed, std::span<const uint64_t> some) {
    if (!some.empty() && std::ranges::max(some) >= corpus.length()) fail_damaged();
    visit(seed, some);
    return true;
  };
  const auto stream = [&](size_t seed, Turn& turn) {
    Hits hits([&](std::span<const uint64_t> some) {
      return turn.give(
          [&, seed, own = std::vector(some.begin(), some.end())] { return take(seed, own); });
    });
    corpus.locate(bytes_of(seeds[seed]), nullptr, hits, 1);
  };
  const auto work = [&](Range task, Turn& turn) {
    if (corpus.row_locator() == nullptr) {
      for (size_t seed = task.begin; seed < task.end; ++seed) stream(seed, turn);
      return;
    }
    std::vector<Range> rows(task.size());
    corpus.row_locator()->find_all_rows(Batch{starts, lengths}.part(task), rows);
    for (size_t at = 0; at < rows.size();) {
      const size_t first = task.begin + at;
      std::vector<uint64_t> list;
      std::vector<size_t> ends;
      for (; at < rows.size() && list.size() + rows[at].size() <= kRowsAtOnce; ++at) {
        append_rows(rows[at], list);
        ends.push_back(list.size());
      }
      const FoundRows frequent = {ends.empty() ? rows[at++] : Range()};
      corpus.to_positions(list);
      const bool goes_on =
          turn.give([&, first, frequent, list = std::move(list), ends = std::move(ends)] {
            for (size_t seed = 0, begin = 0; seed < ends.size(); begin = ends[seed++])
              take(first + seed, std::span(list).subspan(begin, ends[seed] - begin));
            Hits hits([&](std::span<const uint64_t> some) { return take(first, some); });
            corpus.locate({}, &frequent, hits, threads);
            return true;
          });
      if (!goes_on) return;
    }
  };
  run_in_order(
      seeds.size(), [] { return kSeedsAtOnce; }, seeds.size() > kSeedsAtOnce ? threads : 1, work);
}

}  // namespace calzone
