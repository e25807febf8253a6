#include "tests/support/budgets.hpp"

#include <filesystem>

#include "tests/support/faults.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

template <class Query>
uint64_t pages_for(const Handle& index, Query query) {
  const uint64_t before = calzone_pages_read(index.get());
  query();
  return calzone_pages_read(index.get()) - before;
}

void save(std::string_view text, const std::string& options) {
  EXPECT_OK(calzone_save(build(text, "index=gn " + options).get(), "index"));
}

TEST(every_page_size_and_dictionary_is_right) {
  const Expected expected(versions(4000, 40) + random_text(all_bytes(), 30'000) + genome(90'000),
                          20);
  std::vector<uint64_t> sizes;
  for (const char* options : {"page=4K dictionary=0", "page=4K", "page=4K dictionary=100",
                              "page=8192 dictionary=1", "page=64k"}) {
    note(options);
    save(expected.text(), options);
    for (const char* how : {"cache=0", "cache=70K"}) expected.check(open("index", how), 3000);
    sizes.push_back(tools::file_size_of(open("index")));
    EXPECT_EQ(sizes.back(), std::filesystem::file_size("index"));
  }
  EXPECT(sizes[0] > sizes[1] && sizes[0] > sizes[2]);
  for (const char* options : {"page=2K", "page=5000"})
    EXPECT_THROWS("a power of two from 4K to 64K",
                  build_file("absent", concat("index=gn ", options)));
}

TEST(queries_keep_to_their_pages) {
  const std::string text = prose(1'500'000);
  save(text, "page=4K");
  const Handle index = open("index", "cache=0");
  EXPECT_EQ(calzone_pages_read(index.get()), 0);
  EXPECT(calzone_size(index.get()) < text.size() / 10);
  Random random(1);
  for (size_t length = 1; length < 60; ++length) {
    const size_t position = random.below(text.size() - 512);
    const std::string pattern = text.substr(position, 1 + length % 20);
    uint64_t found = 0;
    const uint64_t to_count = pages_for(index, [&] { found = count_of(index, pattern); });
    EXPECT(to_count <= 2 * (pattern.size() - 1) && (to_count > 0 || pattern.size() < 4));
    // No row takes three bytes here.
    const uint64_t to_locate = pages_for(index, [&] { positions_of(index, pattern); });
    EXPECT(to_locate > to_count && to_locate - to_count <= 3 * found / 4096 + 2);
    const auto ignore = [](void*, const uint64_t*, size_t) { return 0; };
    EXPECT_EQ(pages_for(index,
                        [&] {
                          EXPECT_OK(calzone_locate_each(index.get(), classic(pattern),
                                                        pattern.size(), ignore, nullptr));
                        }),
              to_locate);
    EXPECT(pages_for(index, [&] { text_of(index, position, position + 511); }) - 1 < 2);
  }
}

TEST(a_cache_of_several_shards_holds_its_size) {
  const std::string text = random_text(all_bytes(), 3'000'000);
  save(text, "page=64K");
  for (const bool fits : {true, false}) {
    const Handle index = open("index", fits ? "cache=4M" : "cache=2M");
    const auto read_all = [&] { EXPECT(text_of(index, 0, text.size()) == text); };
    const uint64_t first = pages_for(index, read_all);
    // With its bookkeeping, each of two shards of 1 MiB has room for 15 pages.
    EXPECT_EQ(pages_for(index, read_all), fits ? 0 : first - 30);
  }
}

TEST(the_cache_keeps_the_last_pages_and_no_more) {
  const std::string text = random_text(all_bytes(), 200'000);
  save(text, "page=4K");
  const Handle index = open("index", "cache=20K");
  const auto reads_at = [&](uint64_t position) {
    return pages_for(index, [&] { text_of(index, position, position); });
  };
  for (const uint64_t position : {0, 10'000, 20'000, 30'000}) EXPECT_EQ(reads_at(position), 1);
  EXPECT_EQ(reads_at(0), 0);
  EXPECT_EQ(reads_at(40'000), 1);
  EXPECT_EQ(reads_at(0), 0);
  EXPECT_EQ(reads_at(10'000), 1);

  // Neighbours come in one request: the second would fail.
  faults.failed_read.arm(1);
  EXPECT_EQ(text_of(index, 100'000, 199'999), text.substr(100'000));
  EXPECT(!faults.failed_read.fired());
}

TEST(direct_reads_give_the_same_answers_or_a_clear_refusal) {
  const Expected expected(prose(400'000), 100);
  save(expected.text(), "page=4K");
  calzone_index* opened = nullptr;
  if (calzone_open("index", "direct cache=0", &opened) != CALZONE_OK) {
    EXPECT_HAS(calzone_error_message(), "direct I/O");  // some file systems have none
    return;
  }
  const Handle index(opened);
  expected.check(index, 20);
  EXPECT_OK(calzone_save(opened, "copy"));
  EXPECT(read_file("copy") == read_file("index"));
}

TEST(a_bad_page_or_a_failed_read_fails_that_call_alone) {
  const std::string text = prose(100'000);
  save(text, "page=4K");
  std::string file = read_file("index");
  file[file.size() - 4000] ^= 1;
  write_file("index", file);
  const Handle index = open("index");
  uint8_t byte = 0;
  EXPECT_FAILS(calzone_extract(index.get(), 99'999, 100'000, &byte), CALZONE_ERROR_DAMAGED,
               "'index' is damaged: the checksum of its page");
  EXPECT_FAILS(calzone_verify("index"), CALZONE_ERROR_DAMAGED, "checksum");
  EXPECT_FAILS(calzone_save(index.get(), "copy"), CALZONE_ERROR_DAMAGED, "checksum");
  faults.failed_read.arm(0);
  EXPECT_FAILS(calzone_extract(index.get(), 0, 1, &byte), CALZONE_ERROR_IO, "Input/output error");
  EXPECT_EQ(text_of(index, 0, 99), text.substr(0, 100));
  std::filesystem::resize_file("index", file.size() / 2);
  EXPECT_FAILS(calzone_extract(index.get(), 50'000, 50'001, &byte), CALZONE_ERROR_IO, "cut short");
}

TEST(the_classic_calls_keep_it_on_disk) {
  const Expected expected(prose(30'000), 5);
  const Handle built = build(expected.text(), "index=gn filename=first");
  EXPECT_EQ(files_in(), "first.gn");
  EXPECT_OK(save_index(built.get(), classic_name("first")));
  expected.check(built);
  const Handle loaded = tools::make_handle<void*>(
      [](void** index) { return load_index(classic_name("first"), index); });
  expected.check(loaded);

  std::string file = read_file("first.gn");
  EXPECT_FAILS(save_index_mem(loaded.get(), classic(file)), CALZONE_ERROR_UNSUPPORTED,
               "lives on disk");
  void* index = nullptr;
  EXPECT_FAILS(load_index_mem(&index, classic(file), file.size()), CALZONE_ERROR_UNSUPPORTED,
               "lives on disk");
  EXPECT_THROWS("cannot write 'absent/index.gn'", build("text", "index=gn filename=absent/index"));
  EXPECT_THROWS("would overwrite the input", build_file("first.gn", "index=gn filename=first"));
}

TEST(the_two_directions_share_one_cache_size) {
  const std::string text = random_text(all_bytes(), 400'000);
  // The cache has room for half as many pages again as the search reads.
  const auto pages_read_again = [&](const char* options) {
    EXPECT_OK(calzone_save(build(text, options).get(), "index"));
    Handle index = open("index");
    const auto pages_read = [&] {
      const uint64_t before = calzone_pages_read(index.get());
      count_of(index, text.substr(0, 5000));
      return calzone_pages_read(index.get()) - before;
    };
    index = open("index", concat("cache=", pages_read() * 6 * kKiB).c_str());
    pages_read();
    return pages_read();
  };
  EXPECT_EQ(pages_read_again("index=gn"), 0);
  EXPECT(pages_read_again("index=gn bidirectional") > 0);
}

}  // namespace
}  // namespace calzone::test
