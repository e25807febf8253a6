// calzone-quick: this library against a released one, in one run. `make bench-quick` runs it.
#include "src/base/cpu.hpp"
#include "src/file/collector.hpp"
#include "tools/bench/process.hpp"
#include "tools/bench/protocol.hpp"
#include "tools/bench/tables.hpp"
#include "tools/common/stopwatch.hpp"
#include "tools/quick/searches.hpp"
#include "tools/quick/targets.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

constexpr tools::Usage kUsage = {
    "calzone-quick", 4, SIZE_MAX,
    "RELEASED.so CURRENT.so TEXT MODE...\n"
    "Indexes TEXT in each MODE with both libraries, beside the text, and compares them."};

// Each run of the protocol has three rounds, and the best round counts.
constexpr int kRuns = 2;

// A mode that the release lacks is compared with the one that its target names.
std::string released_mode_for(const std::string& mode) {
  const std::vector<ReleaseTarget> targets = release_targets();
  const auto found = std::ranges::find(targets, mode, &ReleaseTarget::mode);
  return found == targets.end() ? mode : std::string(found->released_mode);
}

// How many times as fast the second extracts a megabyte as the first.
double long_extract_speed(std::span<const Entrant> both, uint64_t length) {
  std::vector<char> bytes(std::min(kMiB, length));
  std::array<std::optional<double>, 2> best;
  for (uint64_t turn = 0; turn < 10; ++turn) {
    const tools::Stopwatch watch;
    both[turn % 2].subject->extract((length - bytes.size()) / 5 * (turn / 2), bytes);
    keep_best(best[turn % 2], watch.seconds());
  }
  return best[0].value_or(0) / best[1].value_or(1);
}

// The rows of the targets that apply, with speeds over the release's.
std::string verdicts(const std::string& mode, const std::string& text_name, uint64_t length,
                     std::span<const Entrant> both) {
  const auto speed = [&](size_t column) {
    return both[0].figures.values[column].value_or(0) / both[1].figures.values[column].value_or(1);
  };
  const std::string_view level = cpu_level_names()[static_cast<size_t>(chosen_cpu_level())];
  std::string rows;
  for (const ReleaseTarget& target : release_targets()) {
    if (target.mode != mode || std::ranges::count(target.texts, text_name) == 0 ||
        (!target.level.empty() && target.level != level))
      continue;
    std::vector<std::string> cells = {against(1 / speed(kSize), "×", target.most_size), "", ""};
    for (size_t column = kCount; column < kColumns; ++column) {
      const double least = target.speeds[column - kCount];
      cells.push_back(least == 0 ? "" : against(speed(column), "×", least, true));
    }
    if (const double least = target.speeds.back(); least > 0)
      cells.back() +=
          concat("; a megabyte ", against(long_extract_speed(both, length), "×", least, true));
    rows += table_row(concat("its targets at ", level), cells);
  }
  return rows;
}

std::string compare(const std::array<Library, 2>& libraries, const fs::path& text_path,
                    const std::string& mode) {
  const std::array paths = {concat(text_path.native(), ".released"),
                            concat(text_path.native(), ".current")};
  const std::array recipes = {calzone_recipe(released_mode_for(mode), libraries[0]),
                              calzone_recipe(mode, libraries[1])};
  for (const size_t side : {0, 1})
    record_cost(paths[side], [&] { return recipes[side].build(text_path, paths[side]); });

  const Buffer<uint8_t> bytes = read_bytes(text_path);
  const std::string_view text = chars_of(bytes.span());
  // The first entrant chooses the queries, which warms its cache, so its times are not used. It is
  // today's library on the release's file, whose answers the protocol compares with the others.
  std::vector<Entrant> entrants;
  for (const auto& [library, file] : {std::pair(1, 0), {0, 0}, {1, 1}})
    entrants.push_back(entrant_for(recipes[library], text, paths[file]));
  for (int run = 0; run < kRuns; ++run)
    run_protocol(text_path.filename().native(), text, entrants, false);

  std::vector<std::string> cells;
  for (size_t column = 0; column < kColumns; ++column) {
    const double released = entrants[1].figures.values[column].value_or(0);
    const double current = entrants[2].figures.values[column].value_or(0);
    cells.push_back(released == 0 ? "" : tools::fixed(current / released, 2));
  }
  const std::string targets =
      verdicts(mode, text_path.filename(), text.size(), std::span(entrants).subspan(1));
  entrants.clear();
  std::ranges::move(compare_searches(libraries, paths, text), std::back_inserter(cells));
  return table_row(mode, cells) + targets;
}

void run(tools::Arguments arguments) {
  const std::array libraries = {Library::load(arguments[0]), Library::load(arguments[1])};
  const fs::path text = arguments[2];
  if (fs::file_size(text) < kLeastTextLength)
    fail(CALZONE_ERROR_LIMIT, in_quotes(text.native()), " has fewer than ", kLeastTextLength,
         " bytes");
  std::vector<std::string> names(kColumnNames.begin(), kColumnNames.end());
  names.insert(names.end(), kSearchNames.begin(), kSearchNames.end());
  tools::print(concat("\n", table_head(escaped(text.filename().native()), names)));
  for (const char* mode : arguments.subspan(3)) {
    tools::flush_output();
    in_child([&] { tools::print(compare(libraries, text, mode)); });
  }
}

}  // namespace
}  // namespace calzone::bench

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::bench::kUsage, argc, argv, calzone::bench::run);
}
