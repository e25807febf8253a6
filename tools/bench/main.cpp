// calzone-bench: builds, measures and reports. `make bench` runs it.
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <filesystem>
#include <fstream>

#include "tools/bench/protocol.hpp"
#include "tools/bench/report.hpp"
#include "tools/common/files.hpp"
#include "tools/common/program.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

constexpr tools::Usage kUsage = {
    "calzone-bench", 2, SIZE_MAX,
    "FOLDER TEXT... [--index=NAME]... [--peer=NAME]... [--reuse]\n"
    "Measures indexes of each FOLDER/texts/TEXT, and writes FOLDER/results.\n"
    "  --index, --peer  only these backends and these peers; plain always runs\n"
    "  --reuse          keep our saved indexes and their build figures too, for tuning queries"};

struct Settings {
  fs::path folder;
  std::vector<std::string> texts;
  std::vector<Recipe> recipes;
  bool reuse = false;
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
    } else if (argument == "--reuse") {
      settings.reuse = true;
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

// Runs `body` in a process of its own, so that it starts with no memory to its name.
void in_child(const std::function<void()>& body) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    _exit(tools::run_program(kUsage.name, [&] {
      body();
      return 0;
    }));
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
    fail(CALZONE_ERROR_INTERNAL, "stopped after a failure");
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  tools::OutputFile out(path);
  out.write(bytes);
  out.finish();
}

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024;
}

// The seconds and the peak bytes of an index's build are kept beside it.
std::string cost_path(const fs::path& index) { return index.string() + ".cost"; }

void build(const Recipe& recipe, const fs::path& text, const fs::path& index) {
  tools::tell(concat("building ", recipe.name, " on ", escaped(text.filename().string())));
  fs::remove(cost_path(index));
  in_child([&] {
    const double before = peak_bytes();
    const double seconds = recipe.build(text, index);
    write_file(cost_path(index),
               concat(tools::fixed(seconds, 3), " ", tools::fixed(peak_bytes() - before, 0), "\n"));
  });
}

void measure(const Settings& settings, const std::string& name, const fs::path& indexes) {
  // Freed memory stays with the process. Otherwise the page faults of a result's array would fall
  // on some subjects and not on others, and can cost more than locating.
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  mallopt(M_MMAP_MAX, 0);
  const Buffer<uint8_t> bytes = tools::read_text(settings.folder / "texts" / name);
  const std::string_view text = chars_of(bytes.span());
  const auto length = static_cast<double>(text.size());
  std::vector<Entrant> entrants;
  for (const Recipe& recipe : settings.recipes) {
    Entrant& entrant = entrants.emplace_back();
    entrant = {recipe.load(text, indexes / recipe.name), {recipe.name, recipe.peer}};
    double seconds = 0;
    double peak = 0;
    std::ifstream(cost_path(indexes / recipe.name)) >> seconds >> peak;
    entrant.figures.values = {static_cast<double>(entrant.subject->size()) / length, seconds,
                              peak / length};
  }
  run_protocol(name, text, entrants);

  std::vector<Figures> all;
  std::ranges::transform(entrants, std::back_inserter(all), &Entrant::figures);
  const std::string report = markdown_report(name, text.size(), all);
  tools::print(report);
  write_file(settings.folder / "results" / (name + ".md"), report);
  write_file(settings.folder / "results" / (name + ".tsv"), plot_data(all));
}

void run(tools::Arguments arguments) {
  const Settings settings = parse(arguments);
  fs::create_directories(settings.folder / "results");
  for (const std::string& name : settings.texts) {
    const fs::path text = settings.folder / "texts" / name;
    if (fs::file_size(text) < kLeastTextLength) {
      fail(CALZONE_ERROR_LIMIT, in_quotes(name), " has fewer than ", kLeastTextLength, " bytes");
    }
    const fs::path indexes = settings.folder / "indexes" / name;
    fs::create_directories(indexes);
    for (const Recipe& recipe : settings.recipes) {
      const std::string cost = cost_path(indexes / recipe.name);
      const bool fresh = fs::exists(cost) && fs::last_write_time(cost) >= fs::last_write_time(text);
      if (!fresh || !(recipe.kept || settings.reuse)) build(recipe, text, indexes / recipe.name);
    }
    tools::tell(concat("measuring on ", escaped(name)));
    in_child([&] { measure(settings, name, indexes); });
  }
}

}  // namespace
}  // namespace calzone::bench

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::bench::kUsage, argc, argv, calzone::bench::run);
}
