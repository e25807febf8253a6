#include "tools/bench/protocol.hpp"

#include <algorithm>
#include <functional>
#include <vector>

#include "src/base/bytes.hpp"
#include "tools/bench/process.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

using tools::Stopwatch;

constexpr uint64_t kRounds = 3;
constexpr size_t kCountPatterns = 50'000;

constexpr size_t kPieces = 1000;

// Patterns of `length` bytes with at most `most` occurrences each, and `total` in all.
struct LocateWork {
  size_t length;
  uint64_t most;
  uint64_t total;
};

// Copies, so that no subject finds them in cache by having read the text.
using Patterns = std::vector<std::string>;

struct Outcome {
  std::vector<uint64_t> answers;
  double seconds = 0;
  uint64_t units = 0;  // 0 where the subject has no such call
};

class Round {
 public:
  Round(std::string_view text, std::span<Entrant> entrants, uint64_t seed)
      : text_(text), entrants_(entrants), random_(seed) {}

  void count() {
    const std::string patterns = count_patterns();
    compare(kCount, [&](Subject& subject) { return count_each(subject, patterns); });
  }

  void batch() {
    const std::string patterns = count_patterns();
    std::vector<const uint8_t*> starts;
    for (size_t at = 0; at < patterns.size(); at += kCountLength)
      starts.push_back(&bytes_of(patterns)[at]);
    const std::vector<size_t> lengths(starts.size(), kCountLength);
    const auto expected = count_each(reference(), patterns).answers;
    compare(kBatch, [&](Subject& subject) {
      Outcome outcome{std::vector<uint64_t>(starts.size()), 0, patterns.size()};
      const Stopwatch watch;
      if (!subject.count_batch(starts, lengths, outcome.answers)) return Outcome{expected};
      outcome.seconds = watch.seconds();
      return outcome;
    });
  }

  void locate(Column column, LocateWork work) {
    const Patterns patterns = locate_patterns(work);
    const Patterns others = other_than(patterns, work);
    forget();
    compare(column, [&](Subject& subject) {
      warm_up(subject, others);
      return locate_each(subject, patterns);
    });
  }

  // Only for those that locate quickly: the others would take minutes.
  void locate_by_frequency() {
    constexpr double kSlow = 400;
    for (size_t band = 0; band < kFrequencies.size(); ++band) {
      const Patterns patterns = patterns_as_frequent_as(kFrequencies[band]);
      forget();
      std::vector<uint64_t> expected;
      for (Entrant& entrant : entrants_) {
        if (entrant.figures.values[kLocate].value_or(kSlow) >= kSlow) continue;
        record(entrant, locate_each(*entrant.subject, patterns), expected, "locate",
               entrant.figures.by_frequency[band]);
      }
    }
  }

  void extract() {
    std::vector<uint64_t> starts(kPieces);
    for (uint64_t& start : starts) start = place(kPieceLength);
    compare(kExtract, [&](Subject& subject) {
      std::vector<char> bytes(kPieces * kPieceLength);
      const Stopwatch watch;
      for (size_t piece = 0; piece < kPieces; ++piece) {
        subject.extract(starts[piece],
                        std::span(bytes).subspan(piece * kPieceLength, kPieceLength));
      }
      const double seconds = watch.seconds();
      return Outcome{{bytes.begin(), bytes.end()}, seconds, bytes.size()};
    });
  }

 private:
  Subject& reference() const { return *entrants_.front().subject; }

  uint64_t place(size_t length) { return random_.below(text_.size() - length + 1); }

  std::string count_patterns() {
    std::string patterns;
    for (size_t i = 0; i < kCountPatterns; ++i)
      patterns += text_.substr(place(kCountLength), kCountLength);
    return patterns;
  }

  static Outcome count_each(Subject& subject, std::string_view patterns) {
    Outcome outcome{std::vector<uint64_t>(kCountPatterns), 0, patterns.size()};
    const Stopwatch watch;
    for (size_t i = 0; i < kCountPatterns; ++i) {
      outcome.answers[i] = subject.count(patterns.substr(i * kCountLength, kCountLength));
    }
    outcome.seconds = watch.seconds();
    return outcome;
  }

  // Choosing patterns brings the reference's answers into cache. This pushes them out.
  void forget() { count_each(reference(), count_patterns()); }

  Patterns other_than(Patterns patterns, LocateWork work) {
    std::ranges::sort(patterns);
    Patterns others = locate_patterns({work.length, work.most, 10 * work.total});
    std::erase_if(others,
                  [&](const auto& one) { return std::ranges::binary_search(patterns, one); });
    return others;
  }

  // A fast index needs a dozen calls for a round of locating, and on a virtual machine the first
  // calls after a rest take several times as long. The reference, which chooses the patterns, never
  // rests. So all get the same start.
  static void warm_up(Subject& subject, const Patterns& others) {
    constexpr double kSeconds = 0.01;
    const Stopwatch watch;
    for (size_t at = 0; at < others.size() && watch.seconds() < kSeconds; ++at)
      subject.locate(others[at]);
  }

  static Outcome locate_each(Subject& subject, const Patterns& patterns) {
    Outcome outcome;
    for (const std::string& pattern : patterns) {
      const Stopwatch watch;
      const auto positions = subject.locate(pattern);
      outcome.seconds += watch.seconds();
      const auto first =
          outcome.answers.insert(outcome.answers.end(), positions.begin(), positions.end());
      std::sort(first, outcome.answers.end());
    }
    outcome.units = outcome.answers.size();
    return outcome;
  }

  // At a random place, the shortest pattern that is not too frequent, if it is frequent enough.
  Patterns patterns_as_frequent_as(uint64_t least) {
    constexpr size_t kLongest = 32;
    constexpr uint64_t kTotal = 100'000;
    Patterns patterns;
    for (uint64_t tries = 0, total = 0; total < kTotal && tries < 20'000; ++tries) {
      const std::string_view longest = text_.substr(place(kLongest), kLongest);
      for (size_t length = 1; length <= kLongest; ++length) {
        const uint64_t found = reference().count(longest.substr(0, length));
        if (found >= 3 * least) continue;
        if (found >= least) patterns.emplace_back(longest.substr(0, length));
        total += found >= least ? found : 0;
        break;
      }
    }
    return patterns;
  }

  Patterns locate_patterns(LocateWork work) {
    constexpr uint64_t kMostTries = 2'000'000;
    Patterns patterns;
    uint64_t total = 0;
    for (uint64_t tries = 0; total < work.total && tries < kMostTries; ++tries) {
      const std::string_view pattern = text_.substr(place(work.length), work.length);
      const uint64_t found = reference().count(pattern);
      if (found > work.most) continue;
      patterns.emplace_back(pattern);
      total += found;
    }
    return patterns;
  }

  void compare(Column column, const std::function<Outcome(Subject&)>& run) {
    std::vector<uint64_t> expected;
    for (Entrant& entrant : entrants_) {
      record(entrant, run(*entrant.subject), expected, kColumnNames[column],
             entrant.figures.values[column]);
    }
  }

  // The first outcome sets what is expected of the others.
  void record(const Entrant& entrant, const Outcome& outcome, std::vector<uint64_t>& expected,
              const char* query, std::optional<double>& best) const {
    if (expected.empty()) expected = outcome.answers;
    if (outcome.answers != expected) {
      fail(CALZONE_ERROR_INTERNAL, entrant.figures.name, " and ", entrants_.front().figures.name,
           " give different answers to ", query);
    }
    if (outcome.units > 0)
      keep_best(best, outcome.seconds * 1e9 / static_cast<double>(outcome.units));
  }

  std::string_view text_;
  std::span<Entrant> entrants_;
  tools::Random random_;
};

}  // namespace

Entrant entrant_for(const Recipe& recipe, std::string_view text, const std::string& index_path) {
  const auto length = static_cast<double>(text.size());
  const Cost cost = recorded_cost(index_path);
  Entrant entrant = {recipe.load(text, index_path), {recipe.name, recipe.peer}};
  entrant.figures.values = {static_cast<double>(entrant.subject->size()) / length, cost.seconds,
                            cost.growth / length};
  return entrant;
}

void run_protocol(std::string_view text_name, std::string_view text, std::span<Entrant> entrants,
                  bool by_frequency) {
  for (uint64_t seed = 1; seed <= kRounds; ++seed) {
    Round round(text, entrants, seed);
    round.count();
    round.batch();
    round.locate(kLocate, {text_name.starts_with("dna") || text_name == "strains" ? 8U : 5U, 10'000,
                           30'000});
    round.locate(kRare, {40, 3, 3000});
    round.extract();
    if (by_frequency) round.locate_by_frequency();
  }
}

}  // namespace calzone::bench
