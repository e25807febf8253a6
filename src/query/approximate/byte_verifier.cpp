#include "src/query/approximate/byte_verifier.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/query/approximate/gaps.hpp"
#include "src/query/approximate/scheme_search.hpp"
#include "src/query/exact/cursor.hpp"

namespace calzone {
namespace {

// Extends one piece of the pattern to the left.
class Refiner {
 public:
  Refiner(const Corpus& corpus, const PlanCosts& costs, Bytes pattern, Range piece,
          Tolerance tolerance, uint64_t most_cost, Seeds& plan)
      : navigator_(corpus),
        costs_(costs),
        piece_(pattern.subspan(piece.begin, piece.size())),
        before_(pattern.rend() - static_cast<ptrdiff_t>(piece.begin), pattern.rend()),
        tolerance_(tolerance),
        most_cost_(most_cost),
        plan_(plan) {}

  // `count` is the number of occurrences of the piece.
  void run(uint64_t count) {
    if (count <= kFewRows || !navigator_.can_extend(Side::kLeft)) return add_seed(count);
    Place place = navigator_.root();
    for (size_t at = piece_.size(); at-- > 0;)
      place = navigator_.extend(place, Side::kLeft, piece_[at]);
    grow(place, Band(before_, tolerance_));
  }

 private:
  static constexpr uint64_t kFewRows = 2;
  static constexpr size_t kLongest = 64;
  // The cost, in steps, of listing one byte that can come next.
  static constexpr uint64_t kStepsPerBranch = 4;

  void grow(Place place, const Band& band) {
    if (place.rows.size() <= kFewRows || band.distance() <= tolerance_.errors ||
        band.length() == kLongest)
      return add_seed(place.rows.size());
    check_cancelled();
    navigator_.for_each_branch(place, Side::kLeft, [&](uint8_t byte, Place next) {
      Band longer = band;
      longer.put(byte);
      if ((plan_.cost += kStepsPerBranch) > most_cost_ || longer.least() > tolerance_.errors)
        return;
      left_ += static_cast<char>(byte);
      grow(next, longer);
      left_.pop_back();
    });
  }

  void add_seed(uint64_t count) {
    if (count == 0) return;
    plan_.occurrences += count;
    plan_.cost += costs_.candidates(count);
    plan_.strings.push_back(concat(std::string(left_.rbegin(), left_.rend()), chars_of(piece_)));
    plan_.shifts.push_back(std::ssize(left_) - std::ssize(before_));
  }

  Navigator navigator_;
  const PlanCosts& costs_;
  Bytes piece_;
  std::vector<uint8_t> before_;  // reversed
  Tolerance tolerance_;
  uint64_t most_cost_;
  Seeds& plan_;
  std::string left_;  // reversed
};

Seeds plan_by_pieces(const Corpus& corpus, const PlanCosts& costs, Bytes pattern,
                     Tolerance tolerance) {
  const size_t pieces = tolerance.errors + 1;
  const auto cut = [&](size_t piece) { return pattern.size() * piece / pieces; };
  std::array<const uint8_t*, Band::kFar> starts{};
  std::array<size_t, Band::kFar> lengths{};
  std::array<uint64_t, Band::kFar> counts{};
  for (size_t piece = 0; piece < pieces; ++piece) {
    starts[piece] = &pattern[cut(piece)];
    lengths[piece] = cut(piece + 1) - cut(piece);
  }
  corpus.engine().count_batch({std::span(starts).first(pieces), std::span(lengths).first(pieces)},
                              std::span(counts).first(pieces));
  Seeds plan;
  for (size_t piece = 0; piece < pieces; ++piece)
    Refiner(corpus, costs, pattern, {cut(piece), cut(piece + 1)}, tolerance, costs.scan(), plan)
        .run(counts[piece]);
  return plan;
}

Seeds plan_by_scheme(const Corpus& corpus, const PlanCosts& costs, Bytes pattern,
                     Tolerance tolerance) {
  const SchemePattern whole = {pattern, {0, pattern.size()}};
  // With edits, several rows lead to each place, whose text is read only once.
  const uint64_t row_cost = divide_up(costs.candidates(1), 1 + tolerance.slack());
  const SchemeResult result =
      follow_schemes(corpus, {&whole, 1}, {tolerance, std::nullopt, 2 * costs.scan(), row_cost});
  Seeds plan;
  plan.cost = result.costs[0];
  for (const SchemeRows& one : result.rows) {
    plan.rows.push_back(one.rows);
    plan.shifts.push_back(-int64_t{one.offset});
    plan.occurrences += one.rows.size();
  }
  return plan;
}

// Returns the least distance from the pattern to text[start..start + length) for any length up to
// `most`, and the shortest such length. For each number of errors, it finds how far into the
// pattern each diagonal of the distance table reaches (Landau and Vishkin, 1989).
std::optional<Match> nearest_match(CommonPrefixes& prefixes, uint64_t start, int64_t most,
                                   int64_t pattern_length, Tolerance tolerance) {
  constexpr int64_t kNoPlace = INT32_MIN;
  constexpr int64_t kMiddle = Tolerance::kMostErrors + 1;
  // On diagonal d, a prefix of the pattern is d bytes shorter than the text.
  std::array<int64_t, 2 * kMiddle + 1> reach;
  reach.fill(kNoPlace);
  reach[kMiddle] = -1;
  for (unsigned errors = 0; errors <= tolerance.errors; ++errors) {
    const int64_t slack = tolerance.edits ? errors : 0;
    int64_t below = kNoPlace;  // the diagonal before, with one error fewer
    for (int64_t diagonal = -slack; diagonal <= slack; ++diagonal) {
      int64_t& prefix = reach[kMiddle + diagonal];
      const int64_t limit = std::min(pattern_length, most - diagonal);
      const int64_t from = std::max({prefix + 1, below, reach[kMiddle + diagonal + 1] + 1});
      below = std::exchange(prefix, std::min(from, limit));
      if (prefix < std::max<int64_t>(0, -diagonal)) {
        prefix = kNoPlace;
        continue;
      }
      prefix +=
          static_cast<int64_t>(prefixes.length(start + prefix + diagonal, prefix, limit - prefix));
      if (prefix == pattern_length) return Match{{start, start + prefix + diagonal}, errors};
    }
  }
  return std::nullopt;
}

}  // namespace

Seeds ByteVerifier::seeds(const PlanCosts& costs) const {
  if (tolerance_.errors > 0 && can_turn_in_schemes(corpus_) &&
      pattern_.size() <= kLongestSchemePattern)
    return plan_by_scheme(corpus_, costs, pattern_, tolerance_);
  Seeds plan = plan_by_pieces(corpus_, costs, pattern_, tolerance_);
  // The first piece cannot be narrowed, so it may be better to backtrack through the whole pattern.
  if (plan.cost > costs.candidates(64) && Navigator(corpus_).can_extend(Side::kLeft)) {
    Seeds whole;
    const uint64_t most_cost = std::min(plan.cost, costs.scan());
    Refiner(corpus_, costs, pattern_, {pattern_.size(), pattern_.size()}, tolerance_, most_cost,
            whole)
        .run(corpus_.length());
    if (whole.cost < most_cost) plan = std::move(whole);
  }
  return plan;
}

Match ByteVerifier::with_fewest_gaps(Bytes text, uint64_t offset, unsigned distance) {
  if (nearest_match(prefixes_, offset, std::ssize(text), std::ssize(pattern_), {distance}))
    return {{0, pattern_.size()}, distance};
  GapSearch search(pattern_.size(), distance, [&](uint64_t in_pattern, uint64_t in_text) {
    return pattern_[in_pattern] == text[in_text];
  });
  search.try_lengths([&](uint64_t length) { return length <= text.size(); });
  const GappedAlignment best = search.best().value_or(GappedAlignment());
  return {{0, best.text_length}, distance, false, best.gap_rank()};
}

void ByteVerifier::compare(Range starts, Bytes text, std::vector<Match>& found) {
  const auto is_base = [](uint8_t letter) {
    constexpr uint32_t kBases =
        1 << ('A' & 31) | 1 << ('C' & 31) | 1 << ('G' & 31) | 3 << ('T' & 31);
    return letter >> 5 == 2 && (kBases >> (letter & 31) & 1) != 0;
  };
  prefixes_.set_text(text);
  uint64_t end = 0;  // the offset that no match from `start` can pass
  for (uint64_t start = starts.begin; start < starts.end; ++start) {
    const uint64_t offset = start - starts.begin;
    if (offset >= end) {
      if (tolerance_.only_bases && !is_base(text[offset])) continue;
      end = std::min<uint64_t>(text.size(), corpus_.document_around(start).end - starts.begin);
      if (tolerance_.only_bases)
        end = std::find_if_not(text.begin() + offset, text.begin() + end, is_base) - text.begin();
    }
    const Bytes own = text.first(end).subspan(offset);
    std::optional<Match> match =
        nearest_match(prefixes_, offset, std::ssize(own), std::ssize(pattern_), tolerance_);
    if (!match) continue;
    if (tolerance_.avoids_gaps && tolerance_.edits && match->distance > 0)
      match = with_fewest_gaps(own, offset, match->distance);
    found.push_back(
        {{start, start + match->positions.size()}, match->distance, false, match->gaps});
  }
}

}  // namespace calzone
