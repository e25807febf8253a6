#include "tools/bench/budget.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "tools/bench/process.hpp"
#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"
#include "tools/common/files.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

constexpr uint64_t kGrownLength = uint64_t{2} << 30;

Cost build_within(const BudgetTarget& target, const fs::path& text, const fs::path& index) {
  const auto budget =
      static_cast<uint64_t>(target.budget * static_cast<double>(fs::file_size(text)));
  const std::string options = concat("index=", target.backend, " memory=", budget);
  return record_cost(index, [&] {
    const tools::Stopwatch watch;
    const tools::Handle built = tools::make_handle([&](calzone_index** made) {
      return calzone_build_file(text.c_str(), options.c_str(), nullptr, nullptr, made);
    });
    const double seconds = watch.seconds();
    tools::check(calzone_save(built.get(), index.c_str()));
    return seconds;
  });
}

// Copies of the text. In each after the first, bytes of like frequency trade places, so that it is
// the same kind of text but repeats nothing.
void write_grown(const fs::path& from, const fs::path& to) {
  constexpr size_t kAlike = 4;
  const Buffer<uint8_t> text = tools::read_text(from);
  std::array<uint64_t, 256> counts{};
  for (const uint8_t byte : text) ++counts[byte];
  std::array<uint8_t, 256> by_count{};
  std::iota(by_count.begin(), by_count.end(), 0);
  std::ranges::stable_sort(by_count, std::greater(), [&](uint8_t byte) { return counts[byte]; });

  AtomicFile out(to);
  tools::Random random(1);
  for (uint64_t left = kGrownLength; left > 0; left -= std::min(left, text.size())) {
    out.file().write(text.span().first(std::min(left, text.size())));
    std::array<uint8_t, 256> shuffled = by_count;
    for (size_t at = 0; at < shuffled.size(); ++at)
      std::swap(shuffled[at], shuffled[at - random.below(at % kAlike + 1)]);
    std::array<uint8_t, 256> renamed{};
    for (size_t at = 0; at < shuffled.size(); ++at) renamed[by_count[at]] = shuffled[at];
    for (uint8_t& byte : text) byte = renamed[byte];
  }
  out.commit();
}

void require_same(const fs::path& one, const fs::path& other) {
  if (!std::ranges::equal(tools::read_text(one), tools::read_text(other)))
    fail(CALZONE_ERROR_INTERNAL, in_quotes(one.string()),
         " differs from the index built in memory");
}

// A row for each of `backends` that has a target. cells(target, index) may build into that file.
template <class Names, class Cells>
std::string table_for(std::span<const std::string> backends, const fs::path& indexes,
                      const Names& names, Cells cells) {
  const fs::path index = indexes / "within a budget";
  std::string rows;
  for (const BudgetTarget& target : kBudgetTargets) {
    if (std::ranges::count(backends, target.backend) == 0) continue;
    rows += table_row(concat("`", target.backend, "`"), cells(target, index));
    fs::remove(index);
  }
  return concat(table_head("within a budget", names), rows, "\n");
}

std::string peak_cell(const BudgetTarget& target, Cost cost, const fs::path& text) {
  return against(cost.peak / static_cast<double>(fs::file_size(text)), "", target.budget);
}

}  // namespace

std::string budget_report(const fs::path& text, const fs::path& indexes,
                          std::span<const std::string> backends) {
  const auto cells = [&](const BudgetTarget& target, const fs::path& index) {
    const Cost cost = build_within(target, text, index);
    if (target.same_file) in_child([&] { require_same(index, indexes / target.backend); });
    return std::array{peak_cell(target, cost, text), rounded(cost.seconds),
                      against(cost.seconds / recorded_cost(indexes / target.backend).seconds, "×",
                              target.slower)};
  };
  return table_for(backends, indexes, std::array{"peak", "seconds", "over the build in memory"},
                   cells);
}

std::string growth_report(const fs::path& text, const fs::path& indexes,
                          std::span<const std::string> backends) {
  const fs::path grown = indexes / "grown text";
  in_child([&] { write_grown(text, grown); });
  const auto cells = [&](const BudgetTarget& target, const fs::path& index) {
    const Cost small = build_within(target, text, index);
    const Cost large = build_within(target, grown, index);
    tools::tell(concat(target.backend, ": ", rounded(small.seconds), " s, and ",
                       rounded(large.seconds), " s at 2 GiB"));
    return std::array{peak_cell(target, small, text), rounded(small.seconds),
                      peak_cell(target, large, grown), rounded(large.seconds),
                      against(large.seconds / small.seconds, "×", kMostGrowth)};
  };
  std::string table = table_for(
      backends, indexes,
      std::array{"peak", "seconds", "peak at 2 GiB", "seconds at 2 GiB", "growth"}, cells);
  fs::remove(grown);
  return table;
}

}  // namespace calzone::bench
