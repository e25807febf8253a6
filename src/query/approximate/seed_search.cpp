#include "src/query/approximate/seed_search.hpp"

#include "src/base/cancel.hpp"
#include "src/query/approximate/gaps.hpp"
#include "src/query/plan_costs.hpp"

namespace calzone {
namespace {

// Compares one pattern with a stretch of one document.
class BaseComparer {
 public:
  BaseComparer(const BasePattern& pattern, BaseRules rules)
      : pattern_(pattern), rules_(rules), bases_(rules.text_bases()) {}

  struct Found {
    int longer;
    unsigned distance;
    uint8_t gaps = 0;
  };

  std::optional<Found> match_at(Bytes text, uint64_t start) const {
    const Range core = pattern_.core;
    if (start < core.begin || !has_motif(text.subspan(start - core.begin), {0, core.begin}))
      return std::nullopt;
    return rules_.tolerance.edits ? with_edits(text.subspan(start))
                                  : with_mismatches(text.subspan(start));
  }

 private:
  bool has_motif(Bytes text, Range places) const {
    if (text.size() < places.size()) return false;
    for (uint64_t at = 0; at < places.size(); ++at) {
      if ((bases_[text[at]] & pattern_.sets[places.begin + at]) == 0) return false;
    }
    return true;
  }

  bool may_end_at(Bytes text, uint64_t end) const {
    return end <= text.size() &&
           has_motif(text.subspan(end), {pattern_.core.end, pattern_.sets.size()});
  }

  std::optional<Found> with_mismatches(Bytes text) const {
    const uint64_t length = pattern_.core.size();
    if (!may_end_at(text, length)) return std::nullopt;
    const BaseSet* const sets = &pattern_.sets[pattern_.core.begin];
    unsigned distance = 0;
    for (uint64_t at = 0; at < length; ++at) {
      const BaseSet base = bases_[text[at]];
      if ((base & sets[at]) != 0) continue;
      if (++distance > rules_.tolerance.errors || (base == 0 && !rules_.covers_others))
        return std::nullopt;
    }
    return Found{0, distance};
  }

  std::optional<Found> with_edits(Bytes text) const {
    const auto matches = [](BaseSet set, BaseSet base) { return (set & base) != 0; };
    Band band(std::span(pattern_.sets).subspan(pattern_.core.begin, pattern_.core.size()),
              rules_.tolerance);
    std::optional<Found> best;
    for (uint64_t end = 1;
         end <= text.size() && band.least() < (best ? best->distance : rules_.tolerance.errors + 1);
         ++end) {
      const BaseSet base = bases_[text[end - 1]];
      if (base == 0 && !rules_.covers_others) break;
      band.put(base, matches);
      if (band.distance() < (best ? best->distance : rules_.tolerance.errors + 1) &&
          may_end_at(text, end))
        best = {static_cast<int>(end - pattern_.core.size()), band.distance()};
    }
    return best && best->distance > 0 ? with_fewest_gaps(text, best->distance) : best;
  }

  Found with_fewest_gaps(Bytes text, unsigned distance) const {
    const Range core = pattern_.core;
    GapSearch search(core.size(), distance, [&](uint64_t in_pattern, uint64_t in_text) {
      return (pattern_.sets[core.begin + in_pattern] & bases_[text[in_text]]) != 0;
    });
    // The match that is known has only bases, and is no shorter than this.
    uint64_t bases = core.size() - distance;
    while (bases < std::min(text.size(), core.size() + distance) && bases_[text[bases]] != 0)
      ++bases;
    search.try_lengths(
        [&](uint64_t length) { return length <= bases && may_end_at(text, length); });
    const GappedAlignment best = search.best().value_or(GappedAlignment());
    return {static_cast<int>(best.text_length - core.size()), distance, best.gap_rank()};
  }

  const BasePattern& pattern_;
  BaseRules rules_;
  const BaseTable& bases_;
};

// Returns every string of `letters` that matches the sets.
std::vector<std::string> spellings_of(std::span<const BaseSet> sets, std::string_view letters) {
  std::vector<std::string> all(1);
  for (const BaseSet set : sets) {
    std::vector<std::string> longer;
    for (const char letter : letters) {
      if ((kTextBases[static_cast<uint8_t>(letter)] & set) == 0) continue;
      for (const std::string& start : all) longer.push_back(start + letter);
    }
    all = std::move(longer);
  }
  return all;
}

// Returns the most selective range of a piece that matches only a few strings. The range is empty
// if the piece cannot match exactly.
Range seed_within(const BasePattern& pattern, Range piece, std::string_view letters) {
  constexpr uint64_t kMostSpellings = 256;
  constexpr uint64_t kLongest = 32;
  const auto choices = [&](uint64_t at) -> uint64_t {
    return std::ranges::count_if(letters, [&](char letter) {
      return (kTextBases[static_cast<uint8_t>(letter)] & pattern.sets[at]) != 0;
    });
  };
  Range best;
  uint64_t best_bits = 0;
  uint64_t spellings = 1;
  uint64_t bits = 0;
  const auto bits_at = [&](uint64_t at) { return 5 - std::min(ones(pattern.sets[at]), 4U); };
  for (Range seed = {piece.begin, piece.begin}; seed.end < piece.end;) {
    if (choices(seed.end) == 0) return {};
    spellings *= choices(seed.end);
    bits += bits_at(seed.end++);
    for (; spellings > kMostSpellings || seed.size() > kLongest; ++seed.begin) {
      spellings /= choices(seed.begin);
      bits -= bits_at(seed.begin);
    }
    if (bits > best_bits) std::tie(best, best_bits) = std::pair(seed, bits);
  }
  return best;
}

// Returns the ranges in which a match may start, sorted and disjoint.
std::vector<Range> starts_by_seeds(const Corpus& corpus, const BasePattern& pattern,
                                   BaseRules rules) {
  std::string letters = "ACG";
  for (const std::string_view letter : {"T", "U"}) {
    if (rules.text_bases()[letter[0]] != 0 && corpus.engine().count(bytes_of(letter)) > 0)
      letters += letter;
  }
  const uint64_t pieces = rules.tolerance.errors + 1;
  const auto cut = [&](uint64_t piece) {
    return piece == 0        ? 0
           : piece == pieces ? pattern.sets.size()
                             : pattern.core.begin + pattern.core.size() * piece / pieces;
  };
  std::vector<std::string> seeds;
  std::vector<int64_t> shifts;
  uint64_t occurrences = 0;
  for (uint64_t piece = 0; piece < pieces; ++piece) {
    const Range seed = seed_within(pattern, {cut(piece), cut(piece + 1)}, letters);
    if (seed.empty()) continue;
    for (std::string& spelling :
         spellings_of(std::span(pattern.sets).subspan(seed.begin, seed.size()), letters)) {
      const uint64_t count = corpus.engine().count(bytes_of(spelling));
      if (count == 0) continue;
      occurrences += count;
      seeds.push_back(std::move(spelling));
      shifts.push_back(static_cast<int64_t>(pattern.core.begin - seed.begin));
    }
  }
  const PlanCosts costs(corpus, pattern.sets.size(), PlanCosts::kApproximateMatching);
  if (costs.candidates(occurrences) >= costs.scan()) return {{0, corpus.length()}};
  std::vector<Range> starts;
  const int64_t slack = rules.tolerance.slack();
  corpus.for_each_position(seeds, 1, [&](size_t seed, std::span<const uint64_t> positions) {
    for (const uint64_t position : positions) {
      const int64_t start = static_cast<int64_t>(position) + shifts[seed];
      if (start + slack >= 0)
        starts.push_back(overlap({static_cast<uint64_t>(std::max<int64_t>(start - slack, 0)),
                                  static_cast<uint64_t>(start + slack + 1)},
                                 {0, corpus.length()}));
    }
  });
  merge_ranges(starts);
  return starts;
}

}  // namespace

void compare_windows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                     std::span<const BaseWindow> windows, std::vector<BaseHit>& hits) {
  constexpr uint64_t kBytesAtOnce = kMiB;
  std::vector<Range> ranges;
  while (!windows.empty()) {
    check_cancelled();
    ranges.clear();
    for (uint64_t size = 0; ranges.size() < windows.size() && size < kBytesAtOnce;
         size += ranges.back().size()) {
      const auto [which, starts] = windows[ranges.size()];
      const BasePattern& pattern = patterns[which];
      const uint64_t after = pattern.sets.size() - pattern.core.begin + rules.tolerance.slack();
      ranges.push_back({starts.begin - std::min(starts.begin, pattern.core.begin),
                        std::min(starts.end - 1 + after, corpus.length())});
    }
    const std::string text = corpus.bytes(ranges);
    Bytes unread = bytes_of(text);
    for (const Range range : ranges) {
      const auto [which, starts] = windows[0];
      const BaseComparer comparer(patterns[which], rules);
      Range document;
      for (uint64_t start = starts.begin; start < starts.end; ++start) {
        if (start >= document.end) document = overlap(range, corpus.document_around(start));
        const Bytes own = unread.subspan(document.begin - range.begin, document.size());
        if (const auto found = comparer.match_at(own, start - document.begin))
          hits.push_back({start, which, static_cast<int16_t>(found->longer),
                          static_cast<uint8_t>(found->distance), found->gaps});
      }
      unread = unread.subspan(range.size());
      windows = windows.subspan(1);
    }
  }
}

void search_by_seeds(const Corpus& corpus, std::span<const BasePattern> patterns, uint32_t which,
                     BaseRules rules, uint64_t most, std::vector<BaseHit>& hits) {
  constexpr uint64_t kStartsAtOnce = 64 * kKiB;
  const size_t before = hits.size();
  std::vector<BaseWindow> windows;
  uint64_t size = 0;
  for (Range rest : starts_by_seeds(corpus, patterns[which], rules)) {
    while (!rest.empty() && hits.size() - before < most) {
      windows.push_back({which, {rest.begin, std::min(rest.end, rest.begin + kStartsAtOnce)}});
      rest.begin = windows.back().starts.end;
      if ((size += windows.back().starts.size() + 64) < kStartsAtOnce) continue;
      compare_windows(corpus, patterns, rules, std::exchange(windows, {}), hits);
      size = 0;
    }
  }
  compare_windows(corpus, patterns, rules, windows, hits);
  if (hits.size() - before > most) hits.resize(before + most);
}

}  // namespace calzone
