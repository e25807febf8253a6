// Batches, writers and folders of shards, with damaged files, failed allocations, a full disk and
// kills.
#include <calzone_input.h>

#include <filesystem>
#include <map>

#include "tests/support/batch_queries.hpp"
#include "tests/support/fault_sweeps.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// Two FASTA records, with the notes of soft-masking.
void build_records(const std::string& flag) {
  write_file("records.fa", concat(">doc\nacgtGATTACAGATTACCAGG", random_text("ACGT", 1500),
                                  "\n>other\n", random_text("ACGTacgtN", 1500), "\n"));
  output_of({"calzone", "build", "--fasta", "records.fa", "-o", "records", flag});
}

// Returns the first status that is `wanted`, or success.
int first_of_batch_queries(const calzone_index* index, int wanted) {
  int first = CALZONE_OK;
  const auto judge = [&](int status) {
    EXPECT(status != CALZONE_ERROR_INTERNAL);
    if (status == wanted) first = status;
  };
  put_batch_queries(index, "GATTACAGATTACC", judge);
  judge(calzone_find_duplicates(
      index, "min_length=12 memory=1M", [](void*, const calzone_hit*) { return 0; }, nullptr));
  return first;
}

TEST_EACH(batch_queries_survive_failed_allocations, 2) {
  build_records(run == 0 ? "--options=samplerate=4 bidirectional" : "--shard-size=2K");
  const Handle index = open("records");
  put_batch_queries(index.get(), "GATTACAGATTACC", [&](int status) {
    // Rows belong to one index file.
    if (run == 0 || status != CALZONE_ERROR_UNSUPPORTED) EXPECT_OK(status);
  });
  fail_each_allocation([&] { return first_of_batch_queries(index.get(), CALZONE_ERROR_MEMORY); },
                       [](int) {});
}

TEST(batch_queries_survive_damage) {
  build_records("--options=samplerate=4 bidirectional");
  query_damaged_copies(open("records"), [](calzone_index* index, Random&) {
    return first_of_batch_queries(index, CALZONE_ERROR_DAMAGED);
  });
}

TEST(a_folder_with_any_file_cut_is_refused) {
  build_shards("folder", {"first", "other"}, "shard_size=6 store=zstd");
  for (const auto& entry : std::filesystem::directory_iterator("folder")) {
    const std::string bytes = read_file(entry.path());
    for (size_t length = bytes.size(); length-- > 0;) {
      if (skips_case()) continue;
      std::filesystem::resize_file(entry.path(), length);
      EXPECT_THROWS(entry.path().filename().string(), open("folder", "map"));
    }
    write_file(entry.path(), bytes);
  }
  EXPECT_EQ(count_of(open("folder"), "r"), 2);
}

// Writes the index "folder" from the folder "files", and returns a status.
int write_folder(decltype(calzone_writer_open)* begin, const char* options) {
  const char* const input = "files";
  calzone_writer* writer = nullptr;
  int status = begin("folder", options, nullptr, nullptr, &writer);
  if (status == CALZONE_OK) status = calzone_write_inputs(writer, &input, 1, nullptr);
  if (status == CALZONE_OK) status = calzone_writer_commit(writer);
  calzone_writer_close(writer);
  return status;
}

// Each replaces the sharded index "folder". A writer without a budget measures the available
// memory, which takes most of its time and its allocations here, so only the first writer does
// that.
constexpr int (*kFolderWriters[])() = {
    [] { return write_folder(calzone_writer_create, "shard_size=12 threads=1 store=packed"); },
    [] { return write_folder(calzone_writer_open, "replace compact threads=1 memory=1G"); },
    [] {
      return calzone_update("folder", "threads=1 memory=1G", nullptr, nullptr, nullptr, nullptr);
    },
    [] {
      const char* const inputs[] = {"one", "one"};
      return calzone_join(inputs, 2, "folder", nullptr, nullptr, nullptr);
    }};

// Equal files give equal answers, so each set of files is verified and queried once.
std::string folder_state() {
  static std::map<std::map<std::string, std::string>, std::string> states;
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator("folder"))
    files[entry.path()] = read_file(entry.path());
  const auto [state, is_new] = states.try_emplace(std::move(files));
  if (is_new) {
    EXPECT_OK(calzone_verify("folder"));
    state->second = answers_of(open("folder"), {"needle"});
  }
  return state->second;
}

void restore_folder() {
  std::filesystem::remove_all("folder");
  std::filesystem::copy("before", "folder");
}

// Makes an index whose files have changed since. Returns its state after the writer has run.
std::string prepare_folder(int (*write)()) {
  std::filesystem::create_directory("files");
  write_file("files/a", "a needle\n");
  write_file("files/b", "needles\n");
  write_file("files/c", "gone\n");
  output_of({"calzone", "build", "files", "--shard-size=12", "-o", "before"});
  output_of({"calzone", "build", "files/a", "-o", "one"});
  std::filesystem::remove("files/c");
  write_file("files/b", "needle, needle\n");
  write_file("files/d", "new\n");
  restore_folder();
  EXPECT_OK(write());
  std::string after = folder_state();
  restore_folder();
  return after;
}

TEST_EACH(an_interrupted_writer_leaves_the_old_folder_or_the_new, 2 * std::size(kFolderWriters)) {
  const auto write = kFolderWriters[run / 2];
  const std::string after = prepare_folder(write);
  const auto write_or_throw = [&] {
    if (write() != CALZONE_OK)
      fail(CALZONE_ERROR_IO, calzone_error_message(), calzone_input_error_message());
  };
  EXPECT(interrupt_each_write(run % 2 == 0 ? Interruption::kKill : Interruption::kFullDisk,
                              write_or_throw, folder_state, after) > 5);
}

TEST_EACH(a_writer_without_memory_leaves_the_old_folder_or_the_new, std::size(kFolderWriters)) {
  const std::string after = prepare_folder(kFolderWriters[run]);
  const std::string before = folder_state();
  fail_each_allocation(kFolderWriters[run], [&](int status) {
    const std::string now = folder_state();
    EXPECT(now == after || (now == before && status != CALZONE_OK));
    if (now == after) restore_folder();
  });
}

TEST(a_folder_that_opens_without_memory_is_an_error) {
  prepare_folder(kFolderWriters[0]);
  fail_each_allocation([] {
    calzone_index* index = nullptr;
    const int status = calzone_open("folder", "map threads=1", &index);
    calzone_close(index);
    return status;
  });
}

}  // namespace
}  // namespace calzone::test
