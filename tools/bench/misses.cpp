#include "tools/bench/misses.hpp"

#include "src/base/memory.hpp"
#include "tools/bench/tables.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

struct alignas(kCacheLine) ChainedLine {
  uint64_t next;
};

// One cycle through all the lines, in a random order (Sattolo, 1986).
Buffer<ChainedLine> random_cycle(uint64_t bytes) {
  Buffer<ChainedLine> lines(bytes / sizeof(ChainedLine));
  tools::Random random(1);
  for (uint64_t at = 1; at < lines.size(); ++at)
    lines[at].next = std::exchange(lines[random.below(at)].next, at);
  return lines;
}

double miss_nanoseconds(const Buffer<ChainedLine>& lines, size_t lanes) {
  constexpr uint64_t kMisses = 1 << 19;
  std::vector<uint64_t> places(lanes);
  std::optional<double> best;
  tools::Random random(lanes);
  for (int round = 0; round < 3; ++round) {
    for (uint64_t& place : places) place = random.below(lines.size());
    const tools::Stopwatch watch;
    for (uint64_t step = 0; step < kMisses / lanes; ++step) {
      for (uint64_t& place : places) prefetch(&lines[place = lines[place].next]);
    }
    keep_best(best, 1e9 * watch.seconds() / kMisses);
  }
  return best.value_or(0);
}

}  // namespace

std::string steps_report(std::span<const Figures> all) {
  // At a sample rate of 64.
  constexpr double kStepsPerOccurrence = 31.5;
  const Buffer<ChainedLine> lines = random_cycle(256 * kMiB);
  const double overlapped = miss_nanoseconds(lines, 128);
  std::string report =
      concat("A miss takes ", rounded(miss_nanoseconds(lines, 1)), " ns alone, and ",
             rounded(overlapped), " ns among 128.\n\n",
             table_head("ns a step (overlapped misses)", std::array{"batch", "locate"}));
  const auto cell = [&](double time) {
    return concat(rounded(time), " (", rounded(time / overlapped), ")");
  };
  for (const Figures& ours : all) {
    if (std::ranges::count(std::array{"ssa", "ssa arity=8", "af", "rlfm"}, ours.name) == 0)
      continue;
    report += table_row(concat("`", ours.name, "`"),
                        std::array{cell(ours.values[kBatch].value_or(0)),
                                   cell(ours.values[kLocate].value_or(0) / kStepsPerOccurrence)});
  }
  return report + "\n";
}

}  // namespace calzone::bench
