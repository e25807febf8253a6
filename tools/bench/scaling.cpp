#include "tools/bench/scaling.hpp"

#include <algorithm>
#include <atomic>

#include "src/base/job.hpp"
#include "src/file/collector.hpp"
#include "tools/bench/grown_text.hpp"
#include "tools/bench/process.hpp"
#include "tools/bench/protocol.hpp"
#include "tools/bench/tables.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

// One query at a place in the text.
using Query = int (*)(const calzone_index* index, Bytes text, uint64_t place);

int count_at(const calzone_index* index, Bytes text, uint64_t place) {
  uint64_t found = 0;
  return calzone_count(index, &text[place], kCountLength, &found);
}

int locate_at(const calzone_index* index, Bytes text, uint64_t place) {
  std::array<uint64_t, 100> positions;
  size_t written = 0;
  return calzone_locate(index, &text[place], 5, positions.data(), positions.size(), &written);
}

int extract_at(const calzone_index* index, Bytes /*text*/, uint64_t place) {
  std::array<uint8_t, kPieceLength> bytes;
  return calzone_extract(index, place, place + bytes.size(), bytes.data());
}

double queries_a_second(const tools::Handle& index, Bytes text, Query query, unsigned threads,
                        uint64_t round) {
  constexpr double kSeconds = 0.1;
  std::atomic<uint64_t> total = 0;
  const tools::Stopwatch watch;
  Job(threads).for_chunks("querying", threads, 1, [&](uint64_t thread, uint64_t /*end*/) {
    tools::Random random((round * 1024 + threads) * 1024 + thread);
    uint64_t done = 0;
    for (; watch.seconds() < kSeconds; ++done)
      tools::check(query(index.get(), text, random.below(text.size() - kPieceLength)));
    total += done;
  });
  return static_cast<double>(total) / watch.seconds();
}

// The two sides of a ratio are timed one straight after the other, since a shared machine's speed
// drifts within seconds. The median ratio counts.
double gain_of_threads(const tools::Handle& index, Bytes text, Query query, unsigned threads) {
  std::array<double, 9> gains;
  for (uint64_t round = 0; round < gains.size(); ++round) {
    gains[round] = queries_a_second(index, text, query, threads, round) /
                   queries_a_second(index, text, query, 1, round);
  }
  std::ranges::sort(gains);
  return gains[gains.size() / 2];
}

}  // namespace

std::string lengths_report(const fs::path& text, const fs::path& indexes, const Recipe& recipe) {
  const fs::path grown = indexes / "grown text";
  const fs::path index = indexes / "grown index";
  std::string table = table_head(concat("`", recipe.name, "`"), kColumnNames);
  for (const uint64_t length : {20 * kMiB, 200 * kMiB, kGrownLength}) {
    in_child([&] { write_grown(text, grown, length); });
    record_cost(index, [&] { return recipe.build(grown, index); });
    const Buffer<uint8_t> bytes = read_bytes(grown);
    Entrant entrant = entrant_for(recipe, chars_of(bytes.span()), index);
    run_protocol(text.filename().string(), chars_of(bytes.span()), {&entrant, 1});
    std::vector<std::string> cells;
    for (const std::optional<double> value : entrant.figures.values)
      cells.push_back(value ? rounded(*value) : "");
    table += table_row(concat(length / kMiB, " MiB"), cells);
  }
  fs::remove(grown);
  fs::remove(index);
  return table + "\n";
}

std::string threads_report(const fs::path& text, const fs::path& indexes,
                           std::span<const Recipe> recipes) {
  const Buffer<uint8_t> bytes = read_bytes(text);
  std::string table =
      table_head("queries a second, over one thread's", std::array{"count", "locate", "extract"});
  for (const Recipe& recipe : recipes) {
    const tools::Handle index = tools::open_loaded(indexes / recipe.name);
    for (unsigned threads = 2; threads <= std::max(Job().threads(), 2U); threads *= 2) {
      std::vector<std::string> cells;
      for (const Query query : {count_at, locate_at, extract_at})
        cells.push_back(concat(rounded(gain_of_threads(index, bytes.span(), query, threads)), "×"));
      table += table_row(concat("`", recipe.name, "`, ", threads, " threads"), cells);
    }
  }
  return table + "\n";
}

}  // namespace calzone::bench
