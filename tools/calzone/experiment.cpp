#include "tools/calzone/experiment.hpp"

#include <malloc.h>

#include <sstream>

#include "tools/calzone/progress.hpp"
#include "tools/common/child.hpp"
#include "tools/common/random.hpp"

namespace calzone::tools {
namespace {

constexpr size_t kCountedLength = 20;
constexpr size_t kLocatedLength = 5;
constexpr size_t kExtractedLength = 512;
// The number of occurrences to locate, and of bytes to extract, per counted pattern.
constexpr uint64_t kOccurrencesPerQuery = 10;
constexpr uint64_t kBytesPerQuery = 50;

struct Workload {
  std::vector<std::string_view> counted;
  std::vector<uint64_t> counts;
  std::vector<std::string_view> located;
  // The number of occurrences to locate of each pattern. It is at most `most_located`.
  std::vector<uint64_t> located_counts;
  uint64_t most_located = 0;
  std::vector<std::string_view> extracted;
};

Workload make_workload(std::string_view text, uint64_t seed, uint64_t queries, ProgressLine& line) {
  const Handle reference =
      build_borrowing(bytes_of(text), "index=sa sorter=divsufsort", ProgressLine::callback, &line);
  Random random(seed);
  const auto piece = [&](size_t length) {
    length = std::min(length, text.size());
    return text.substr(random.below(text.size() - length + 1), length);
  };
  Workload work;
  while (work.counted.size() < queries)
    work.counts.push_back(count_one(reference, work.counted.emplace_back(piece(kCountedLength))));
  work.most_located = queries;
  for (uint64_t total = 0; total < queries * kOccurrencesPerQuery;
       total += work.located_counts.back()) {
    work.located_counts.push_back(std::min(
        work.most_located, count_one(reference, work.located.emplace_back(piece(kLocatedLength)))));
  }
  while (work.extracted.size() * kExtractedLength < queries * kBytesPerQuery)
    work.extracted.push_back(piece(kExtractedLength));
  return work;
}

struct WrongAnswer {
  std::string what;
};

double time_counting(const Handle& index, std::string_view /*text*/, const Workload& work) {
  const Stopwatch watch;
  for (size_t at = 0; at < work.counted.size(); ++at) {
    if (count_one(index, work.counted[at]) != work.counts[at])
      throw WrongAnswer{concat("count of ", in_quotes(work.counted[at]))};
  }
  return watch.seconds() / static_cast<double>(work.counted.size() * work.counted[0].size());
}

double time_locating(const Handle& index, std::string_view text, const Workload& work) {
  std::vector<uint64_t> room(work.most_located);
  double seconds = 0;
  uint64_t total = 0;
  for (size_t at = 0; at < work.located.size(); ++at) {
    const std::string_view pattern = work.located[at];
    size_t found = 0;
    const Stopwatch watch;
    check(calzone_locate(index.get(), bytes_of(pattern).data(), pattern.size(), room.data(),
                         room.size(), &found));
    seconds += watch.seconds();
    total += found;
    const auto positions = std::span(room).first(found);
    std::ranges::sort(positions);
    const auto is_match = [&](uint64_t one) {
      return one < text.size() && text.substr(one).starts_with(pattern);
    };
    if (found != work.located_counts[at] || !std::ranges::all_of(positions, is_match) ||
        std::ranges::adjacent_find(positions) != positions.end())
      throw WrongAnswer{concat("locate of ", in_quotes(pattern))};
  }
  return seconds / static_cast<double>(total);
}

double time_extracting(const Handle& index, std::string_view text, const Workload& work) {
  std::array<uint8_t, kExtractedLength> room;
  const Stopwatch watch;
  for (const std::string_view piece : work.extracted) {
    const uint64_t from = piece.data() - text.data();
    check(calzone_extract(index.get(), from, from + piece.size(), room.data()));
    if (chars_of(room).substr(0, piece.size()) != piece)
      throw WrongAnswer{concat("extract from ", from)};
  }
  return watch.seconds() / static_cast<double>(work.extracted.size() * work.extracted[0].size());
}

// Runs in the child process. Returns the measurements, or '!' and the query that was answered
// wrongly.
std::string measure_mode(std::string_view text, const std::string& options, const Workload& work) {
  constexpr int kRounds = 2;
  const uint64_t before = peak_memory();
  const Stopwatch watch;
  const Handle index = build_borrowing(bytes_of(text), options);
  std::ostringstream figures;
  figures << watch.seconds() << ' ' << peak_memory() - before + text.size() << ' '
          << file_size_of(index);
  for (const auto time_query : {time_counting, time_locating, time_extracting}) {
    double best = 0;
    try {
      for (int round = 0; round < kRounds; ++round) {
        const double seconds = time_query(index, text, work);
        best = round == 0 ? seconds : std::min(best, seconds);
      }
    } catch (const WrongAnswer& wrong) {
      return "!" + wrong.what;
    } catch (const Error& error) {
      if (error.code() != CALZONE_ERROR_UNSUPPORTED) throw;
    }
    figures << ' ' << best * 1e9;
  }
  return figures.str();
}

void mark_unbeaten(std::vector<Measurement>& all) {
  for (Measurement& one : all) {
    for (size_t query = 0; query < kQueryNames.size(); ++query) {
      one.is_unbeaten[query] =
          one.times[query] > 0 && std::ranges::none_of(all, [&](const Measurement& other) {
            return other.times[query] > 0 && other.size <= one.size &&
                   other.times[query] <= one.times[query] &&
                   (other.size < one.size || other.times[query] < one.times[query]);
          });
    }
  }
}

}  // namespace

std::vector<Measurement> run_experiment(std::string_view text, std::span<const std::string> modes,
                                        const std::string& options, uint64_t seed,
                                        uint64_t queries) {
  ProgressLine line;
  const Workload work = make_workload(text, seed, queries, line);
  malloc_trim(0);  // otherwise a child could reuse this memory without it being measured
  std::vector<Measurement> all;
  for (const std::string& mode : modes) {
    line.show(concat("measuring ", escaped(mode), " (", all.size() + 1, " of ", modes.size(), ")"));
    const ChildOutcome outcome = run_in_child([&](const Send& send) {
      send(measure_mode(text, concat(options, " index=", mode), work));
    });
    Measurement& one =
        all.emplace_back(Measurement{mode, outcome.failure, outcome.sent.starts_with('!')});
    if (one.is_wrong)
      one.failure = concat("WRONG: ", outcome.sent.substr(1), " differs from the text's");
    if (!one.failure.empty()) continue;
    std::istringstream(outcome.sent) >> one.build_seconds >> one.build_memory >> one.size >>
        one.times[0] >> one.times[1] >> one.times[2];
  }
  mark_unbeaten(all);
  return all;
}

}  // namespace calzone::tools
