// Indexes that are mapped or read on demand: damage, files that change, and what is read.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <thread>

#include "src/file/promotion.hpp"
#include "tests/support/fault_sweeps.hpp"
#include "tests/support/faults.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

namespace fs = std::filesystem;

void evict(const std::string& path) {
  const File file = File::open(path);
  EXPECT(fsync(file.descriptor()) == 0);
  posix_fadvise(file.descriptor(), 0, 0, POSIX_FADV_DONTNEED);
}

uint64_t cached_bytes(const std::string& path) {
  const Section mapping = File::open(path).map(fs::file_size(path)).value();
  std::vector<uint8_t> pages(divide_up(mapping.size(), getpagesize()));
  EXPECT_EQ(mincore(const_cast<uint8_t*>(mapping.bytes.data()), mapping.size(), pages.data()), 0);
  return getpagesize() * std::ranges::count_if(pages, [](uint8_t page) { return page % 2 != 0; });
}

Texts some_documents() {
  Texts texts;
  for (uint64_t seed = 0; seed < 12; ++seed) texts.push_back(prose(1500, seed));
  return texts;
}

std::string bytes_of_folder(const std::string& folder) {
  std::string state = read_file(folder + "/calzone.manifest");
  for (const std::string& name : shard_files(folder))
    state += name.substr(folder.size()) + read_file(name);
  return state;
}

TEST_EACH(a_flipped_bit_gives_the_right_answer_or_an_error, modes().size()) {
  const Expected expected(prose(20'000), 0);
  const std::string& text = expected.text();
  EXPECT_OK(calzone_save(build(text, modes()[run] + " samplerate=8").get(), "index"));
  const std::string pattern = text.substr(7000, 5);
  const auto answers = [&](const char* how) {
    const Handle index = open("index", how);
    return concat(count_of(index, pattern), " ", join(counts_of(index, {pattern, "e"}), " "), " ",
                  join(positions_of(index, pattern), " "), text_of(index, 3000, 3100));
  };
  const std::string sound = answers("");
  for (const char* how : kGuardedWays)
    EXPECT(sweep_flips("index", 250, [&] { EXPECT_EQ(answers(how), sound); }).refused > 0);
}

TEST_EACH(no_kind_of_query_answers_from_a_flipped_bit, 4) {
  const Texts texts = some_documents();
  const char* const options[] = {"index=ssa bidirectional store=zstd", "index=af bidirectional"};
  EXPECT_OK(calzone_save(build_documents(texts, options[run / 2]).get(), "index"));
  const Texts patterns = {texts[3].substr(700, 9)};
  const std::string sound = answers_of(open("index"), patterns);
  const Flips flips = sweep_flips("index", 1000, [&] {
    expect_same_lines(answers_of(open("index", kGuardedWays[run % 2]), patterns), sound);
  });
  EXPECT(flips.refused > 0);
}

// A change either fails and leaves the folder as it was, or keeps the damage where it is found.
TEST_EACH(no_change_hides_a_flipped_bit, 5) {
  const Texts texts = some_documents();
  build_shards("sound", texts, "shard_size=1M");
  const auto change = [&](const char* folder) {
    if (run == 0) Writing(calzone_writer_open, folder).remove(3).commit();
    if (run == 1) Writing(calzone_writer_open, folder, "compact").remove(3).commit();
    if (run == 2) Writing(calzone_writer_open, folder, "replace").add("doc 5", "new").commit();
    if (run == 3) tools::check(calzone_join(&folder, 1, "joined", nullptr, nullptr, nullptr));
    if (run == 4)
      tools::check(calzone_save(open(*shard_files(folder).begin(), "memory=1").get(), "saved"));
    const char* const result = run == 3 ? "joined" : run == 4 ? "saved" : folder;
    tools::check(calzone_verify(result));
    return run == 4 ? read_file(result) : bytes_of_folder(result);
  };
  fs::copy("sound", "expected");
  const std::string expected = change("expected");
  const auto attempt = [&] {
    for (const char* old : {"folder", "joined", "saved"}) fs::remove_all(old);
    fs::copy("sound", "folder");
    const std::string error = error_of([&] { EXPECT(change("folder") == expected); });
    if (error == "no error") return;
    // Whatever was written matches the result from the sound index.
    for (const std::string& file : shard_files("folder")) {
      const std::string name = fs::path(file).filename();
      if (!fs::exists("sound/" + name)) EXPECT(read_file(file) == read_file("expected/" + name));
    }
    EXPECT(!fs::exists("saved") && !fs::exists("joined"));
    fail(CALZONE_ERROR_DAMAGED, error);
  };
  EXPECT(sweep_flips(*shard_files("sound").begin(), 200, attempt).refused > 0);
}

TEST_EACH(a_file_that_is_cut_or_overwritten_while_open_gives_an_error, modes().size()) {
  const Expected expected(prose(60'000), 10);
  const std::string options = modes()[run] + " samplerate=8";
  std::string twin = expected.text();
  std::ranges::reverse(twin);
  EXPECT_OK(calzone_save(build(twin, options).get(), "other"));
  const std::string other = read_file("other");
  for (const std::string& content : {other.substr(0, 10), other, other + other}) {
    for (const char* how : {"memory=1", "load_if_busy", ""}) {
      EXPECT_OK(calzone_save(build(expected.text(), options).get(), "index"));
      const Handle index = open("index", how);
      write_file("index", content);
      const bool is_loaded =
          modes()[run] == "index=dyn" || (*how == '\0' && !modes()[run].starts_with("index=gn"));
      const std::string error =
          error_of([&] { EXPECT(text_of(index, 0, UINT64_MAX) == expected.text()); });
      EXPECT_HAS(error, is_loaded ? "no error" : "'index'");
      EXPECT_EQ(calzone_check(index.get(), 0), is_loaded ? CALZONE_OK : CALZONE_ERROR_DAMAGED);
    }
  }
}

// Both files have the same layout, and each block of the second matches its own checksum.
TEST(no_block_of_another_file_passes) {
  const auto file_with = [](uint8_t byte) {
    Buffer<uint8_t> bytes(5000);
    bytes[4000] = byte;
    save_container({"example", 0, {{"bytes", true, 0, Array(std::move(bytes)).section()}}}, "new");
    return read_file("new");
  };
  write_file("file", file_with(1));
  const Array<uint8_t> bytes(
      open_fields(open_index_file("file"), std::make_shared<Reading>(kOnDemand), false)
          .container.fields[0]
          .section);
  write_file("file", file_with(2));
  EXPECT_THROWS("the checksum of its block at byte 4096", EXPECT_EQ(bytes[4000], 1));
}

TEST_EACH(guarded_arrays_read_as_loaded_ones_do, 3) {
  const std::string text = random_text(all_bytes(), 50'001);
  const auto plain = Array<uint8_t>::copy_of(bytes_of(text));
  const Field field = {"bytes", true, 0, plain.section()};
  save_container({"example", 0, {field}, run == 2 ? 2 : kFormatVersion}, "file");
  const ReadSettings settings = {.residence = run == 0 ? Residence::kMapped : Residence::kOnDemand,
                                 .cache_size = 12 * kKiB};
  const Array<uint8_t> guarded(
      open_fields(open_index_file("file"), std::make_shared<Reading>(settings), false)
          .container.fields[0]
          .section);
  EXPECT(guarded.is_guarded() && guarded.size() == text.size());
  Random random(run);
  std::vector<std::pair<uint64_t, Bytes>> slices;
  for (int trial = 0; trial < 3000; ++trial) {
    const uint64_t at = random.below(text.size() + 100);
    const uint64_t size = random.below(trial % 10 == 0 ? 40'000 : 1500);
    guarded.prefetch(at);
    EXPECT_EQ(guarded[at], plain[at]);
    EXPECT_EQ(guarded.load<uint64_t>(at), plain.load<uint64_t>(at));
    Room room;
    EXPECT(std::ranges::equal(guarded.view(at, size, room), plain.slice(at, size)));
    if (trial % 100 == 1) slices.emplace_back(at, guarded.slice(at, size));
  }
  for (const auto& [at, bytes] : slices)
    EXPECT(std::ranges::equal(bytes, plain.slice(at, bytes.size())));
}

TEST_EACH(one_query_reads_a_small_part_of_a_file, 2) {
  const std::string text = random_text(all_bytes(), 6'000'000);
  const char* const options = run == 0 ? "index=ssa samplerate=8" : "index=af samplerate=8";
  EXPECT_OK(calzone_save(build(text, options).get(), "index"));
  for (const char* how : {"map", "load_if_busy"}) {
    evict("index");
    if (cached_bytes("index") > 0) return;  // the file system is in memory
    EXPECT_EQ(positions_of(open("index", how), text.substr(1000, 6)), std::vector<uint64_t>{1000});
    EXPECT(cached_bytes("index") < fs::file_size("index") / 8);
  }
}

TEST_EACH(a_scan_reads_ahead, kGuardedWays.size()) {
  const std::string text = random_text(all_bytes(), 2'000'000);
  EXPECT_OK(calzone_save(build(text, "index=sa").get(), "index"));
  evict("index");
  const Handle index = open("index", kGuardedWays[run]);
  for (uint64_t at = 0; at < 500'000; at += 1000)
    EXPECT_EQ(text_of(index, at, at + 999), text.substr(at, 1000));
  finish_within(10);
  while (cached_bytes("index") < 700'000) std::this_thread::yield();
}

// A failed read shows whether the queries still need the file.
TEST(a_busy_index_is_loaded_within_the_stated_memory) {
  Texts texts;
  for (uint64_t seed = 0; seed < 4; ++seed) texts.push_back(prose(400'000, seed));
  const uint64_t size = calzone_size(build_shards("folder", texts, "shard_size=400K").get());
  const auto shards_loaded = [&](const std::string& how, size_t patterns) {
    const Handle index = open("folder", (how + " cache=0").c_str());
    const std::string pattern = texts[1].substr(500, 12);
    EXPECT_EQ(counts_of(index, Texts(patterns, pattern)).back(), scan_each(texts, pattern).size());
    int loaded = 0;
    for (size_t at = 0; at < texts.size(); ++at) {
      calzone_shard shard = {sizeof shard};
      EXPECT_OK(calzone_shard_info(index.get(), at, &shard));
      uint64_t count = 0;
      faults.failed_read.arm(0);
      calzone_count(shard.index, classic("e"), 1, &count);
      loaded += faults.failed_read.fired() ? 0 : 1;
    }
    return loaded;
  };
  EXPECT_EQ(shards_loaded("load_if_busy", 1), 0);
  EXPECT_EQ(shards_loaded("load_if_busy", 1000), 4);
  EXPECT_EQ(shards_loaded(concat("memory=", size), 1), 4);
  EXPECT_EQ(shards_loaded(concat("memory=", size * 6 / 10), 1000), 2);
  EXPECT_EQ(shards_loaded("memory=1K", 1000), 0);
}

// Some shards have no descriptor, and all are served by threads.
TEST_EACH(shards_that_are_not_in_memory_answer_the_same, kGuardedWays.size()) {
  Texts texts;
  for (uint64_t seed = 0; seed < 40; ++seed) texts.push_back(prose(20'000, seed));
  build_shards("folder", texts, "shard_size=21K bidirectional");
  Writing(calzone_writer_open, "folder").remove(7).commit();
  const Texts patterns = {texts[7].substr(100, 9), texts[30].substr(100, 5), "absent!"};
  const std::string loaded = answers_of(open("folder"), patterns);
  const std::vector<uint64_t> positions = positions_of(open("folder"), patterns[1]);
  const rlimit few = {64, 64};
  EXPECT_EQ(setrlimit(RLIMIT_NOFILE, &few), 0);
  const auto cold = [&] {
    for (const std::string& file : shard_files("folder")) evict(file);
    return open("folder", kGuardedWays[run]);
  };
  EXPECT_EQ(positions_of(cold(), patterns[1]), positions);
  EXPECT_EQ(count_of(cold(), patterns[1]), positions.size());
  expect_same_lines(answers_of(cold(), patterns), loaded);
}

}  // namespace
}  // namespace calzone::test
