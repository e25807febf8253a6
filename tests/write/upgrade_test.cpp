// Upgrading the files of earlier releases.
#include <filesystem>

#include "src/file/index_file.hpp"
#include "tests/support/fault_sweeps.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

namespace fs = std::filesystem;

uint64_t upgraded(const char* path) {
  uint64_t files = 0;
  tools::check(calzone_upgrade(path, nullptr, nullptr, &files));
  return files;
}

std::string versions_in(const std::string& folder) {
  std::string versions;
  for (const std::string& file : shard_files(folder))
    versions += concat(IndexFile(file).layout().container.version);
  return versions;
}

void copy_old_folder() {
  fs::remove_all("folder");
  fs::copy(in_source("tests/saved/2/changed.shards"), "folder");
  write_file("folder/calzone.lock", "");
}

TEST(every_released_file_keeps_its_fields) {
  size_t files = 0;
  for (const char* version : {"tests/saved/1", "tests/saved/2"}) {
    for (const auto& entry : fs::recursive_directory_iterator(in_source(version))) {
      if (entry.is_directory() || entry.path().filename().string().starts_with("calzone.") ||
          entry.path().extension() == ".xz")
        continue;
      note(entry.path());
      const std::string old = read_file(entry.path());
      write_file("index", old);
      EXPECT_EQ(upgraded("index"), 1);
      EXPECT_EQ(upgraded("index"), 0);
      IndexFile("index").verify();
      Container container = IndexFile("index").load();
      EXPECT_EQ(container.version, kFormatVersion);
      container.version = static_cast<uint8_t>(old[8]);
      save_container(container, "restated");
      EXPECT(read_file("restated") == old);
      ++files;
    }
  }
  EXPECT(files > 60);
}

TEST(a_folder_answers_the_same_and_keeps_no_old_file) {
  copy_old_folder();
  const Texts patterns = {"text", "ACG", "z"};
  const Handle before = open("folder", "memory=1");
  const std::string answers = answers_of(open("folder"), patterns);
  const size_t shards = versions_in("folder").size();
  EXPECT_EQ(upgraded("folder"), shards + 1);
  EXPECT_EQ(versions_in("folder"), std::string(shards, '0' + kFormatVersion));
  EXPECT_EQ(upgraded("folder"), 0);
  expect_same_lines(answers_of(open("folder", "map memory=1"), patterns), answers);
  expect_same_lines(answers_of(before, patterns), answers);
  EXPECT_THROWS("upgrade its folder", upgraded("folder/calzone.manifest"));
}

TEST(a_shard_is_never_rewritten_without_its_folder) {
  copy_old_folder();
  const std::string shard = *shard_files("folder").begin();
  fs::create_symlink(shard, "link");
  for (const char* path : {shard.c_str(), "link"}) {
    EXPECT_THROWS("Name the folder", upgraded(path));
    EXPECT_THROWS("Name the folder", Writing(calzone_writer_open, path));
    EXPECT_FAILS(calzone_save(open(path).get(), path), CALZONE_ERROR_ARGUMENT, "Name the folder");
  }
  EXPECT_OK(calzone_verify("folder"));
}

TEST(an_old_file_is_verified_whole_when_it_is_opened_or_upgraded) {
  copy_old_folder();
  const std::string shard = *shard_files("folder").rbegin();
  const std::string names = files_in("folder");
  const std::string versions = versions_in("folder");
  for (const char* how : {"", "map", "memory=1"})
    EXPECT_EQ(sweep_flips(shard, 200, [&] { open("folder", how); }).passed, 0);
  const auto attempt = [&] {
    const std::string error = error_of([] { upgraded("folder"); });
    EXPECT_EQ(files_in("folder"), names);
    if (error != "no error") fail(CALZONE_ERROR_DAMAGED, error);
  };
  EXPECT_EQ(sweep_flips(shard, 200, attempt).passed, 0);
  EXPECT_EQ(versions_in("folder"), versions);
}

TEST(a_full_disk_or_a_kill_leaves_a_whole_index) {
  const auto state = [] {
    const IndexFile manifest("folder/calzone.manifest");
    return concat(manifest.layout().container.version, answers_of(open("folder"), {"text"}));
  };
  for (const Interruption how : {Interruption::kFullDisk, Interruption::kKill}) {
    copy_old_folder();
    const size_t shards = versions_in("folder").size();
    const std::string wanted = concat(kFormatVersion, state().substr(1));
    EXPECT(interrupt_each_write(
               how, [] { upgraded("folder"); }, state, wanted) > 5);
    upgraded("folder");
    EXPECT_EQ(versions_in("folder"), std::string(shards, '0' + kFormatVersion));
  }
  fail_each_allocation([] { return calzone_upgrade("folder", nullptr, nullptr, nullptr); });
}

}  // namespace
}  // namespace calzone::test
