// calzone-bench: builds, measures and reports. `make bench` runs it.
#include <malloc.h>

#include <algorithm>
#include <climits>
#include <filesystem>

#include "src/file/collector.hpp"
#include "tools/bench/budget.hpp"
#include "tools/bench/building.hpp"
#include "tools/bench/changes.hpp"
#include "tools/bench/disk.hpp"
#include "tools/bench/misses.hpp"
#include "tools/bench/process.hpp"
#include "tools/bench/protocol.hpp"
#include "tools/bench/report.hpp"
#include "tools/bench/scaling.hpp"
#include "tools/bench/succinct.hpp"
#include "tools/bench/targets.hpp"
#include "tools/bench/tree.hpp"
#include "tools/common/program.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

constexpr tools::Usage kUsage = {
    "calzone-bench", 2, SIZE_MAX,
    "FOLDER TEXT... [--index=NAME]... [--peer=NAME]... [--part=NAME]... [OPTION]...\n"
    "Measures indexes of each FOLDER/texts/TEXT, and writes FOLDER/results.\n"
    "  --index, --peer  only these backends and these peers; plain always runs\n"
    "  --part           only these of: queries, building, sorting, budget, disk, changes, tree,\n"
    "                   threads, succinct; and growth and lengths, which reach 2 GiB and run only\n"
    "                   if named\n"
    "  --reuse          keep our saved indexes and their build figures too, for tuning queries\n"
    "  --pages          measure gn at every page size"};

// A budget in proportion to a shorter text would mostly go to the program itself.
constexpr uint64_t kLeastBudgetLength = 200 * kMiB;
constexpr uint64_t kLeastBuildingLength = 64 * kMiB;

constexpr std::array kParts = {"queries", "building", "sorting", "budget",  "disk",    "changes",
                               "tree",    "threads",  "growth",  "lengths", "succinct"};

bool needs_indexes(std::string_view part) {
  return part != "building" && part != "sorting" && part != "growth" && part != "lengths" &&
         part != "succinct";
}

// These run only if named.
bool is_long(std::string_view part) { return part == "growth" || part == "lengths"; }

struct Settings {
  fs::path folder;
  std::vector<std::string> texts;
  std::vector<Recipe> recipes;
  std::vector<std::string> parts;
  bool reuse = false;
  bool all_page_sizes = false;

  bool has_part(std::string_view part) const {
    return parts.empty() ? !is_long(part) : std::ranges::count(parts, part) > 0;
  }
  bool has_recipe(std::string_view name) const {
    return std::ranges::count(recipes, name, &Recipe::name) > 0;
  }
};

void add_chosen(std::vector<Recipe>& to, const std::vector<Recipe>& from,
                const std::vector<std::string>& names) {
  const auto is_named = [](const Recipe& recipe, const std::string& name) {
    return recipe.name == name || recipe.name.starts_with(name + " ");
  };
  for (const std::string& name : names) {
    if (name != "plain" &&
        std::ranges::none_of(from, [&](const Recipe& one) { return is_named(one, name); })) {
      fail(CALZONE_ERROR_ARGUMENT, "there is no backend or peer ", in_quotes(name));
    }
  }
  std::ranges::copy_if(from, std::back_inserter(to), [&](const Recipe& recipe) {
    return names.empty() ||
           std::ranges::any_of(names, [&](const auto& name) { return is_named(recipe, name); });
  });
}

Settings parse(tools::Arguments arguments) {
  Settings settings{.folder = arguments[0], .recipes = {plain_recipe()}};
  std::vector<std::string> indexes;
  std::vector<std::string> peers;
  for (const std::string_view argument : arguments.subspan(1)) {
    const std::string value(argument.substr(argument.find('=') + 1));
    if (argument.starts_with("--index=")) {
      indexes.push_back(value);
    } else if (argument.starts_with("--peer=")) {
      peers.push_back(value);
    } else if (argument.starts_with("--part=") && std::ranges::count(kParts, value) > 0) {
      settings.parts.push_back(value);
    } else if (argument == "--reuse") {
      settings.reuse = true;
    } else if (argument == "--pages") {
      settings.all_page_sizes = true;
    } else if (argument.starts_with("-")) {
      fail(CALZONE_ERROR_ARGUMENT, "unknown option ", in_quotes(argument));
    } else {
      settings.texts.emplace_back(argument);
    }
  }
  add_chosen(settings.recipes, sdsl_recipes(), peers);
  add_chosen(settings.recipes, calzone_recipes(), indexes);
  return settings;
}

// Measures in a child.
void publish(const Settings& settings, const std::string& name, std::string_view part,
             const std::function<std::string()>& measure) {
  if (!settings.has_part(part)) return;
  tools::tell(concat("measuring ", part, " on ", escaped(name)));
  in_child([&] {
    const fs::path results = settings.folder / "results" / part;
    fs::create_directories(results);
    const std::string report = concat("## ", escaped(name), "\n\n", measure());
    tools::print(report);
    write_file(results / (name + ".md"), report);
  });
}

std::string queries_report(const Settings& settings, const std::string& name,
                           const fs::path& indexes) {
  // Freed memory stays with the process. Otherwise the page faults of a result's array would fall
  // on some subjects and not on others, and can cost more than locating.
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  mallopt(M_MMAP_MAX, 0);
  const Buffer<uint8_t> bytes = read_bytes(settings.folder / "texts" / name);
  const std::string_view text = chars_of(bytes.span());

  std::vector<Entrant> entrants;
  for (const Recipe& recipe : settings.recipes)
    entrants.push_back(entrant_for(recipe, text, indexes / recipe.name));
  run_protocol(name, text, entrants);

  std::vector<Figures> all;
  std::ranges::transform(entrants, std::back_inserter(all), &Entrant::figures);
  write_file(settings.folder / "results" / "queries" / (name + ".tsv"), plot_data(all));
  return markdown_report(name, text.size(), all) + steps_report(all);
}

std::string pages_report(const Settings& settings, const fs::path& text, const fs::path& indexes) {
  if (!settings.all_page_sizes) return disk_report(text, indexes / "plain", indexes / "gn");
  const std::array modes = {"gn page=4K", "gn page=8K", "gn page=16K", "gn page=32K",
                            "gn page=64K"};
  for (const char* mode : modes)
    record_cost(indexes / mode, [&] { return calzone_recipe(mode).build(text, indexes / mode); });
  std::string report;
  for (const char* mode : modes) report += disk_report(text, indexes / "plain", indexes / mode);
  return report;
}

void measure(const Settings& settings, const fs::path& text, const fs::path& indexes) {
  const std::string name = text.filename();
  publish(settings, name, "queries", [&] { return queries_report(settings, name, indexes); });
  std::vector<std::string> names;
  std::ranges::transform(settings.recipes, std::back_inserter(names), &Recipe::name);
  if (fs::file_size(text) >= kLeastBuildingLength)
    publish(settings, name, "building", [&] { return building_report(text, indexes, names); });
  if (fs::file_size(text) >= kLeastBudgetLength) {
    publish(settings, name, "budget", [&] { return budget_report(text, indexes, names); });
    publish(settings, name, "growth", [&] { return growth_report(text, indexes, names); });
  }
  std::vector<Recipe> ours = settings.recipes;
  std::erase_if(ours, std::mem_fn(&Recipe::peer));
  if (name == kScalingText)
    publish(settings, name, "threads", [&] { return threads_report(text, indexes, ours); });
  if (std::ranges::count(kTreeTexts, name) > 0)
    publish(settings, name, "succinct", [&] { return succinct_report(text); });
  if (settings.has_recipe("gn"))
    publish(settings, name, "disk", [&] { return pages_report(settings, text, indexes); });
  if (!settings.has_recipe("ssa")) return;
  if (name == kScalingText)
    publish(settings, name, "lengths",
            [&] { return lengths_report(text, indexes, calzone_recipe("ssa")); });
  if (name == kChangingText && settings.has_recipe("dyn"))
    publish(settings, name, "changes", [&] { return changes_report(text, indexes / "ssa"); });
  if (std::ranges::count(kTreeTexts, name) > 0)
    publish(settings, name, "tree", [&] { return tree_report(text, indexes, settings.reuse); });
}

void run(tools::Arguments arguments) {
  const Settings settings = parse(arguments);
  for (const std::string& name : settings.texts) {
    const fs::path text = settings.folder / "texts" / name;
    if (fs::file_size(text) < kLeastTextLength) {
      fail(CALZONE_ERROR_LIMIT, in_quotes(name), " has fewer than ", kLeastTextLength, " bytes");
    }
    const fs::path indexes = settings.folder / "built" / name;
    fs::create_directories(indexes);
    for (const Recipe& recipe : settings.recipes) {
      if (!settings.parts.empty() && std::ranges::none_of(settings.parts, needs_indexes)) break;
      if (!is_fresh(indexes / recipe.name, text) || !(recipe.kept || settings.reuse))
        record_cost(indexes / recipe.name,
                    [&] { return recipe.build(text, indexes / recipe.name); });
    }
    measure(settings, text, indexes);
  }
  publish(settings, "hard texts", "sorting", hard_sorts_report);
}

}  // namespace
}  // namespace calzone::bench

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::bench::kUsage, argc, argv, calzone::bench::run);
}
