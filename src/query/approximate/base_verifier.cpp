#include "src/query/approximate/base_verifier.hpp"

#include "src/query/approximate/gaps.hpp"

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

  // `distance` is that of the match, if the caller knows that it has only bases and no motif after
  // it.
  std::optional<Found> match_at(Bytes text, uint64_t start,
                                std::optional<unsigned> distance) const {
    const Range core = pattern_.core;
    if (start < core.begin || !has_motif(text.subspan(start - core.begin), {0, core.begin}))
      return std::nullopt;
    if (distance)
      return *distance == 0 ? Found{0, 0} : with_fewest_gaps(text.subspan(start), *distance);
    return rules_.tolerance.slack() > 0 ? with_edits(text.subspan(start))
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

}  // namespace

Seeds BaseVerifier::seeds(const PlanCosts& costs) const {
  std::string letters = "ACG";
  for (const std::string_view letter : {"T", "U"}) {
    if (rules_.text_bases()[letter[0]] != 0 && corpus_.engine().count(bytes_of(letter)) > 0)
      letters += letter;
  }
  const uint64_t pieces = rules_.tolerance.errors + 1;
  const auto cut = [&](uint64_t piece) {
    return piece == 0        ? 0
           : piece == pieces ? pattern_.sets.size()
                             : pattern_.core.begin + pattern_.core.size() * piece / pieces;
  };
  Seeds seeds;
  for (uint64_t piece = 0; piece < pieces; ++piece) {
    const Range seed = seed_within(pattern_, {cut(piece), cut(piece + 1)}, letters);
    if (seed.empty()) continue;
    for (std::string& spelling :
         spellings_of(std::span(pattern_.sets).subspan(seed.begin, seed.size()), letters)) {
      const uint64_t count = corpus_.engine().count(bytes_of(spelling));
      if (count == 0) continue;
      seeds.occurrences += count;
      seeds.strings.push_back(std::move(spelling));
      seeds.shifts.push_back(static_cast<int64_t>(pattern_.core.begin - seed.begin));
    }
  }
  seeds.cost = costs.candidates(seeds.occurrences);
  return seeds;
}

void BaseVerifier::compare(Range starts, Bytes text, bool needs_only_nearest,
                           std::vector<Match>& found) {
  const BaseComparer comparer(pattern_, rules_);
  const Range core = pattern_.core;
  const Range window = window_of(starts);
  Range document = overlap(window, corpus_.document_around(starts.begin));
  const auto compare_at = [&](uint64_t start, std::optional<unsigned> distance) {
    if (start >= document.end) document = overlap(window, corpus_.document_around(start));
    const Bytes own = text.subspan(document.begin - window.begin, document.size());
    if (const auto match = comparer.match_at(own, start - document.begin, distance))
      found.push_back({{start, start + core.size() + match->longer},
                       match->distance,
                       pattern_.is_reverse,
                       match->gaps});
  };
  const unsigned edits = rules_.tolerance.slack();
  if (edits == 0) {
    for (uint64_t start = starts.begin; start < starts.end; ++start) compare_at(start, {});
    return;
  }
  // The distances know nothing of motifs, documents and other letters, so these make them lower
  // bounds.
  if (!distances_)
    distances_.emplace(std::span(pattern_.sets).subspan(core.begin, core.size()), edits);
  const bool are_exact = distances_->set_text(text, rules_.text_bases()) && document == window &&
                         core.end == pattern_.sets.size();
  std::array<uint8_t, StartDistances::kMostStarts> room;
  for (uint64_t first = starts.begin; first < starts.end; first += room.size()) {
    const auto some = std::span(room).first(std::min(room.size(), starts.end - first));
    distances_->measure(first - window.begin, some,
                        needs_only_nearest && are_exact && core.begin == 0);
    for (size_t at = 0; at < some.size(); ++at) {
      if (some[at] <= edits)
        compare_at(first + at, are_exact ? std::optional<unsigned>(some[at]) : std::nullopt);
    }
  }
}

}  // namespace calzone
