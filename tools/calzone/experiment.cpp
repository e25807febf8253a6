#include "tools/calzone/experiment.hpp"

#include <malloc.h>

#include <sstream>

#include "tools/calzone/progress.hpp"
#include "tools/common/child.hpp"
#include "tools/common/scratch_file.hpp"
#include "tools/measure/workload.hpp"

namespace calzone::tools {
namespace {

// The number of occurrences to locate, and of bytes to extract, per counted pattern.
constexpr uint64_t kOccurrencesPerQuery = 10;
constexpr uint64_t kBytesPerQuery = 50;
constexpr size_t kRounds = 5;

struct Queries {
  std::vector<Piece> counted;
  std::vector<Piece> located;
  std::vector<Piece> extracted;
  uint64_t most_located = 0;  // of each pattern

  Queries first_eighth() const {
    const auto some = [](const std::vector<Piece>& all) {
      return std::vector(all.begin(), all.begin() + (std::ssize(all) + 7) / 8);
    };
    return {some(counted), some(located), some(extracted), most_located};
  }
};

Queries draw_queries(std::string_view text, uint64_t seed, uint64_t queries, ProgressLine& line) {
  const Handle reference =
      build_borrowing(bytes_of(text), "index=sa sorter=divsufsort", ProgressLine::callback, &line);
  Random random(seed);
  const auto draw = [&](const Workload& workload, uint64_t amount) {
    return draw_pieces(workload, amount, text, reference, random);
  };
  // Calzone can stop after some occurrences, so no pattern has to grow until it is rare enough.
  const Workload located = {.shortest = kLocated.shortest, .most_weight = queries};
  return {draw(kCounted, queries), draw(located, queries * kOccurrencesPerQuery),
          draw(kExtracted, (queries * kBytesPerQuery - 1) / kExtracted.longest + 1), queries};
}

struct WrongAnswer {
  std::string what;
};

double time_counting(const Handle& index, std::string_view /*text*/, const Queries& work) {
  const Stopwatch watch;
  for (const auto& [pattern, occurrences] : work.counted) {
    if (count_one(index, pattern) != occurrences)
      throw WrongAnswer{concat("count of ", in_quotes(pattern))};
  }
  return watch.seconds() / static_cast<double>(work.counted.size() * work.counted[0].bytes.size());
}

double time_locating(const Handle& index, std::string_view text, const Queries& work) {
  std::vector<uint64_t> room(work.most_located);
  double seconds = 0;
  uint64_t total = 0;
  for (const Piece& piece : work.located) {
    const std::string_view pattern = piece.bytes;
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
    if (found != std::min(piece.occurrences, work.most_located) ||
        !std::ranges::all_of(positions, is_match) ||
        std::ranges::adjacent_find(positions) != positions.end())
      throw WrongAnswer{concat("locate of ", in_quotes(pattern))};
  }
  return seconds / static_cast<double>(total);
}

double time_extracting(const Handle& index, std::string_view text, const Queries& work) {
  std::array<uint8_t, kExtracted.longest> room;
  const Stopwatch watch;
  for (const auto& [piece, occurrences] : work.extracted) {
    const uint64_t from = piece.data() - text.data();
    check(calzone_extract(index.get(), from, from + piece.size(), room.data()));
    if (chars_of(room).substr(0, piece.size()) != piece)
      throw WrongAnswer{concat("extract from ", from)};
  }
  return watch.seconds() /
         static_cast<double>(work.extracted.size() * work.extracted[0].bytes.size());
}

// Returns the nanoseconds of each query.
std::array<double, 3> time_queries(const Handle& index, std::string_view text,
                                   const Queries& work) {
  constexpr std::array kTimers = {time_counting, time_locating, time_extracting};
  std::array<double, 3> times{};
  for (size_t query = 0; query < times.size(); ++query) {
    try {
      kTimers[query](index, text, work.first_eighth());
      times[query] = kTimers[query](index, text, work) * 1e9;
    } catch (const Error& error) {
      if (error.code() != CALZONE_ERROR_UNSUPPORTED) throw;
    }
  }
  return times;
}

// Returns the figures that `work` writes in a child process, or records its failure.
std::istringstream figures_from_child(Measurement& one,
                                      const std::function<void(std::ostream&)>& work) {
  const ChildOutcome outcome = run_in_child([&](const Send& send) {
    try {
      std::ostringstream figures;
      work(figures);
      send(figures.str());
    } catch (const WrongAnswer& wrong) {
      send("!" + wrong.what);
    }
  });
  one.is_wrong = outcome.sent.starts_with('!');
  one.failure = one.is_wrong ? concat("WRONG: ", outcome.sent.substr(1), " differs from the text's")
                             : outcome.failure;
  return std::istringstream(outcome.sent);
}

// An index waits for its turns in a file, so that only one is in memory at a time.
class Contestant {
 public:
  Contestant(Measurement& one, const std::string& options, std::string_view text,
             const Queries& work)
      : one_(one) {
    figures_from_child(one,
                       [&](std::ostream& figures) {
                         const uint64_t before = peak_memory();
                         const Stopwatch watch;
                         const Handle index = build_borrowing(
                             bytes_of(text), concat(options, " index=", one.name()));
                         figures << watch.seconds() << ' ' << peak_memory() - before + text.size();
                         time_queries(index, text, work);
                         file_.fill([&](const std::string& path) {
                           check(calzone_save(index.get(), path.c_str()));
                         });
                       }) >>
        one.build_seconds >> one.build_memory;
  }

  void take_turn(std::string_view text, const Queries& work) {
    if (!one_.failure.empty()) return;
    std::istringstream turn = figures_from_child(one_, [&](std::ostream& figures) {
      const Handle index = make_handle([&](calzone_index** opened) {
        return calzone_open(file_.path().c_str(), nullptr, opened);
      });
      figures << std::max(calzone_size(index.get()), file_size_of(index));
      for (const double time : time_queries(index, text, work)) figures << ' ' << time;
    });
    turn >> one_.size;
    for (size_t query = 0; query < rounds_.size(); ++query) {
      std::vector<double>& times = rounds_[query];
      turn >> times.emplace_back();
      std::ranges::sort(times);
      one_.times[query] = one_.failure.empty()
                              ? Timing{times.front(), times[times.size() / 2], times.back()}
                              : Timing{};
    }
  }

 private:
  Measurement& one_;
  ScratchFile file_;
  std::array<std::vector<double>, 3> rounds_;
};

// Returns the rates at which to build a mode. One entry without a value stands for all the rates
// that the mode ignores. Two builds of a small text show whether it does. No mode ignores 0.
std::vector<std::optional<uint64_t>> rates_for(const std::string& mode,
                                               const Experiment& experiment) {
  if (experiment.sample_rates.empty()) return {std::nullopt};
  std::string sample;
  for (Random random(1); sample.size() < 20'000;) sample += "ACGT"[random.below(4)];
  const auto size_at = [&](uint64_t rate) {
    return file_size_of(build_borrowing(
        bytes_of(sample), concat(experiment.options, " index=", mode, " samplerate=", rate)));
  };
  const bool ignores_spacing = size_at(1000) == size_at(2);
  std::vector<std::optional<uint64_t>> rates;
  for (const uint64_t rate : experiment.sample_rates) {
    const bool is_ignored = ignores_spacing && rate > 0;
    const std::optional<uint64_t> own = is_ignored ? std::nullopt : std::optional(rate);
    if (std::ranges::count(rates, own) == 0) rates.push_back(own);
  }
  return rates;
}

void mark_unbeaten(std::vector<Measurement>& all, uint64_t text_length) {
  const std::vector<Panel> panels = panels_of(all, text_length);
  for (size_t query = 0; query < panels.size(); ++query) {
    const std::vector<Point>& points = panels[query].points;
    for (size_t at = 0; at < all.size(); ++at)
      all[at].is_unbeaten[query] = is_unbeaten(points[at], points);
  }
}

}  // namespace

std::vector<Panel> panels_of(std::span<const Measurement> all, uint64_t text_length) {
  std::vector<Panel> panels;
  for (size_t query = 0; query < kQueryNames.size(); ++query) {
    panels.push_back({concat(kQueryNames[query], ", ", kQueryUnits[query])});
    for (const Measurement& one : all) {
      const double size = static_cast<double>(one.size) / static_cast<double>(text_length);
      const auto [fastest, median, slowest] = one.times[query];
      panels.back().points.push_back(
          {one.mode, size, median, median - fastest, slowest - median, one.sample_rate});
    }
  }
  return panels;
}

std::vector<Measurement> run_experiment(std::string_view text, const Experiment& experiment) {
  std::vector<Measurement> all;
  for (const std::string& mode : experiment.modes) {
    for (const std::optional<uint64_t> rate : rates_for(mode, experiment))
      all.push_back({mode, rate});
  }
  ProgressLine line;
  const Queries work = draw_queries(text, experiment.seed, experiment.queries, line);
  malloc_trim(0);  // otherwise a child could reuse this memory without it being measured
  std::vector<Contestant> contestants;
  for (Measurement& one : all) {
    line.show(concat("building ", escaped(one.name()), " (", contestants.size() + 1, " of ",
                     all.size(), ")"));
    contestants.emplace_back(one, experiment.options, text, work);
  }
  for (size_t round = 1; round <= kRounds; ++round) {
    line.show(concat("timing, round ", round, " of ", kRounds));
    for (Contestant& contestant : contestants) contestant.take_turn(text, work);
  }
  mark_unbeaten(all, text.size());
  return all;
}

}  // namespace calzone::tools
