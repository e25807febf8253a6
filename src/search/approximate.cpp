#include "src/search/approximate.hpp"

#include "src/base/error.hpp"
#include "src/search/cursor.hpp"

namespace calzone {
namespace {

// A string that some matches hold.
struct Seed {
  std::string text;
  // From its start to where such a match starts, give or take the slack.
  int64_t shift;
};

struct Seeding {
  std::vector<Seed> seeds;
  uint64_t cost = 0;  // in steps
};

// Extends one piece of the pattern: to the right if the index can, and then to the left.
class Refiner {
 public:
  Refiner(const Corpus& corpus, Bytes pattern, Range piece, Tolerance tolerance, uint64_t most_cost,
          Seeding& plan)
      : navigator_(corpus),
        piece_(pattern.subspan(piece.begin, piece.size())),
        before_(pattern.rend() - static_cast<ptrdiff_t>(piece.begin), pattern.rend()),
        after_(pattern.subspan(piece.end)),
        tolerance_(tolerance),
        most_cost_(most_cost),
        plan_(plan) {}

  // `count` is the piece's.
  void run(uint64_t count) {
    if (count <= kFewRows || !navigator_.can_extend(Side::kLeft)) return add_seed(count);
    Place place = navigator_.root();
    for (size_t at = piece_.size(); at-- > 0;)
      place = navigator_.extend(place, Side::kLeft, piece_[at]);
    grow(place, Side::kRight, Band(after_, tolerance_));
  }

 private:
  static constexpr uint64_t kFewRows = 2;
  static constexpr size_t kLongest = 64;
  // For listing the bytes that can come next.
  static constexpr uint64_t kStepsPerBranch = 4;

  void grow(Place place, Side side, const Band& band) {
    if (place.rows.size() <= kFewRows) return add_seed(place.rows.size());
    if (band.distance() <= tolerance_.errors || band.length() == kLongest ||
        !navigator_.can_extend(side)) {
      return side == Side::kLeft
                 ? add_seed(place.rows.size())
                 : grow(place, Side::kLeft, Band(before_, tolerance_, band.least()));
    }
    std::string& grown = side == Side::kLeft ? left_ : right_;
    for (const auto& [byte, next] : navigator_.branches(place, side)) {
      Band longer = band;
      longer.put(byte);
      if ((plan_.cost += kStepsPerBranch) > most_cost_) return;
      if (longer.least() > tolerance_.errors) continue;
      grown += static_cast<char>(byte);
      grow(next, side, longer);
      grown.pop_back();
    }
  }

  void add_seed(uint64_t count) {
    if (count == 0) return;
    plan_.cost +=
        count * (Corpus::kStepsPerCandidate + piece_.size() + before_.size() + after_.size());
    plan_.seeds.push_back(
        {concat(std::string(left_.rbegin(), left_.rend()), chars_of(piece_), right_),
         std::ssize(left_) - std::ssize(before_)});
  }

  Navigator navigator_;
  Bytes piece_;
  std::vector<uint8_t> before_;  // reversed
  Bytes after_;
  Tolerance tolerance_;
  uint64_t most_cost_;
  Seeding& plan_;
  std::string left_;  // reversed
  std::string right_;
};

Seeding plan_by_pieces(const Corpus& corpus, Bytes pattern, Tolerance tolerance) {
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
  Seeding plan;
  for (size_t piece = 0; piece < pieces; ++piece)
    Refiner(corpus, pattern, {cut(piece), cut(piece + 1)}, tolerance, corpus.length(), plan)
        .run(counts[piece]);
  return plan;
}

// Where matches may start.
std::vector<Range> candidates(const Corpus& corpus, Bytes pattern, Tolerance tolerance) {
  Seeding plan = plan_by_pieces(corpus, pattern, tolerance);
  // An index that extends only to the left cannot narrow the first piece. It may do better to
  // backtrack through the whole pattern.
  const Navigator navigator(corpus);
  if (plan.cost > 64 * Corpus::kStepsPerCandidate && navigator.can_extend(Side::kLeft) &&
      !navigator.can_extend(Side::kRight)) {
    Seeding whole;
    const uint64_t most_cost = std::min(plan.cost, corpus.length());
    Refiner(corpus, pattern, {pattern.size(), pattern.size()}, tolerance, most_cost, whole)
        .run(corpus.length());
    if (whole.cost < most_cost) plan = std::move(whole);
  }
  if (plan.cost >= corpus.length()) return {{0, corpus.length()}};

  std::vector<Range> starts;
  std::vector<uint64_t> positions;
  for (const Seed& seed : plan.seeds) {
    positions.clear();
    corpus.add_positions(bytes_of(seed.text), positions);
    for (const uint64_t position : positions) {
      const int64_t start = static_cast<int64_t>(position) + seed.shift;
      const auto clipped = [&](int64_t value) {
        return std::min<uint64_t>(std::max<int64_t>(value, 0), corpus.length());
      };
      starts.push_back(
          {clipped(start - tolerance.slack()), clipped(start + tolerance.slack() + 1)});
    }
  }
  merge_ranges(starts);
  return starts;
}

// `text` starts at the first of `starts`, and goes as far as their matches can.
bool compare(const Corpus& corpus, Range starts, Bytes text, Bytes pattern, Tolerance tolerance,
             const ApproximateMatch& visit) {
  Range document;
  for (uint64_t start = starts.begin; start < starts.end; ++start) {
    if (start >= document.end) document = corpus.document_around(start);
    const Bytes rest = text.subspan(start - starts.begin);
    const uint64_t most = std::min(rest.size(), document.end - start);
    unsigned best = tolerance.errors + 1;
    uint64_t length = 0;
    for (Band band(pattern, tolerance); band.least() < best && band.length() < most;) {
      band.put(rest[band.length()]);
      if (band.distance() >= best) continue;
      best = band.distance();
      length = band.length();
    }
    if (length > 0 && !visit({start, start + length}, best)) return false;
  }
  return true;
}

}  // namespace

bool find_approximate(const Corpus& corpus, Bytes pattern, Tolerance tolerance,
                      const ApproximateMatch& visit) {
  constexpr uint64_t kBytesAtOnce = 256 * kKiB;
  corpus.require_samples("search approximately");
  if (pattern.size() <= tolerance.errors) {
    fail(CALZONE_ERROR_ARGUMENT, "a pattern of ", pattern.size(), " bytes with ", tolerance.errors,
         " errors would match everywhere");
  }
  std::vector<Range> left = candidates(corpus, pattern, tolerance);
  std::erase_if(left, [](Range range) { return range.empty(); });
  for (size_t next = 0; next < left.size();) {
    std::vector<Range> starts;
    std::vector<Range> windows;
    for (uint64_t size = 0; next < left.size() && size < kBytesAtOnce;
         size += windows.back().size()) {
      Range& rest = left[next];
      starts.push_back({rest.begin, std::min(rest.end, rest.begin + kBytesAtOnce)});
      rest.begin = starts.back().end;
      next += rest.empty() ? 1 : 0;
      windows.push_back(
          {starts.back().begin,
           std::min(corpus.length(), starts.back().end - 1 + pattern.size() + tolerance.slack())});
    }
    const std::string text = corpus.bytes(windows);
    Bytes unread = bytes_of(text);
    for (size_t at = 0; at < starts.size(); ++at) {
      if (!compare(corpus, starts[at], unread.first(windows[at].size()), pattern, tolerance, visit))
        return false;
      unread = unread.subspan(windows[at].size());
    }
  }
  return true;
}

std::string reverse_complement(Bytes sequence) {
  constexpr std::string_view kLetters = "ACGTURYKMBVDHSWNacgturykmbvdhswn";
  constexpr std::string_view kDnaPartners = "TGCAAYRMKVBHDSWNtgcaayrmkvbhdswn";
  constexpr std::string_view kRnaPartners = "UGCAAYRMKVBHDSWNugcaayrmkvbhdswn";
  const std::string_view text = chars_of(sequence);
  const std::string_view partners =
      text.find_first_of("Uu") == std::string_view::npos ? kDnaPartners : kRnaPartners;
  std::string other(text.rbegin(), text.rend());
  for (char& letter : other) {
    const size_t at = kLetters.find(letter);
    if (at == std::string_view::npos)
      fail(CALZONE_ERROR_ARGUMENT, "the pattern has no other strand: ", in_quotes({&letter, 1}),
           " is not a letter of DNA");
    letter = partners[at];
  }
  return other;
}

}  // namespace calzone
