// Every backend with a damaged file, and with memory that runs out.
#include <unistd.h>

#include <array>
#include <cstring>

#include "src/file/index_file.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/fault_sweeps.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

int open_status(const char* options) {
  calzone_index* index = nullptr;
  const int status = calzone_open("damaged", options, &index);
  EXPECT((index == nullptr) == (status != CALZONE_OK));
  calzone_close(index);
  return status;
}

std::string saved(std::string_view text, const std::string& options) {
  EXPECT_OK(calzone_save(build(text, options).get(), "sound"));
  return read_file("sound");
}

// Gives the first status that is not success.
int put_each_query(calzone_index* index, std::string_view pattern) {
  std::array<uint64_t, 100> positions{};
  std::array<uint8_t, 300> bytes{};
  const uint8_t* const start = classic(pattern);
  const size_t length = pattern.size();
  ulong number = 0;
  ulong* numbers = nullptr;
  uchar* snippets = nullptr;
  int status = calzone_count(index, start, length, &number);
  if (status == 0) status = calzone_count_batch(index, &start, &length, 1, &number);
  if (status == 0)
    status = calzone_locate(index, start, length, positions.data(), positions.size(), &number);
  if (status == 0) status = calzone_extract(index, 100, 100 + bytes.size(), bytes.data());
  if (status == 0)
    status = display(index, classic(pattern), length, 5, &number, &snippets, &numbers);
  EXPECT(status == 0 || (snippets == nullptr && numbers == nullptr));
  std::free(snippets);
  std::free(numbers);
  return status;
}

TEST_EACH(a_file_cut_at_any_length_is_refused, modes().size()) {
  const std::string file = saved(genome(300), modes()[run]);
  write_file("damaged", file);
  for (size_t length = file.size(); length-- > 0;) {
    if (skips_case()) continue;
    note(concat(modes()[run], ", length ", length));
    EXPECT_EQ(truncate("damaged", static_cast<off_t>(length)), 0);
    const int wanted = length == 0 ? CALZONE_ERROR_NOT_AN_INDEX : CALZONE_ERROR_DAMAGED;
    EXPECT_EQ(open_status(""), wanted);
    EXPECT_EQ(open_status("map"), wanted);
  }
  write_file("damaged", file + "x");
  EXPECT_FAILS(open_status("map"), CALZONE_ERROR_DAMAGED, "has grown");
}

// Changes one byte of the file "damaged" for the time of a call.
template <class Call>
void with_changed_byte(const std::string& file, size_t at, uint8_t flip, Call call) {
  const auto put = [&](char byte) {
    FILE* const out = std::fopen("damaged", "r+b");
    EXPECT(out != nullptr && std::fseek(out, static_cast<long>(at), SEEK_SET) == 0);
    EXPECT(std::fputc(byte, out) != EOF && std::fclose(out) == 0);
  };
  put(static_cast<char>(file[at] ^ flip));
  call();
  put(file[at]);
}

TEST_EACH(any_changed_byte_is_found, modes().size()) {
  const std::string file = saved(genome(300), modes()[run]);
  write_file("damaged", file);
  for (size_t at = 0; at < file.size(); ++at) {
    if (skips_case()) continue;
    note(concat(modes()[run], ", byte ", at));
    with_changed_byte(file, at, static_cast<uint8_t>(1 << at % 8), [] {
      EXPECT(calzone_verify("damaged") != CALZONE_OK);
      EXPECT_HAS(calzone_error_message(), "'damaged'");
    });
  }
  with_changed_byte(file, std::min(calzone_size(open("sound").get()), file.size()) - 130, 1,
                    [] { EXPECT_EQ(open_status(""), CALZONE_ERROR_DAMAGED); });
}

TEST_EACH(a_damaged_mapped_file_never_crashes_or_hangs, modes().size()) {
  for (const std::string& text : {genome(6000), prose(6000)}) {
    query_damaged_copies(build(text, modes()[run] + " samplerate=16"),
                         [&](calzone_index* index, Random& random) {
                           const size_t length = random.below(2) == 0 ? 3 : 30;
                           return put_each_query(index, text.substr(random.below(5000), length));
                         });
  }
}

// Rewrites the file "damaged" with sound checksums.
void forge(const Handle& sound, const std::function<void(Container&)>& change) {
  EXPECT_OK(calzone_save(sound.get(), "sound"));
  Container container = IndexFile("sound").load();
  change(container);
  std::string file;
  write_container(container, [&](Bytes some) { file += chars_of(some); });
  write_file("damaged", file);
}

TEST_EACH(a_walk_fails_once_it_is_longer_than_the_sample_rate, 2) {
  forge(build(genome(3000), "samplerate=16"), [](Container& container) {
    std::ranges::find(container.fields, "sample_rate", &Field::name)->number = 8;
  });
  std::array<uint64_t, 200> positions{};
  size_t written = 0;
  EXPECT_FAILS(calzone_locate(open("damaged").get(), classic("A"), 1, positions.data(),
                              run == 0 ? 10 : positions.size(), &written),
               CALZONE_ERROR_DAMAGED, "damaged");
}

// A walk that only the text's length bounds would run for hours here.
TEST_EACH(no_walk_is_as_long_as_a_false_text_length, modes().size()) {
  finish_within(10);
  constexpr uint64_t kClaimed = uint64_t{1} << 39;
  const std::string text = genome(3000);
  forge(build(text, modes()[run]), [](Container& container) { container.text_length = kClaimed; });
  if (open_status("") == CALZONE_ERROR_DAMAGED) return;
  const Handle index = open("damaged");
  std::array<uint8_t, 70> bytes{};
  for (const uint64_t from : {text.size(), kClaimed / 2, kClaimed - bytes.size()}) {
    const int status = calzone_extract(index.get(), from, from + bytes.size(), bytes.data());
    EXPECT(status == CALZONE_ERROR_DAMAGED || (status == CALZONE_OK && modes()[run] != "index=lz"));
  }
  const int status = put_each_query(index.get(), text.substr(2990));
  EXPECT(status == CALZONE_OK || status == CALZONE_ERROR_DAMAGED);
}

TEST_EACH(allocation_fails_at_each_point, modes().size()) {
  const std::string text = genome(2000);
  const std::string options = modes()[run] + " free_text";
  const Expected expected(text, 5);
  const std::string pattern = text.substr(700, 4);
  const Handle index = build(text, modes()[run]);
  const auto then_close = [](int status, calzone_index*& made) {
    EXPECT((made == nullptr) == (status != CALZONE_OK));
    calzone_close(made);
    return status;
  };
  calzone_index* made = nullptr;
  fail_each_allocation([&] {
    auto* const copy = reinterpret_cast<uint8_t*>(strdup(text.c_str()));
    void* built = nullptr;
    const int status = build_index(copy, text.size(), classic_name(options.c_str()), &built);
    return then_close(status, made = static_cast<calzone_index*>(built));
  });
  fail_each_allocation([&] { return calzone_save(index.get(), "index"); });
  EXPECT_EQ(files_in(), "index");
  for (const char* how : {"", "map", "memory=1"}) {
    fail_each_allocation([&] { return then_close(calzone_open("index", how, &made), made); });
  }
  fail_each_allocation([&] { return put_each_query(index.get(), pattern); });
  expected.check(index);
}

// Gives the first status that is not success.
int put_each_search(calzone_index* index) {
  const auto ignore = [](void*, const auto*) { return 0; };
  uint64_t number = 0;
  uint64_t count = 0;
  size_t written = 0;
  calzone_cursor* cursor = nullptr;
  int status =
      calzone_grep(index, classic("GAT+ACA|^A{9}"), 13, "numbers matches", ignore, nullptr);
  if (status == 0)
    status = calzone_locate_regex(index, classic("CATTAG[AC]"), 10, "all", ignore, nullptr);
  if (status == 0)
    status = calzone_locate_approximate(index, classic("GATTACAGATTACA"), 14, "edits=1", ignore,
                                        nullptr);
  if (status == 0)
    status = calzone_count_documents(index, classic("GATTA"), 5, &number, &count, 1, &written);
  if (status == 0) status = calzone_cursor_open(index, &cursor);
  if (status == 0)
    status = calzone_cursor_extend(cursor, CALZONE_RIGHT, classic("GATTACA"), 7, &written);
  calzone_cursor_close(cursor);
  return status;
}

TEST_EACH(searches_survive_damage_and_failed_allocations, 4) {
  const std::string store = concat("store=", std::array{"none", "zstd", "ebds", "packed"}[run]);
  const Handle sound = build_documents(
      {repeated(genome(61) + "GATTACA\n", 400), "", random_text("ACGTACGTACGT\n", 6000)},
      "bidirectional samplerate=8 " + store);
  fail_each_allocation([&] {
    calzone_index* index = nullptr;
    const int status =
        calzone_build(classic("GATTACA"), 7, store.c_str(), nullptr, nullptr, &index);
    calzone_close(index);
    return status;
  });
  fail_each_allocation([&] { return put_each_search(sound.get()); });
  query_damaged_copies(sound, [](calzone_index* index, Random&) { return put_each_search(index); });
}

// Gives the first status that is not success.
int climb_the_tree(calzone_index* index, uint64_t position) {
  calzone_node node{};
  calzone_node other{};
  uint64_t number = 0;
  int status = calzone_inverse_suffix_array(index, position, &node.from);
  node.to = node.from + 1;
  for (int step = 0; step < 6 && status == 0 && node.from < node.to; ++step) {
    status = calzone_node_depth(index, node, &number);
    if (status == 0) status = calzone_node_first_child(index, node, &other);
    if (status == 0) status = calzone_node_next_sibling(index, node, &other);
    if (status == 0) status = calzone_node_child(index, node, 'e', &other);
    if (status == 0)
      status = calzone_node_common_ancestor(index, node, {position, position + 1}, &other);
    if (status == 0)
      status = (step % 2 == 0 ? calzone_node_parent : calzone_node_suffix_link)(index, node, &node);
  }
  const auto ignore = [](void*, const calzone_repeat*) { return 0; };
  return status == 0 ? calzone_find_repeats(index, 280, ignore, nullptr) : status;
}

TEST(the_suffix_tree_survives_damage_and_failed_allocations) {
  const std::string text = prose(300) + prose(2000);
  fail_each_allocation([&] {
    calzone_index* index = nullptr;
    const int status = calzone_build(classic(text), text.size(), "lcp", nullptr, nullptr, &index);
    return status == 0 ? climb_the_tree(Handle(index).get(), 5) : status;
  });
  query_damaged_copies(build(text, "lcp samplerate=8"), [&](calzone_index* index, Random& random) {
    return climb_the_tree(index, random.below(text.size()));
  });
}

TEST_EACH(a_build_can_be_cancelled_at_each_report, modes().size()) {
  const std::string text = prose(3000);
  const auto count_down = [](void* left, const char* stage, uint64_t done, uint64_t total) {
    EXPECT(*stage != '\0' && done <= total);
    return --*static_cast<int*>(left) < 0 ? 1 : 0;
  };
  for (int reports = 0;; ++reports) {
    int left = reports;
    calzone_index* index = nullptr;
    const int status =
        calzone_build(classic(text), text.size(), modes()[run].c_str(), count_down, &left, &index);
    const Handle owned(index);
    if (left >= 0) {
      EXPECT(status == CALZONE_OK && reports > 2);
      return;
    }
    EXPECT_FAILS(status, CALZONE_ERROR_CANCELLED, "cancelled");
    EXPECT(index == nullptr && left == -1);
  }
}

}  // namespace
}  // namespace calzone::test
