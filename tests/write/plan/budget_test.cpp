#include "tests/support/budgets.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <filesystem>

#include "src/base/resources.hpp"
#include "tests/support/faults.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

size_t open_files() {
  return std::ranges::distance(std::filesystem::directory_iterator("/proc/self/fd"));
}

// The least budget leaves out what follows the number of runs, which is not known before the sort.
uint64_t memory_for_runs(std::string_view mode) {
  if (!mode.ends_with("sampling=runs")) return 0;
  return mode.find("layout=move") != std::string_view::npos ? 6 * kMiB : 2 * kMiB;
}

// Whether the build sorted in blocks.
bool streams(const std::string& options) {
  bool seen = false;
  const auto watch = [](void* flag, const char* stage, uint64_t, uint64_t) {
    *static_cast<bool*>(flag) |= stage == std::string_view("sorting blocks");
    return 0;
  };
  const Handle index = tools::make_handle([&](calzone_index** made) {
    return calzone_build_file("text", options.c_str(), watch, &seen, made);
  });
  EXPECT_OK(calzone_save(index.get(), "streamed"));
  return seen;
}

TEST_EACH(the_least_budget_gives_the_same_index, streaming_modes().size()) {
  if (run > 0 && skips_case()) return;
  const std::string& mode = streaming_modes()[run];
  const std::string text = versions(20'000, 120) + random_text(all_bytes(), 30'000);
  write_file("text", text);
  const uint64_t least = least_budget("text", mode);
  EXPECT_THROWS("at least", build_file("text", concat(mode, " memory=", least - kMiB)));
  EXPECT(streams(concat(mode, " memory=", least + memory_for_runs(mode))));
  if (mode == "index=gn" || mode.starts_with("index=lcsa")) {
    Expected(text, 10).check(open("streamed"));
    return;
  }
  EXPECT(read_file("streamed") == image_of(build(text, mode)));
}

TEST(every_sample_rate_and_a_text_in_memory_stream_too) {
  const std::string text = genome(700'000);
  write_file("text", text);
  for (const char* options : {"samplerate=0", "samplerate=1", "samplerate=1000003"}) {
    const Handle streamed = build(text, concat(options, " memory=", least_budget("text", options)));
    EXPECT(image_of(streamed) == image_of(build(text, options)));
  }
}

TEST(run_samples_that_do_not_fit_name_a_budget_that_works) {
  write_file("text", random_text(all_bytes(), 1'000'000));
  const std::string mode = "index=rlfm sampling=runs";
  const std::string message =
      error_of([&] { build_file("text", concat(mode, " memory=", least_budget("text", mode))); });
  EXPECT_HAS(message, "runs needs");
  EXPECT_EQ(calzone_length(build_file("text", concat(mode, " memory=", budget_in(message))).get()),
            1'000'000);
}

TEST(what_cannot_keep_to_a_budget_says_so) {
  EXPECT_THROWS("builds only in memory", build("text", "index=fmlz memory=1G"));
  EXPECT_THROWS("with these options", build("text", "index=lcsa pairing=exact memory=1G"));
  EXPECT_THROWS("a size such as", build("text", "memory=lots"));
  EXPECT_THROWS("at least `memory=", build("text", "memory=0"));
  write_file("text", prose(900'000));
  EXPECT_THROWS("scratch file in 'absent'",
                build_file("text", concat("tmpdir=absent memory=", least_budget("text", ""))));
  setenv("TMPDIR", "missing", 1);
  EXPECT_THROWS("scratch file in 'missing'", build("text", "index=gn"));
}

TEST(the_choice_of_a_backend_keeps_to_the_budget) {
  write_file("text", versions(2000, 2500));
  EXPECT(streams("index=auto memory=36M"));
  EXPECT_EQ(std::string(calzone_backend(open("streamed").get())), "rlfm");
  EXPECT(streams(concat("index=auto memory=", least_budget("text", "index=auto"))));
}

TEST(a_file_that_changes_meanwhile_is_an_error) {
  write_file("text", prose(900'000));
  const auto change = [](void*, const char* stage, uint64_t done, uint64_t) {
    if (stage == std::string_view("sampling") && done == 0)
      std::filesystem::resize_file("text", 900'001);
    return 0;
  };
  calzone_index* index = nullptr;
  const std::string options = concat("memory=", least_budget("text", ""));
  EXPECT_FAILS(calzone_build_file("text", options.c_str(), change, nullptr, &index),
               CALZONE_ERROR_IO, "changed while");
}

// Each is tried at points that spread over the whole build.
TEST_EACH(a_full_disk_a_cancel_or_a_kill_leaves_nothing, 2) {
  faults.no_unnamed_files = run == 1;
  std::filesystem::create_directory("scratch");
  write_file("text", prose(1'400'000));
  const std::string mode = run == 0 ? "index=gn filename=index" : "index=ssa";
  const std::string options = concat(mode, " tmpdir=scratch memory=", least_budget("text", mode));
  const size_t files = open_files();
  const auto attempt = [&](int64_t reports) {
    const auto count_down = [](void* left, const char*, uint64_t, uint64_t) {
      return --*static_cast<int64_t*>(left) < 0 ? 1 : 0;
    };
    calzone_index* index = nullptr;
    const int status = calzone_build_file("text", options.c_str(), count_down, &reports, &index);
    EXPECT(index == nullptr && open_files() == files);
    return status;
  };
  for (const int64_t point : {0, 7, 30}) {
    faults.full_disk.arm(3 * point);
    EXPECT_FAILS(attempt(INT64_MAX), CALZONE_ERROR_IO, "No space left");
    EXPECT_FAILS(attempt(point), CALZONE_ERROR_CANCELLED, "cancelled");
    const pid_t child = fork();
    if (child == 0) {
      faults.kill.arm(3 * point);
      _exit(attempt(INT64_MAX));
    }
    int status = 0;
    EXPECT(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    EXPECT_EQ(files_in() + "/" + files_in("scratch"), "scratch text/");
  }
}

TEST(a_builder_takes_pieces_and_serves_once) {
  const std::string text = prose(100'000);
  for (const char* options : {"", "memory=1G"}) {
    calzone_builder* builder = nullptr;
    EXPECT_OK(calzone_builder_open(options, &builder));
    EXPECT_OK(calzone_builder_append(builder, nullptr, 0));
    for (size_t at = 0; at < text.size(); at += at + 1)
      EXPECT_OK(
          calzone_builder_append(builder, classic(text) + at, std::min(at + 1, text.size() - at)));
    const auto finish = [&](calzone_index** index) {
      return calzone_builder_finish(builder, nullptr, nullptr, index);
    };
    EXPECT(image_of(tools::make_handle(finish)) == image_of(build(text)));
    EXPECT_THROWS("only be closed", tools::make_handle(finish));
    calzone_builder_close(builder);
  }
  calzone_builder* builder = nullptr;
  EXPECT_FAILS(calzone_builder_open("colour=red", &builder), CALZONE_ERROR_OPTION, "colour");
}

// A sanitizer takes memory of its own.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

TEST_EACH(the_peak_stays_within_the_least_budget, is_emulated() ? 0 : streaming_modes().size()) {
  const std::string& mode = streaming_modes()[run];
  write_file("text", mode.ends_with("sampling=runs") ? versions(50'000, 160)
                                                     : random_text(all_bytes(), 8'000'000));
  const uint64_t budget = least_budget("text", mode) + 2 * memory_for_runs(mode);
  EXPECT(budget < 40 * kMiB + (mode.starts_with("index=lcsa") ? 20 * kMiB : 0));
  EXPECT(peak_growth([&] { EXPECT(streams(concat(mode, " memory=", budget))); }) <
         budget - 4 * kMiB);
  if (mode == "index=rlfm") EXPECT(read_file("streamed") == image_of(build_file("text", mode)));
}

// Random bytes make the largest blocks, and short blocks the largest directory.
TEST_EACH(the_peak_stays_within_any_budget, is_emulated() ? 0 : 2) {
  const std::string mode = run == 0 ? "index=rlfm" : "index=af blockrows=64";
  write_file("text", random_text(all_bytes(), 8'000'000));
  const uint64_t budget = run == 0 ? 73 * kMiB : least_budget("text", mode);
  EXPECT(peak_growth([&] { build_file("text", concat(mode, " threads=1 memory=", budget)); }) <
         budget - 4 * kMiB);
}

TEST_EACH(too_little_memory_at_hand_streams_unasked, is_emulated() ? 0 : 1) {
  write_file("text", genome(12'000'000));
  const uint64_t most = process_status("VmData:") + 56 * kMiB;
  const rlimit limit = {most, most};
  EXPECT_EQ(setrlimit(RLIMIT_DATA, &limit), 0);
  EXPECT(available_memory() < 56 * kMiB && streams("threads=2"));
}

#endif

}  // namespace
}  // namespace calzone::test
