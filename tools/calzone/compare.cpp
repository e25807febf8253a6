#include <sys/stat.h>

#include <fstream>

#include "tools/calzone/experiment.hpp"
#include "tools/calzone/inputs.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/trials.hpp"

namespace calzone::tools {
namespace {

const Group kComparing = {
    {"--queries", "N", "The number of queries", "", "10000"},
    {"--samplerates", "LIST", "Measure each mode at these sample rates, such as 16,64,256"},
    {"--plot", "FILE", "Write an SVG plot of query time against index size to FILE"},
    kJson};

Experiment experiment_in(const Request& request) {
  Experiment experiment = {modes_named(request.list("--index")),
                           {},
                           join(request.list("--options"), " "),
                           request.number("--seed"),
                           queries_in(request)};
  for (const std::string& list : request.list("--samplerates")) {
    for (const std::string_view rate : split(list, ','))
      experiment.sample_rates.push_back(number_argument("--samplerates", rate));
  }
  for (const std::string& mode : experiment.modes) {
    const std::string options = concat(experiment.options, " index=", mode);
    if (experiment.sample_rates.empty()) check_options(options);
    for (const uint64_t rate : experiment.sample_rates)
      check_options(concat(options, " samplerate=", rate));
  }
  return experiment;
}

// Checks before the experiment that the plot can be written. An existing file is not changed.
void check_plot_path(const std::string& path, const std::string& text_path) {
  struct stat plot {};
  struct stat text {};
  if (stat(path.c_str(), &plot) == 0 && stat(text_path.c_str(), &text) == 0 &&
      plot.st_dev == text.st_dev && plot.st_ino == text.st_ino)
    fail(CALZONE_ERROR_ARGUMENT, "--plot would overwrite the text ", in_quotes(text_path),
         "; choose another file");
  if (!std::ofstream(path, std::ios::app)) fail_io("write", path);
}

void print_as_json(const Measurement& one, uint64_t text_length) {
  JsonLine line;
  line.text("index", one.name()).number("text_bytes", text_length);
  if (!one.failure.empty()) return line.text("error", one.failure).print();
  line.number("bytes", one.size)
      .raw("build_seconds", fixed(one.build_seconds, 4))
      .number("build_memory", one.build_memory);
  std::vector<std::string> unbeaten;
  for (size_t query = 0; query < kQueryNames.size(); ++query) {
    const auto [fastest, median, slowest] = one.times[query];
    line.raw(concat(kQueryNames[query], "_ns"), median > 0 ? fixed(median, 3) : "null")
        .raw(concat(kQueryNames[query], "_spread_ns"),
             median > 0 ? concat("[", fixed(fastest, 3), ",", fixed(slowest, 3), "]") : "null");
    if (one.is_unbeaten[query]) unbeaten.push_back(concat("\"", kQueryNames[query], "\""));
  }
  line.raw("unbeaten", concat("[", join(unbeaten, ","), "]")).print();
}

void print_comparison(std::span<const Measurement> all, double text_length) {
  size_t width = 5;
  for (const Measurement& one : all) width = std::max(width, escaped(one.name()).size());
  const auto first_cell = [&](const std::string& text) {
    return text + std::string(width - text.size(), ' ');
  };
  const auto cell = [](const std::string& text) {
    return std::string(11 - std::min<size_t>(text.size(), 10), ' ') + text;
  };
  std::string table = first_cell("index");
  for (const char* name : {"size", "build s", "memory", "count ", "locate ", "extract "})
    table += cell(name);
  for (const Measurement& one : all) {
    table += "\n" + first_cell(escaped(one.name()));
    if (!one.failure.empty()) {
      table += "  " + one.failure;
      continue;
    }
    table += cell(fixed(static_cast<double>(one.size) / text_length, 3)) +
             cell(fixed(one.build_seconds, 2)) +
             cell(fixed(static_cast<double>(one.build_memory) / text_length, 1));
    for (size_t query = 0; query < kQueryNames.size(); ++query)
      table += cell((one.times[query].median > 0 ? fixed(one.times[query].median, 1) : "-") +
                    (one.is_unbeaten[query] ? "*" : " "));
  }
  print(table +
        "\n\nThe size and the build's peak memory are multiples of the text's size. Times are"
        "\nmedians, in nanoseconds per pattern byte, per occurrence and per extracted byte."
        "\n*: faster than every smaller index, by more than the spread of the timings.\n");
}

int compare_command(const Request& request) {
  const Experiment experiment = experiment_in(request);
  const std::string& plot = request.text("--plot");
  const std::string text = read_text(request);
  if (text.empty())
    fail(CALZONE_ERROR_ARGUMENT, "the text is empty, so there is nothing to measure");
  if (request.has("--plot")) check_plot_path(plot, request.text("TEXT"));

  const std::vector<Measurement> all = run_experiment(text, experiment);
  if (request.flag("--json")) {
    for (const Measurement& one : all) print_as_json(one, text.size());
  } else {
    print_comparison(all, static_cast<double>(text.size()));
  }
  if (request.has("--plot") &&
      !(std::ofstream(plot) << plot_of(panels_of(all, text.size())) << std::flush))
    fail_io("write", plot);
  if (std::ranges::any_of(all, &Measurement::is_wrong)) return kNegative;
  if (std::ranges::any_of(all, [](const Measurement& one) { return !one.failure.empty(); }))
    fail(CALZONE_ERROR_INTERNAL, "some indexes could not be measured");
  if (!request.flag("--json")) print("All answers agree with those of a plain suffix array.\n");
  return 0;
}

}  // namespace

Commands comparing_commands() {
  return {{"compare",
           "Measure the size and speed of the backends on a text",
           compare_command,
           {{kText}, kUnpacking, kTrials, kComparing}}};
}

}  // namespace calzone::tools
