// The options and functions that only some of the original libraries had.
#include <ds_ssort.h>

#include <algorithm>
#include <numeric>

#include "tests/support/faults.hpp"
#include "tests/support/indexes.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

Handle build_as_client(std::string_view text, std::string options) {
  return tools::make_handle<void*>(
      [&](void** index) { return build_index(classic(text), text.size(), options.data(), index); });
}

TEST_EACH(a_sweep_over_a_space_option_gives_a_curve, 7) {
  const std::vector<std::vector<std::string>> sweeps = {
      {"index=lz 1", "index=lz 4", "index=lz 15"},
      {"index=csa -D 4", "index=csa -D 16", "index=csa -D 256"},
      {"index=csa -D 4 -D2 4", "index=csa -D 4 -D2 16", "index=csa -D 4 -D2 256"},
      {"index=csa -L 3", "index=csa -L 5", "index=csa -L 9"},
      {"index=lcsa cutoff=0", "index=lcsa cutoff=1", "index=lcsa cutoff=50"},
      {"index=lcsa max_phrase=2", "index=lcsa max_phrase=4 SA_treap",
       "index=lcsa max_phrase=256 SA_psi verbose"},
      {"index=ccsa samplerate=4", "index=ccsa samplerate=16", "index=ccsa samplerate=256"}};
  const Expected expected(versions(3000, 10) + prose(40'000), 10);
  uint64_t size = UINT64_MAX;
  for (const std::string& options : sweeps[run]) {
    const Handle index = build_as_client(expected.text(), options);
    if (!skips_case()) expected.check(index);
    note(options);
    EXPECT(calzone_size(index.get()) < std::exchange(size, calzone_size(index.get())));
  }
}

TEST(the_options_of_the_lcsa_shape_the_index_and_are_saved) {
  const Expected expected(versions(3000, 10) + prose(20'000), 10);
  for (const auto& [given, shown] : {std::pair("SA_treap", " pairing=exact"),
                                     {"cutoff=7", " dictionary=7"},
                                     {"gamma=3 delta=0.05", " gamma=3 delta=0.050"},
                                     {"gamma=64 delta=.95", " gamma=64 delta=0.950"},
                                     {"max_phrase=10", " max_phrase=10"}}) {
    const Handle index = build_as_client(expected.text(), concat("index=lcsa effort=0 ", given));
    EXPECT_OK(calzone_save(index.get(), "index"));
    expected.check(open("index"));
    EXPECT_HAS(calzone_options(open("index").get()), shown);
    EXPECT(image_of(build(expected.text(), calzone_options(index.get()))) == image_of(index));
    const auto grammar_size = [](const Handle& one) {
      return std::pair(part_size(one, "positions.sequence.bits"),
                       part_size(one, "positions.rules.leaves.bits"));
    };
    note(given);
    EXPECT(grammar_size(index) != grammar_size(build(expected.text(), "index=lcsa effort=0")));
  }
  EXPECT_THROWS("delta takes a fraction", build_as_client("text", "index=lcsa delta=1"));
  EXPECT_THROWS("cannot be used together", build_as_client("text", "index=lcsa SA_treap SA_psi"));
}

TEST(the_value_of_an_unknown_option_is_no_bare_number) {
  EXPECT_EQ(std::string(calzone_options(build_as_client("text", "index=lz -D 8").get())),
            "index=lz samplerate=64");
}

TEST(filename_saves_a_csa_and_an_lcsa) {
  for (const char* backend : {"csa", "lcsa"})
    EXPECT_EQ(
        count_of(build_as_client("banana", concat("index=", backend, " filename=", backend)), "an"),
        2);
  EXPECT_EQ(files_in(), "csa.csa lcsa.lcsa");
  EXPECT_EQ(count_of(tools::make_handle<void*>(
                         [](void** index) { return load_index(classic_name("csa"), index); }),
                     "na"),
            2);
}

TEST(ds_ssort_sorts_even_if_memory_fails) {
  EXPECT(init_ds_ssort(500, 2000) > 0);
  for (const std::string& text :
       {std::string(), std::string("a"), fibonacci_word(3000), random_text(all_bytes(), 5000)}) {
    std::vector<int> expected(text.size());
    std::iota(expected.begin(), expected.end(), 0);
    std::ranges::sort(expected, {}, [&](int at) { return std::string_view(text).substr(at); });
    for (const int64_t failing : {-1, 0}) {
      std::vector<int> sorted(text.size());
      faults.allocation.arm(failing);
      ds_ssort(classic(text), sorted.data(), static_cast<int>(text.size()));
      faults.allocation.fired();
      EXPECT_EQ(sorted, expected);
    }
  }
}

}  // namespace
}  // namespace calzone::test
