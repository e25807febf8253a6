#include "src/query/approximate/base_rows.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/construct/sort/item_sort.hpp"
#include "src/query/approximate/base_verifier.hpp"

namespace calzone {
namespace {

constexpr size_t kLocatedAtOnce = 2048;
// A guessed start may lie before the text.
constexpr uint64_t kGuessBias = 2 * kLongestSchemePattern;

// Where matches of a pattern's core may start.
struct Candidate {
  uint32_t pattern;
  Range starts;
  bool needs_only_nearest = false;
};

// Calls visit(rows, position) for each row, and flush() after each batch.
template <class Visit, class Flush>
void for_each_position(const Corpus& corpus, std::span<const SchemeRows> rows, Visit visit,
                       Flush flush) {
  std::vector<uint64_t> positions;
  std::vector<const SchemeRows*> owners;
  const auto locate = [&] {
    check_cancelled();
    corpus.to_positions(positions);
    for (size_t at = 0; at < positions.size(); ++at) visit(*owners[at], positions[at]);
    flush();
    positions.clear();
    owners.clear();
  };
  for (const SchemeRows& own : rows) {
    if (own.rows.end > corpus.length() + 1) fail_damaged();
    for (uint64_t row = own.rows.begin; row < own.rows.end; ++row) {
      positions.push_back(row);
      owners.push_back(&own);
      if (positions.size() == kLocatedAtOnce) locate();
    }
  }
  locate();
}

void verify_candidates(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                       std::span<const Candidate> candidates, std::vector<BaseHit>& hits) {
  std::vector<Match> found;
  std::optional<BaseVerifier> verifier;
  uint32_t current = UINT32_MAX;
  std::vector<Range> windows;
  for (; !candidates.empty(); candidates = candidates.subspan(windows.size())) {
    check_cancelled();
    windows.clear();
    for (uint64_t size = 0; windows.size() < candidates.size() && size < 64 * kKiB;
         size += windows.back().size()) {
      const Candidate& one = candidates[windows.size()];
      windows.push_back(BaseVerifier(corpus, patterns[one.pattern], rules).window_of(one.starts));
    }
    const std::string text = corpus.bytes(windows);
    for (size_t at = 0, offset = 0; at < windows.size(); offset += windows[at++].size()) {
      const auto& [which, starts, needs_only_nearest] = candidates[at];
      if (std::exchange(current, which) != which) verifier.emplace(corpus, patterns[which], rules);
      verifier->compare(starts, bytes_of(text).subspan(offset, windows[at].size()),
                        needs_only_nearest, found);
      for (const Match& match : found) hits.push_back({which, match});
      found.clear();
    }
  }
}

// Appends the places around a pattern's guessed starts, which ascend and are kGuessBias too high.
// If all the matches in one place overlap each other and no other, one of the nearest is the only
// one of its locus.
void add_places(const Corpus& corpus, uint32_t number, const BasePattern& pattern, uint64_t edits,
                std::span<const uint64_t> guesses, bool needs_only_loci,
                std::vector<Candidate>& places) {
  const size_t first = places.size();
  const auto clipped = [&](uint64_t start) {
    return std::min(std::max(start, kGuessBias) - kGuessBias, corpus.length());
  };
  for (const uint64_t guess : guesses) {
    const Range starts = {clipped(guess - edits), clipped(guess + edits + 1)};
    if (places.size() > first && starts.begin <= places.back().starts.end) {
      places.back().starts.end = starts.end;
    } else if (!starts.empty()) {
      places.push_back({number, starts});
    }
  }
  const auto is_apart = [&](size_t at) {
    return at == first || at == places.size() ||
           places[at].starts.begin >= places[at - 1].starts.end + pattern.core.size() + edits;
  };
  for (size_t at = first; needs_only_loci && at < places.size(); ++at) {
    places[at].needs_only_nearest =
        is_apart(at) && is_apart(at + 1) && places[at].starts.size() + edits <= pattern.core.size();
  }
}

}  // namespace

void locate_base_rows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                      std::span<const SchemeRows> rows, std::vector<BaseHit>& hits) {
  std::vector<Candidate> candidates;
  const auto take = [&](const SchemeRows& own, uint64_t position) {
    const BasePattern& pattern = patterns[own.pattern];
    const uint64_t start = position - own.offset;
    if (Range{start, corpus.length()}.size() < pattern.sets.size()) return;
    const uint64_t core = start + pattern.core.begin;
    if (!own.is_whole || (corpus.holds_separator() && corpus.documents().size() > 0)) {
      candidates.push_back({own.pattern, {core, core + 1}});
    } else {
      hits.push_back(
          {own.pattern, {{core, core + pattern.core.size()}, own.distance, pattern.is_reverse}});
    }
  };
  for_each_position(corpus, rows, take, [&] {
    verify_candidates(corpus, patterns, rules, candidates, hits);
    candidates.clear();
  });
}

void locate_edited_rows(const Corpus& corpus, std::span<const BasePattern> patterns,
                        BaseRules rules, std::span<const SchemeRows> rows, bool needs_only_loci,
                        std::vector<BaseHit>& hits) {
  if (rows.empty()) return;
  std::vector<Candidate> places;
  std::vector<uint64_t> guesses;
  const ItemSort sort(kLocatedAtOnce, chosen_cpu_level());
  uint32_t current = rows[0].pattern;
  const auto end_pattern = [&] {
    sort(guesses, 0);
    add_places(corpus, current, patterns[current], rules.tolerance.errors, guesses, needs_only_loci,
               places);
    guesses.clear();
  };
  const auto take = [&](const SchemeRows& own, uint64_t position) {
    if (own.pattern != current) end_pattern();
    current = own.pattern;
    guesses.push_back(kGuessBias + position + patterns[current].core.begin - own.offset);
  };
  const auto verify = [&] {
    verify_candidates(corpus, patterns, rules, places, hits);
    places.clear();
  };
  for_each_position(corpus, rows, take, verify);
  end_pattern();
  verify();
}

}  // namespace calzone
