// What runs on several threads. CI runs this suite under ThreadSanitizer too.
#include <unistd.h>

#include <filesystem>
#include <thread>

#include "src/construct/text.hpp"
#include "tests/support/sequences.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/sorting.hpp"

namespace calzone::test {
namespace {

TEST_EACH(many_threads_query_two_indexes, modes().size()) {
  // ThreadSanitizer sees a race in any two accesses, whether or not they meet, and each is slow.
  const size_t length = is_sampling() ? 6000 : 30'000;
  const size_t queries = is_sampling() ? 4 : 30;
  const Expected first(prose(length), queries);
  const Expected second(genome(length), queries);
  const Handle built = build(first.text(), modes()[run]);
  EXPECT_OK(calzone_save(build(second.text(), modes()[run]).get(), "second"));
  const Handle mapped = open("second", run % 2 == 0 ? "map memory=1" : "memory=1 cache=16K");
  std::vector<std::jthread> threads(is_sampling() ? 2 : 4);
  for (size_t number = 0; number < threads.size(); ++number) {
    threads[number] = std::jthread([&, number] {
      first.check(built, queries);
      second.check(mapped, queries);
      EXPECT_OK(calzone_save(built.get(), "copy"));
      // Each thread has its own last error.
      uint8_t byte = 0;
      EXPECT_FAILS(calzone_extract(built.get(), number + 1, 0, &byte), CALZONE_ERROR_ARGUMENT,
                   concat("[", number + 1, ", 0)"));
    });
  }
  threads.clear();
  first.check(open("copy"), queries);
}

TEST_EACH(either_sorter_on_any_threads_writes_the_same_file, modes().size()) {
  for (const int kind : {0, 1}) {
    if (is_sampling() && kind != run % 2) continue;
    const std::string text = kind == 0 ? prose(600'000) : genome(600'000);
    const auto saved = [&](std::string_view options) {
      EXPECT_OK(
          calzone_save(build(text, concat(modes()[run], " samplerate=8 ", options)).get(), "i"));
      return read_file("i");
    };
    const std::string on_threads = saved("threads=5");
    if (!skips_case()) EXPECT(saved("threads=1 sorter=divsufsort") == on_threads);
  }
}

TEST_EACH(many_threads_sort_suffixes, 4) {
  const SortRequest request = {
      .kept_rate = run % 2 == 0 ? 1U : 16U, .grain = 256, .may_use_spare_bit = run < 2};
  const auto threads = static_cast<unsigned>(run == 3 ? 10 : 2 + run);
  for (const std::string& text : {prose(40'000), genome(40'000), fibonacci_word(30'000),
                                  random_text(all_bytes(), 30'000), text_with_repeats(30'000, run)})
    expect_sorted(text, request, threads, run == 1);
}

TEST(many_threads_merge_blocks) {
  const std::string text = prose(200'000);
  const Job job(4);
  Text streamed(bytes_of(text));
  streamed.stream(70'000);
  Text held(bytes_of(text));
  EXPECT(streamed.sorted_rows(0, job).spool_symbols(job).piece(0, text.size()) ==
         held.sorted_rows(0, job).spool_symbols(job).piece(0, text.size()));
}

TEST(many_threads_search_one_index) {
  const Texts texts = {prose(300'000), "one needle"};
  const Handle index = build_documents(texts, "bidirectional");
  std::vector<std::jthread> threads(3);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      EXPECT_EQ(matches_of(calzone_locate_regex, index, "e", "threads=3").size(),
                scan_each(texts, "e").size());
      EXPECT_EQ(matches_of(calzone_locate_approximate, index, "e nexdle", "mismatches=1").size(),
                1);
    });
  }
}

TEST(many_threads_build_change_and_search_shards) {
  Texts texts;
  for (uint64_t seed = 0; seed < 16; ++seed) texts.push_back(prose(2000, seed));
  build_shards("folder", texts, "shard_size=4100 threads=3");
  Writing(calzone_writer_open, "folder", "threads=3").remove(15).commit();
  texts.pop_back();
  Texts patterns;
  for (const std::string& text : texts) patterns.push_back(text.substr(100, 6));
  expect_same_lines(answers_of(open("folder", "map threads=3"), patterns),
                    answers_of(build_documents(texts), patterns));
}

TEST_EACH(many_threads_build_read_and_scan_a_store, 3) {
  const std::string store = std::array{"store=zstd", "store=ebds", "store=packed"}[run];
  const Texts texts = {prose(280'000), "one needle"};
  const Handle index = build_documents(texts, store + " threads=3");
  EXPECT(image_of(index) == image_of(build_documents(texts, store + " threads=1")));
  const auto search = [&] {
    for (const char* expression : {"e.*x", "needle|e a", "ne+dle"}) {
      EXPECT_EQ(lines_of(index, expression, "numbers matches threads=3"),
                lines_of(index, expression, "numbers matches"));
    }
  };
  const std::jthread other(search);
  search();
}

TEST(many_threads_read_gn_directly) {
  const Expected expected(prose(150'000), 10);
  // Scratch folders are often on tmpfs, which has no direct I/O.
  const std::string path = in_build(concat("direct-", getpid()));
  EXPECT_OK(calzone_save(build(expected.text(), "index=gn page=4K").get(), path.c_str()));
  calzone_index* opened = nullptr;
  const int status = calzone_open(path.c_str(), "direct cache=64K", &opened);
  std::filesystem::remove(path);
  if (status != CALZONE_OK) return EXPECT_HAS(calzone_error_message(), "direct I/O");
  const Handle index(opened);
  Texts patterns;
  std::vector<uint64_t> counts;
  for (size_t at = 0; at < expected.text().size(); at += 3000) {
    patterns.push_back(expected.text().substr(at, 4));
    counts.push_back(scan(expected.text(), patterns.back()).size());
  }
  const auto query = [&] {
    EXPECT_EQ(counts_of(index, patterns), counts);
    expected.check(index, 8);
  };
  const std::jthread other(query);
  query();
}

TEST(many_threads_build_sequences) {
  const std::string symbols = prose(700'000);
  for (const char* options :
       {"kind=static threads=3", "kind=dynamic threads=3", "kind=ebds threads=3"}) {
    const SequenceHandle sequence = sequence_from([&](auto made) {
      return calzone_sequence_of_bytes(classic(symbols), symbols.size(), options, made);
    });
    const auto read = [&] {
      std::string piece(3000, '\0');
      EXPECT_OK(calzone_sequence_access(sequence.get(), 600'000, 603'000, classic(piece)));
      EXPECT_EQ(piece, symbols.substr(600'000, 3000));
    };
    const std::jthread other(read);
    read();
  }
}

// Once it is loaded, the index no longer needs its file.
TEST_EACH(a_busy_index_is_loaded_under_its_readers, 2) {
  const std::string text = random_text(all_bytes(), 2'200'000);
  EXPECT_OK(calzone_save(build(text, "index=sa").get(), "index"));
  const Handle index = open("index", run == 0 ? "map load_if_busy" : "load_if_busy");
  const Texts patterns(10, text.substr(1000, 100));
  const auto count = [&] {
    for (int batch = 0; batch < 500; ++batch)
      EXPECT_EQ(counts_of(index, patterns), std::vector<uint64_t>(10, 1));
  };
  std::jthread other(count);
  count();
  other.join();
  std::filesystem::resize_file("index", 0);
  EXPECT(text_of(index, 0, UINT64_MAX) == text);
}

}  // namespace
}  // namespace calzone::test
