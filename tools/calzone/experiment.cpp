#include "tools/calzone/experiment.hpp"

#include <malloc.h>

#include <sstream>

#include "tools/calzone/progress.hpp"
#include "tools/common/child.hpp"
#include "tools/measure/workload.hpp"

namespace calzone::tools {
namespace {

// The number of occurrences to locate, and of bytes to extract, per counted pattern.
constexpr uint64_t kOccurrencesPerQuery = 10;
constexpr uint64_t kBytesPerQuery = 50;

struct Queries {
  std::vector<Piece> counted;
  std::vector<Piece> located;
  std::vector<Piece> extracted;
  uint64_t most_located = 0;  // of each pattern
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

// Runs in the child process. Returns the measurements, or '!' and the query that was answered
// wrongly.
std::string measure_mode(std::string_view text, const std::string& options, const Queries& work) {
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
      panels.back().points.push_back({one.mode, size, one.times[query]});
    }
  }
  return panels;
}

std::vector<Measurement> run_experiment(std::string_view text, std::span<const std::string> modes,
                                        const std::string& options, uint64_t seed,
                                        uint64_t queries) {
  ProgressLine line;
  const Queries work = draw_queries(text, seed, queries, line);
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
  mark_unbeaten(all, text.size());
  return all;
}

}  // namespace calzone::tools
