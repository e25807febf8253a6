// The test program. An argument runs the suites whose names start with it; one that starts with a
// dash leaves them out.
#include "tests/support/test.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <vector>

#include "src/base/job.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::test {
namespace {

namespace fs = std::filesystem;

// Check multiplies it by CK_TIMEOUT_MULTIPLIER.
constexpr double kSecondsPerTest = 180;

struct Registered {
  const TTest* test;
  Runs runs;
};

std::map<std::string, std::vector<Registered>>& suites() {
  static std::map<std::string, std::vector<Registered>> all;
  return all;
}

std::string current_context;
tools::Random case_chooser(0);

uint64_t number_from_environment(const char* name, uint64_t otherwise, uint64_t most) {
  const char* const given = std::getenv(name);
  return given == nullptr || *given == '\0' ? otherwise
                                            : tools::number_argument(name, given, 1, most);
}

uint64_t cases_per_sample() {
  static const uint64_t cases = number_from_environment("CALZONE_TEST_SAMPLE", 1, 1000);
  return cases;
}

std::string make_folder(const fs::path& within) {
  std::string name = within / "calzone-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) fail_io("make", name);
  return name;
}

// Of this process and of the programs that it has run.
double processor_seconds() {
  double seconds = 0;
  for (const int whose : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(whose, &usage);
    for (const timeval time : {usage.ru_utime, usage.ru_stime})
      seconds += static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  }
  return seconds;
}

bool is_chosen(std::string_view suite, const std::vector<std::string_view>& arguments) {
  bool any_named = false;
  bool named = false;
  for (const std::string_view argument : arguments) {
    if (argument.starts_with('-') && suite.starts_with(argument.substr(1))) return false;
    any_named = any_named || !argument.starts_with('-');
    named = named || suite.starts_with(argument);
  }
  return named || !any_named;
}

// A test with this many runs is a sweep over the modes of the backends, or over similar choices.
constexpr int kManyRuns = 8;

// Every `workers`-th run of the chosen tests. Gives whether all passed, and there were some to
// choose from.
bool run_share(const std::vector<std::string_view>& arguments, unsigned worker, unsigned workers) {
  SRunner* const runner = srunner_create(nullptr);
  unsigned number = 0;
  unsigned tests_seen = 0;
  for (const auto& [name, tests] : suites()) {
    if (!is_chosen(name, arguments)) continue;
    Suite* const suite = suite_create(name.c_str());
    // Damaged files and failed allocations are where a sanitizer finds most, so no mode is spared.
    const uint64_t modes_per_sample =
        name.ends_with("/faults") ? 1 : number_from_environment("CALZONE_TEST_MODES", 1, kManyRuns);
    for (const auto& [test, runs] : tests) {
      TCase* const test_case = tcase_create(test->name);
      tcase_set_timeout(test_case, kSecondsPerTest);
      ++tests_seen;
      for (int run = 0; run < runs(); ++run) {
        // Each test takes other modes than the test before it.
        if (runs() >= kManyRuns && (run + tests_seen) % modes_per_sample != 0) continue;
        if (number++ % workers == worker) tcase_add_loop_test(test_case, test, run, run + 1);
      }
      suite_add_tcase(suite, test_case);
    }
    srunner_add_suite(runner, suite);
  }
  srunner_run_all(runner, CK_ENV);
  const bool passed = srunner_ntests_failed(runner) == 0 && number > 0;
  srunner_free(runner);
  return passed;
}

// In CALZONE_TEST_JOBS processes, or one for each processor.
int run_suites(const std::vector<std::string_view>& arguments) {
  // Tests that fail leave their folders behind, so all lie in one that goes at the end.
  const std::string scratch = make_folder(fs::temp_directory_path());
  setenv("TMPDIR", scratch.c_str(), 1);
  const auto workers = static_cast<unsigned>(
      number_from_environment("CALZONE_TEST_JOBS", std::min(Job().threads(), 8U), 64));
  for (unsigned worker = 0; worker < workers; ++worker) {
    const pid_t child = fork();
    if (child < 0) fail_io("start", "a worker");
    if (child == 0) return run_share(arguments, worker, workers) ? 0 : 1;
  }
  bool passed = true;
  for (int status = 0; wait(&status) > 0;) passed = passed && status == 0;
  fs::remove_all(scratch);
  return passed ? 0 : 1;
}

}  // namespace

bool register_test(const TTest& test, Runs runs) noexcept {
  std::string_view suite = test.file;
  suite = suite.substr(0, suite.rfind("_test.cpp"));
  suite.remove_prefix(suite.find('/', suite.find("tests/")) + 1);
  suites()[std::string(suite)].push_back({&test, runs});
  return true;
}

void run_in_scratch_folder(void (*body)(int), int run) {
  try {
    const fs::path folder = make_folder(fs::temp_directory_path());
    fs::current_path(folder);
    case_chooser = tools::Random(run);
    body(run);
    if (const char* const log = std::getenv("CALZONE_TEST_TIMES"))
      std::ofstream(log, std::ios::app)
          << concat(tools::fixed(processor_seconds(), 2), " ", tcase_name(), " ", run, "\n");
    fs::remove_all(folder);
  } catch (const std::exception& error) {
    fail_test(__FILE__, __LINE__, concat("exception: ", error.what()));
  }
}

bool is_sampling() { return cases_per_sample() > 1; }

bool skips_case() { return case_chooser.below(cases_per_sample()) != 0; }

void finish_within(unsigned seconds) {
  alarm(seconds * static_cast<unsigned>(number_from_environment("CK_TIMEOUT_MULTIPLIER", 1, 1000)));
}

void note(std::string context) { current_context = std::move(context); }

void fail_test(const char* file, int line, const std::string& message) {
  constexpr size_t kMost = 1800;  // Check refuses long messages
  const std::string whole = concat(file, ":", line, ": [", current_context, "] ", message);
  ck_abort_msg("%s", whole.substr(0, kMost).c_str());
  std::abort();
}

void expect_contains(std::string_view text, std::string_view part, const char* file, int line) {
  if (text.find(part) == std::string_view::npos) {
    fail_test(file, line, concat(shown(part), " is not in ", shown(text)));
  }
}

std::string error_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

std::string warnings_of(const std::function<void()>& call) {
  std::string all;
  calzone_set_warning_callback(
      [](void* lines, const char* message) {
        *static_cast<std::string*>(lines) += concat(message, "\n");
      },
      &all);
  call();
  calzone_set_warning_callback(nullptr, nullptr);
  return all;
}

}  // namespace calzone::test

int main(int argc, char** argv) {
  return calzone::tools::run_program("tests", [&] {
    return calzone::test::run_suites({argv + 1, argv + argc});
  });
}
