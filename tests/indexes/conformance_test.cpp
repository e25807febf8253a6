// Every mode of every backend against a plain scan.
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "src/base/bits.hpp"
#include "src/base/cpu.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

using namespace std::string_literals;

// Built at each processor level. All levels must write the same file, which is then loaded and
// mapped.
void check_every_way(const Expected& expected, const std::string& options, std::string_view name) {
  std::string first_file;
  Handle built;
  for (const std::string_view level : cpu_level_names()) {
    note(concat(options, ", ", name, ", ", level));
    setenv("CALZONE_CPU", std::string(level).c_str(), 1);
    built = build(expected.text(), options);
    expected.check(built);
    EXPECT_OK(calzone_save(built.get(), "index"));
    if (first_file.empty()) first_file = read_file("index");
    EXPECT(read_file("index") == first_file);
    if (is_sampling())
      break;  // the levels share their source, and the other tests run at the highest
  }
  EXPECT_OK(calzone_verify("index"));
  for (const char* how : {"", "map", kGuardedWays[0], kGuardedWays[1]}) {
    if (skips_case()) continue;
    const Handle opened = open("index", how);
    EXPECT_EQ(calzone_size(opened.get()), calzone_size(built.get()));
    EXPECT_EQ(std::string(calzone_options(opened.get())), calzone_options(built.get()));
    expected.check(opened, 40);
  }
}

TEST_EACH(hard_texts, modes().size()) {
  const std::pair<const char*, std::string> texts[] = {
      {"empty", ""},
      {"one byte", "x"},
      {"one zero", "\0"s},
      {"ab", "ab"},
      {"one letter", repeated("a", 3000)},
      {"zeros", repeated("\0"s, 1000)},
      {"two letters", random_text("ab", 5000)},
      {"periodic", repeated("abc", 4000)},
      {"period of the sample rate", repeated(prose(64), 20'000)},
      {"Fibonacci word", fibonacci_word(6765)},
      {"zeros at the ends and within", "\0\0ab\0\0\0ba\0ab\0\0"s},
      {"each byte once", all_bytes()},
      {"all bytes", random_text(all_bytes(), 20'000)},
      {"0 and 255", random_text("\0\xFF"s, 3000)},
      {"four letters", random_text("ACGT", 9000)},
      {"eight letters", random_text("abcdefgh", 9000)},
      {"genome", genome(60'000)},
      {"prose", prose(60'000)},
      {"versions", versions(500, 80)},
  };
  for (const auto& [name, text] : texts) {
    if (text.size() <= 256 || !skips_case())
      check_every_way(Expected(text, 30), modes()[run], name);
  }
}

TEST_EACH(a_symbol_in_a_million, modes().size()) {
  if (skips_case()) return;
  std::string text = random_text("ACGT", 1'000'000);
  text[654'321] = 'N';
  Expected expected(text, 30);
  expected.add(text.substr(620'000, 65'536));
  expected.add(text.substr(0, 65'535) + "N");
  check_every_way(expected, modes()[run], "one N");
}

// Runs longer than any block, and a BWT longer than one stretch of parallel work.
TEST_EACH(very_long_runs, modes().size()) {
  if (skips_case()) return;
  const std::string text =
      repeated("a", 1'200'000) + prose(3000) + repeated("bc", 140'000) + versions(300, 600);
  Expected expected(text, 0);
  for (const char* pattern : {"ab", "cb", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"})
    expected.add(pattern);
  for (size_t from_end = 20; from_end < 3000; from_end += 77)
    expected.add(text.substr(text.size() - from_end, 9));
  expected.check(build(text, modes()[run]), 700);
}

TEST_EACH(very_long_codes, modes().size()) {
  if (skips_case()) return;
  check_every_way(Expected(fibonacci_frequencies(26), 20), modes()[run], "Fibonacci frequencies");
}

// The text has the exact length, and its BWT one row more.
void check_length(const std::string& options, const std::string& source, size_t length) {
  if (skips_case()) return;
  note(concat(options, ", length ", length));
  const std::string text = source.substr(0, length);
  const Handle index = build(text, options);
  EXPECT_EQ(text_of(index, 0, length), text);
  for (const size_t size : {1, 3, 9}) {
    const std::string pattern = source.substr(length - std::min(length, size), size);
    EXPECT_EQ(count_of(index, pattern), scan(text, pattern).size());
    if (size > 1) EXPECT_EQ(positions_of(index, pattern), scan(text, pattern));
  }
}

TEST_EACH(every_short_length, modes().size()) {
  for (const std::string& source : {random_text("ACGT", 700), prose(700)}) {
    for (size_t length = 0; length <= 680; ++length) check_length(modes()[run], source, length);
  }
}

TEST_EACH(lengths_at_boundaries, modes().size()) {
  const std::string source = random_text("ACGT", 300'000);
  for (const size_t boundary :
       {896, 1024, 1792, 2048, 4096, 8192, 16384, 28672, 32768, 57344, 65536, 131072, 262144}) {
    for (size_t length = boundary - 2; length <= boundary + 1; ++length)
      check_length(modes()[run], source, length);
  }
}

TEST_EACH(sample_rates, modes().size()) {
  const Expected expected(prose(2500), 10);
  for (const uint64_t rate :
       {1UL, 2UL, 3UL, 64UL, 257UL, 1000UL, 2499UL, 2500UL, 2501UL, UINT64_MAX}) {
    if (skips_case()) continue;
    const std::string options = concat(modes()[run], " samplerate=", rate);
    note(options);
    EXPECT_OK(calzone_save(build(expected.text(), options).get(), "index"));
    expected.check(open("index"), rate > 64 ? 10 : 300);
  }
}

TEST_EACH(an_index_that_only_counts, modes().size()) {
  const std::string text = prose(5000);
  EXPECT_OK(calzone_save(build(text, modes()[run] + " samplerate=0").get(), "index"));
  const Handle index = open("index");
  EXPECT_EQ(count_of(index, "e"), scan(text, "e").size());
  ulong* numbers = nullptr;
  uchar* bytes = nullptr;
  ulong size = 0;
  const int refused = CALZONE_ERROR_UNSUPPORTED;
  // Samples at runs are asked for by name, and leave the rate to extract alone.
  if (modes()[run].ends_with("sampling=runs")) {
    EXPECT_EQ(positions_of(index, "e"), scan(text, "e"));
  } else {
    EXPECT_FAILS(locate(index.get(), classic("e"), 1, &numbers, &size), refused, "only counts");
  }
  EXPECT_FAILS(extract(index.get(), 0, 5, &bytes, &size), refused, "samplerate=0");
  EXPECT_FAILS(display(index.get(), classic("e"), 1, 2, &size, &bytes, &numbers), refused,
               "display");
}

TEST_EACH(all_of_a_frequent_pattern, modes().size()) {
  struct Received {
    std::vector<uint64_t> positions;
    size_t pieces = 0;
    bool stop = false;
  };
  const auto receive = [](void* context, const uint64_t* positions, size_t number) {
    auto& received = *static_cast<Received*>(context);
    received.positions.insert(received.positions.end(), positions, positions + number);
    ++received.pieces;
    return received.stop ? 1 : 0;
  };
  const std::string text = random_text("ab", 50'000);
  const Handle index = build(text, modes()[run]);
  EXPECT_EQ(positions_of(index, "ab"), scan(text, "ab"));

  Received all;
  EXPECT_OK(calzone_locate_each(index.get(), classic("ab"), 2, receive, &all));
  std::sort(all.positions.begin(), all.positions.end());
  EXPECT_EQ(all.positions, scan(text, "ab"));
  EXPECT(all.pieces > 1);

  Received first{.stop = true};
  EXPECT_OK(calzone_locate_each(index.get(), classic("ab"), 2, receive, &first));
  EXPECT_EQ(first.pieces, 1);
}

// Read-only bytes with an unreadable page right after them, or right before.
class Fenced {
 public:
  Fenced(std::string_view bytes, bool at_end) : size_(round_up(bytes.size(), page_) + 2 * page_) {
    block_ =
        static_cast<char*>(mmap(nullptr, size_, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    char* const start = at_end ? block_ + size_ - page_ - bytes.size() : block_ + page_;
    view_ = {start, bytes.copy(start, bytes.size())};
    EXPECT_EQ(mprotect(block_, size_, PROT_NONE), 0);
    EXPECT_EQ(mprotect(block_ + page_, size_ - 2 * page_, PROT_READ), 0);
  }
  Fenced(const Fenced&) = delete;
  Fenced& operator=(const Fenced&) = delete;
  ~Fenced() { munmap(block_, size_); }

  std::string_view view() const { return view_; }

 private:
  size_t page_ = getpagesize();
  size_t size_;
  char* block_;
  std::string_view view_;
};

TEST_EACH(the_callers_bytes_are_only_read_and_only_within_bounds, modes().size()) {
  const std::string text = prose(30'001);
  for (const bool at_end : {true, false}) {
    const Handle index = build(Fenced(text, at_end).view(), modes()[run]);
    for (size_t size = 1; size <= 20; ++size) {
      const Fenced pattern(text.substr(text.size() - size), at_end);
      const uint8_t* const start = classic(pattern.view());
      uint64_t found = 0;
      EXPECT_OK(calzone_count_batch(index.get(), &start, &size, 1, &found));
      EXPECT_EQ(found, scan(text, pattern.view()).size());
      EXPECT_EQ(positions_of(index, pattern.view()), scan(text, pattern.view()));
    }
  }
}

TEST_EACH(parts_add_up, modes().size()) {
  const Handle index = build(prose(20'000), modes()[run]);
  uint64_t total = 0;
  uint64_t size = 0;
  for (size_t which = 0; calzone_part(index.get(), which, &size) != nullptr; ++which) total += size;
  ulong whole = 0;
  ulong counting = 0;
  ulong locating = 0;
  EXPECT_OK(index_size(index.get(), &whole));
  EXPECT_OK(index_size_count(index.get(), &counting));
  EXPECT_OK(index_size_locate(index.get(), &locating));
  EXPECT_EQ(total, whole);
  EXPECT(0 < counting && counting <= locating && locating <= whole);
}

TEST_EACH(reported_options_build_the_same_index, modes().size()) {
  const std::string text = prose(20'000);
  const Handle first = build(text, modes()[run] + " samplerate=17");
  EXPECT_OK(calzone_save(first.get(), "first"));
  EXPECT_OK(calzone_save(build(text, calzone_options(first.get())).get(), "second"));
  EXPECT(read_file("first") == read_file("second"));
}

// Batches, frequent patterns and long pieces take their steps in many lanes, by code of their own.
TEST_EACH(many_lanes_agree_with_a_scan, modes().size()) {
  const std::string text = genome(30'000) + prose(40'000) + versions(300, 60) + all_bytes();
  for (const std::string& own : {text, genome(70'000)}) {
    EXPECT_OK(calzone_save(build(own, modes()[run]).get(), "index"));
    Random random(run);
    Texts patterns(700);
    std::vector<uint64_t> counts;
    for (std::string& pattern : patterns) {
      pattern = own.substr(random.below(own.size()), 1 + random.below(14));
      if (random.below(3) == 0)
        pattern[random.below(pattern.size())] = text[random.below(text.size())];
      counts.push_back(scan(own, pattern).size());
    }
    for (const std::string_view level : cpu_level_names()) {
      note(concat(modes()[run], ", ", level));
      setenv("CALZONE_CPU", std::string(level).c_str(), 1);
      const Handle index = open("index");
      EXPECT_EQ(counts_of(index, patterns), counts);
      EXPECT_EQ(positions_of(index, "GAT"), scan(own, "GAT"));
      EXPECT_EQ(text_of(index, 20'000, 56'000), own.substr(20'000, 36'001));
    }
  }
}

// 128 KiB is the default of musl. Sanitizers enlarge every frame.
TEST_EACH(many_lanes_fit_in_a_small_stack, modes().size()) {
  const std::string text = prose(5000);
  const Handle index = build(text, modes()[run]);
  std::function<void()> query = [&] {
    EXPECT_EQ(counts_of(index, Texts(100, "the")), std::vector(100, scan(text, "the").size()));
    EXPECT_EQ(positions_of(index, "e"), scan(text, "e"));
    EXPECT_EQ(text_of(index, 0, text.size() - 1), text);
  };
  const auto call = [](void* function) -> void* {
    (*static_cast<std::function<void()>*>(function))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  EXPECT_EQ(pthread_attr_setstacksize(&attributes, is_sanitized() ? kMiB : 128 * 1024), 0);
  pthread_t thread{};
  EXPECT_EQ(pthread_create(&thread, &attributes, call, &query), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

}  // namespace
}  // namespace calzone::test
