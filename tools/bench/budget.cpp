#include "tools/bench/budget.hpp"

#include <algorithm>
#include <array>

#include "src/file/collector.hpp"
#include "tools/bench/grown_text.hpp"
#include "tools/bench/process.hpp"
#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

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

void require_same(const fs::path& one, const fs::path& other) {
  if (!std::ranges::equal(read_bytes(one), read_bytes(other)))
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
  in_child([&] { write_grown(text, grown, kGrownLength); });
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
