#include <unistd.h>

#include "tools/calzone/inputs.hpp"
#include "tools/calzone/trials.hpp"
#include "tools/common/child.hpp"

namespace calzone::tools {
namespace {

// A query of an external library counts as a hang if it takes longer than this.
constexpr unsigned kMostSecondsPerQuery = 60;

const Group kValidating = {{"--queries", "N", "The number of queries", "", "1000"},
                           {"--only", "N", "Run only query number N"},
                           {"--library", "FILE",
                            "Check this Pizza&Chili library (.so or .a) instead of the built-in "
                            "backends; it runs in a child process"}};

uint64_t trials_in(const Request& request) {
  return request.has("--only") ? 1 : queries_in(request);
}

// `subject` is the option that selects what was checked: --index or --library.
int report_validation(const Request& request, const std::string& name, const std::string& subject,
                      const std::optional<Difference>& difference) {
  if (!difference) {
    const uint64_t queries = trials_in(request);
    print(concat(escaped(name), ": OK on ", queries, queries == 1 ? " query\n" : " queries\n"));
    flush_output();
    return 0;
  }
  const std::string& text = request.text("TEXT");
  const std::string path = text.size() > 1 && text.starts_with('-') ? concat("./", text) : text;
  std::string command =
      concat("calzone validate ", shell_word(path), request.flag("--raw") ? " --raw" : "", " ",
             subject, " ", shell_word(name));
  for (const std::string& options : request.list("--options"))
    command += concat(" ", shell_word(concat("--options=", options)));
  print(concat(escaped(name), ": WRONG on query ", difference->trial, ": ", difference->what,
               "\nrepeat with: ", command, " --seed ", request.number("--seed"), " --only ",
               difference->trial, "\n"));
  return kNegative;
}

// The child sends the number of each trial as it starts, and finally the difference, if any.
int validate_library(const Request& request, const Library& library, std::string_view text,
                     std::span<const Trial> trials) {
  const ChildOutcome outcome = run_in_child([&](const Send& send) {
    const Subject index(library, text, join(request.list("--options"), " "));
    const auto difference = first_difference(index, text, trials, [&](uint64_t trial) {
      alarm(kMostSecondsPerQuery);
      send(concat("\n", trial, " "));
    });
    if (difference) send(difference->what);
  });
  if (outcome.sent.empty()) {
    print(concat(escaped(library.name()), ": WRONG in build_index: ", outcome.failure, "\n"));
    return kNegative;
  }
  const std::string last = outcome.sent.substr(outcome.sent.rfind('\n') + 1);
  const Difference found = {parse_number(last.substr(0, last.find(' '))).value_or(0),
                            last.substr(last.find(' ') + 1) + outcome.failure};
  return report_validation(request, library.name(), "--library",
                           found.what.empty() ? std::nullopt : std::optional(found));
}

int validate_command(const Request& request) {
  const std::vector<std::string> names = request.list("--library");
  const uint64_t first = request.number("--only");
  const Range numbers = {first, first + trials_in(request)};
  if (!names.empty() && request.has("--index"))
    fail(CALZONE_ERROR_ARGUMENT,
         "--index cannot be used with --library; pass the library's options with --options");
  const auto modes =
      names.empty() ? modes_named(request.list("--index")) : std::vector<std::string>();
  const auto options_for = [&](const std::string& mode) {
    return concat(join(request.list("--options"), " "), " index=", mode);
  };
  for (const std::string& mode : modes) check_options(options_for(mode));
  const std::vector<Library> libraries(names.begin(), names.end());
  for (const Library& library : libraries) {
    const ChildOutcome loading =
        run_in_child([&](const Send& /*send*/) { Subject::check_library(library); });
    if (loading.has_thrown) fail(CALZONE_ERROR_ARGUMENT, loading.failure);
  }

  const std::string text = read_text(request);
  ProgressLine line;
  const std::vector<Trial> trials = make_trials(text, request.number("--seed"), numbers, line);
  line.show("");
  for (const Library& library : libraries) {
    if (validate_library(request, library, text, trials) != 0) return kNegative;
  }
  for (const std::string& mode : modes) {
    const Handle index =
        build_borrowing(bytes_of(text), options_for(mode), ProgressLine::callback, &line);
    line.show("querying...");
    const auto difference = first_difference(Subject(index), text, trials);
    line.show("");
    if (report_validation(request, mode, "--index", difference) != 0) return kNegative;
  }
  return 0;
}

}  // namespace

Commands validating_commands() {
  return {{"validate",
           "Check that the backends answer queries on a text correctly",
           validate_command,
           {{kText}, kUnpacking, kTrials, kValidating}}};
}

}  // namespace calzone::tools
