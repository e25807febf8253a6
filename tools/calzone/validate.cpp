#include "tools/calzone/inputs.hpp"
#include "tools/calzone/progress.hpp"
#include "tools/calzone/trials.hpp"

namespace calzone::tools {
namespace {

// Above this, counts come from libdivsufsort's suffix array rather than from a scan for each query.
constexpr uint64_t kMostScanned = uint64_t{1} << 20;

// A backend's bare name stands for all its modes.
std::vector<std::string> modes_to_check(const std::vector<std::string>& named) {
  std::vector<std::string> modes;
  const auto add_backends = [&](std::string_view name) {
    const size_t before = modes.size();
    for (size_t which = 0; const char* const found = calzone_mode_at(which); ++which) {
      const std::string_view mode = found;
      if (name.empty() || name == mode.substr(0, mode.find(' '))) modes.emplace_back(mode);
    }
    return modes.size() > before;
  };
  if (named.empty()) add_backends("");
  for (const std::string& name : named) {
    if (!add_backends(name)) modes.push_back(name);
  }
  return modes;
}

std::string repeating_command(const ValidateRequest& request, const std::string& mode,
                              uint64_t trial) {
  const std::string& text = request.input.paths[0];
  const std::string path = text.size() > 1 && text.starts_with('-') ? concat("./", text) : text;
  std::string command =
      concat("calzone validate ", shell_word(path), request.input.unpack ? " --unpack" : "",
             request.input.raw ? " --raw" : "", " --index ", shell_word(mode));
  for (const std::string& options : request.options)
    command += concat(" ", shell_word(concat("--options=", options)));
  return concat(command, " --seed ", request.seed, " --only ", trial);
}

std::vector<Trial> make_trials(const ValidateRequest& request, Bytes bytes, ProgressLine& line) {
  const std::string_view text = chars_of(bytes);
  Handle reference;
  if (text.size() > kMostScanned && !request.only) {
    reference = build_borrowing(bytes, "index=sa sorter=divsufsort", ProgressLine::callback, &line);
  }
  std::vector<Trial> trials;
  for (uint64_t i = 0; i < (request.only ? 1 : request.queries); ++i) {
    Trial& trial = trials.emplace_back(make_trial(text, request.seed, request.only.value_or(i)));
    trial.count =
        reference ? count_one(reference, trial.pattern) : count_by_scanning(text, trial.pattern);
  }
  return trials;
}

}  // namespace

int validate_command(const ValidateRequest& request) {
  if (request.queries == 0) fail(CALZONE_ERROR_ARGUMENT, "--queries must be at least 1");
  const std::vector<std::string> modes = modes_to_check(request.indexes);
  const auto options_for = [&](const std::string& mode) {
    return concat(join(request.options, " "), " index=", mode);
  };
  for (const std::string& mode : modes) check_options(options_for(mode));

  const std::string text = read_text(request.input);
  ProgressLine line;
  const std::vector<Trial> trials = make_trials(request, bytes_of(text), line);
  for (const std::string& mode : modes) {
    const Handle index =
        build_borrowing(bytes_of(text), options_for(mode), ProgressLine::callback, &line);
    line.show("querying...");
    const bool only_counts =
        calzone_extract(index.get(), 0, 0, nullptr) == CALZONE_ERROR_UNSUPPORTED;
    const auto difference = first_difference(index, text, trials, only_counts);
    line.show("");
    if (difference) {
      print(concat(escaped(mode), ": WRONG on query ", difference->trial, ": ", difference->what,
                   "\nrepeat with: ", repeating_command(request, mode, difference->trial), "\n"));
      return kNegative;
    }
    print(concat(escaped(mode), ": OK on ", trials.size(),
                 trials.size() == 1 ? " query\n" : " queries\n"));
    std::fflush(stdout);
  }
  return 0;
}

}  // namespace calzone::tools
