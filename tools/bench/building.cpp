#include "tools/bench/building.hpp"

#include <algorithm>
#include <array>

#include "src/construct/suffix_array.hpp"
#include "src/file/collector.hpp"
#include "tools/bench/process.hpp"
#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

double seconds_to_sort(Bytes text, Sorter sorter, unsigned threads) {
  const tools::Stopwatch watch;
  const SuffixArray suffixes(text, Job(threads, nullptr, nullptr, {}, sorter));
  return watch.seconds();
}

// The quicker of two runs, each in a process of its own. The first often pays for memory that a
// virtual machine's host has taken back.
Cost least_cost(const fs::path& scratch, const std::function<double()>& build) {
  const Cost first = record_cost(scratch, build);
  const Cost second = record_cost(scratch, build);
  return {std::min(first.seconds, second.seconds), std::max(first.growth, second.growth),
          std::max(first.peak, second.peak)};
}

Cost cost_to_build(const BuildTarget& target, const fs::path& text, const fs::path& scratch) {
  std::string options = concat("index=", target.backend, " threads=", target.threads);
  const auto budget =
      static_cast<uint64_t>(target.budget * static_cast<double>(fs::file_size(text)));
  if (budget > 0) options += concat(" memory=", budget);
  return least_cost(scratch, [&] {
    const tools::Stopwatch watch;
    const tools::Handle built = tools::make_handle([&](calzone_index** made) {
      return calzone_build_file(text.c_str(), options.c_str(), nullptr, nullptr, made);
    });
    return watch.seconds();
  });
}

std::string hard_text(std::string_view kind) {
  constexpr size_t kLength = 100'000'000;
  std::string text = kind == "one letter" ? "a" : kind == "periodic" ? "abracadabra" : "ab";
  if (kind == "random bytes") {
    tools::Random random(1);
    text.resize(kLength);
    for (char& byte : text) byte = static_cast<char>(random.below(256));
  }
  for (size_t before = 1; text.size() < kLength;)
    text += kind == "Fibonacci" ? text.substr(0, std::exchange(before, text.size())) : text;
  text.resize(kLength);
  return text;
}

}  // namespace

std::string building_report(const fs::path& text, const fs::path& indexes,
                            std::span<const std::string> backends) {
  const fs::path scratch = indexes / "building";
  const auto length = static_cast<double>(fs::file_size(text));
  const double peer = least_cost(scratch, [&] {
                        return seconds_to_sort(read_bytes(text).span(), Sorter::kDivsufsort, 1);
                      }).seconds;
  std::string table =
      table_head("build", std::array{"seconds", "speed", "peak"}) +
      table_row("libdivsufsort", std::array<std::string, 3>{rounded(peer), "1", ""});
  std::array<double, 3> ssa_seconds{};  // by threads
  for (const BuildTarget& target : kBuildTargets) {
    if (std::ranges::count(backends, target.backend) == 0) continue;
    const Cost cost = cost_to_build(target, text, scratch);
    if (target.backend == "ssa" && target.budget == 0) ssa_seconds[target.threads] = cost.seconds;
    const double speed = peer / cost.seconds;
    table += table_row(concat("`", target.backend, " threads=", target.threads, "`",
                              target.budget > 0 ? ", within a budget" : ""),
                       std::array{rounded(cost.seconds),
                                  target.speed > 0 ? against(speed, "×", target.speed, true)
                                                   : rounded(speed) + "×",
                                  target.peak > 0 ? against(cost.peak / length, "", target.peak)
                                                  : rounded(cost.peak / length)});
  }
  if (ssa_seconds[1] == 0) return table + "\n";
  return concat(table, "\nThe share of `ssa`'s build that a second thread does not shorten is ",
                against(2 * ssa_seconds[2] / ssa_seconds[1] - 1, "", kMostSerialShare), ".\n\n");
}

std::string hard_sorts_report() {
  std::string table =
      table_head("100 MB", std::array{"libdivsufsort, seconds", "speed on 1 thread", "on 2"});
  for (const char* kind : {"one letter", "periodic", "Fibonacci", "random bytes"}) {
    const std::string text = hard_text(kind);
    const double peer = seconds_to_sort(bytes_of(text), Sorter::kDivsufsort, 1);
    const auto speed = [&](unsigned threads) {
      return against(peer / seconds_to_sort(bytes_of(text), Sorter::kInduced, threads), "×", 1,
                     true);
    };
    table += table_row(kind, std::array{rounded(peer), speed(1), speed(2)});
  }
  return table + "\n";
}

}  // namespace calzone::bench
