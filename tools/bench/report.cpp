#include "tools/bench/report.hpp"

#include <algorithm>
#include <vector>

#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"

namespace calzone::bench {
namespace {

using tools::fixed;

// Nothing if there are no values.
std::string figures_row(const Figures& figures, std::span<const std::optional<double>> values) {
  std::vector<std::string> cells;
  for (const auto value : values) cells.push_back(value ? rounded(*value) : "");
  if (join(cells, "").empty()) return "";
  return table_row(figures.peer ? figures.name : concat("`", figures.name, "`"), cells);
}

// A peer has no batches, so there its count stands in.
std::optional<double> value_of(const Figures& figures, size_t column) {
  return figures.values[column == kBatch && figures.peer ? size_t{kCount} : column];
}

std::string verdict(const Bound& bound, const Figures& ours, const Figures& peer) {
  const auto our_value = ours.values[bound.column];
  const auto peer_value = value_of(peer, bound.column);
  if (!our_value || !peer_value) return "not measured";
  const bool faster = bound.kind == Bound::kFasterBy;
  const bool absolute = bound.kind == Bound::kAtMost;
  const double ratio = absolute ? *our_value
                       : faster ? *peer_value / *our_value
                                : *our_value / *peer_value;
  return against(ratio, absolute ? "" : "×", bound.value, faster);
}

std::string target_rows(std::string_view text_name, std::span<const Figures> all) {
  const auto named = [&](std::string_view name) {
    return std::find_if(all.begin(), all.end(),
                        [&](const Figures& one) { return one.name == name; });
  };
  std::string rows;
  for (const Target& target : targets()) {
    const auto ours = named(target.subject);
    const auto peer = named(target.peer);
    if (ours == all.end() || peer == all.end() || std::ranges::count(target.texts, text_name) == 0)
      continue;
    std::array<std::string, kColumns> cells;
    for (const Bound& bound : target.bounds) cells[bound.column] = verdict(bound, *ours, *peer);
    rows += table_row(concat("`", target.subject, "` against ", target.peer), cells);
  }
  return rows;
}

std::string frequency_verdicts(std::span<const Figures> all) {
  const auto faster = std::ranges::find(all, kFasterAtEveryFrequency[0], &Figures::name);
  const auto slower = std::ranges::find(all, kFasterAtEveryFrequency[1], &Figures::name);
  if (faster == all.end() || slower == all.end()) return "";
  std::vector<std::string> cells;
  for (size_t at = 0; at < kFrequencies.size(); ++at) {
    const auto ours = faster->by_frequency[at];
    const auto theirs = slower->by_frequency[at];
    cells.push_back(ours && theirs ? against(*theirs / *ours, "×", 1, true) : "");
  }
  return table_row(concat("`", faster->name, "` against `", slower->name, "`"), cells);
}

// Our fastest index that is smaller than the peer, and how many times as fast it is.
std::string best_smaller(const Figures& peer, size_t column, std::span<const Figures> all) {
  const Figures* best = nullptr;
  for (const Figures& ours : all) {
    if (ours.peer || ours.values[kSize] >= peer.values[kSize] || !ours.values[column]) continue;
    if (best == nullptr || ours.values[column] < best->values[column]) best = &ours;
  }
  if (best == nullptr) return "**none**";
  const double times = value_of(peer, column).value_or(0) / best->values[column].value_or(1);
  return concat("`", best->name, "` ", rounded(times), "×", times > 1 ? "" : " **slower**");
}

std::string sdsl_rows(std::span<const Figures> all) {
  std::string rows;
  for (const Figures& peer : all) {
    if (!peer.peer || peer.name == "plain") continue;
    std::vector<std::string> cells;
    for (size_t column = kCount; column < kColumns; ++column)
      cells.push_back(best_smaller(peer, column, all));
    rows += table_row(peer.name, cells);
  }
  return rows;
}

}  // namespace

std::string markdown_report(std::string_view text_name, uint64_t length,
                            std::span<const Figures> all) {
  std::string report = concat(length, " bytes.\n\n", table_head("index", kColumnNames));
  for (const Figures& figures : all) report += figures_row(figures, figures.values);
  if (const std::string rows = target_rows(text_name, all); !rows.empty()) {
    report += concat("\n", table_head("ratio (target)", kColumnNames), rows);
  }
  if (const std::string rows = sdsl_rows(all); !rows.empty()) {
    report += concat(
        "\n",
        table_head("our fastest that is smaller than", std::span(kColumnNames).subspan(kCount)),
        rows);
  }
  report += concat("\n", table_head("locate, by occurrences", kFrequencies));
  for (const Figures& figures : all) report += figures_row(figures, figures.by_frequency);
  return report + frequency_verdicts(all) + "\n";
}

std::string plot_data(std::span<const Figures> all) {
  std::string data = concat("name\tpeer\t", join(kColumnNames, "\t"), "\n");
  for (const Figures& figures : all) {
    data += concat(figures.name, "\t", figures.peer ? 1 : 0);
    for (size_t column = 0; column < kColumns; ++column) {
      const auto value = value_of(figures, column);
      data += concat("\t", value ? fixed(*value, 4) : "NaN");
    }
    data += "\n";
  }
  return data;
}

}  // namespace calzone::bench
