#include "tests/support/shell.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(the_validator_judges_any_library_and_survives_its_crash) {
  write_file("text", prose(5000));
  const std::string validate = "calzone validate text --queries 100 --library ";
  EXPECT_EQ(output_of(concat(R"(source=$CALZONE_SOURCE/tests/clients/foreign.c
      cc -shared -fPIC "$source" -o c.so; c++ -shared -fPIC -x c++ "$source" -o cpp.so
      cp "$CALZONE_BUILD/lib/libcalzone_ccsa.so" ours.so; cc -shared -x c /dev/null -o empty.so
      for library in c cpp ours; do )",
                             validate, "$library.so; done")),
            "c.so: OK on 100 queries\ncpp.so: OK on 100 queries\nours.so: OK on 100 queries\n");
  for (const auto& [fault, finding] : {std::pair("position", "no match"),
                                       {"crash", "signal 6"},
                                       {"exit", "exits with status 0"},
                                       {"build", "build_index: error 7, 'out of luck'"}}) {
    const Outcome outcome = shell(concat(validate, "c.so --options ", fault));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_HAS(outcome.out, finding);
    if (const size_t at = outcome.out.find("calzone validate"); at != std::string::npos)
      EXPECT_EQ(shell(outcome.out.substr(at)).out, outcome.out);
  }
  expect_trouble(validate + "empty.so", "lacks error_index");
  expect_trouble(validate + "text", "cannot load the library");
}

TEST(the_suffix_sorter_links_alone_after_an_index_or_gives_way) {
  write_file("sort.c", R"(#include <stdio.h>
      int init_ds_ssort(int, int);
      void ds_ssort(unsigned char*, int*, int);
      int main(void) {
        unsigned char text[] = "banana";
        int sorted[6];
        ds_ssort(text, sorted, 6);
        return printf("%d %d%d%d\n", init_ds_ssort(500, 2000), sorted[0], sorted[1], sorted[5]) < 0;
      })");
  write_file("own.c", "int init_ds_ssort(int one, int other) { return one + other; }\n");
  EXPECT_EQ(output_of(R"(cp "$CALZONE_BUILD"/lib/classic/{fm_index,ds_ssort}.a .
      cc sort.c ds_ssort.a; ./a.out; cc sort.c fm_index.a; ./a.out
      c++ -x c++ sort.c -x none fm_index.a ds_ssort.a; ./a.out; cc sort.c own.c fm_index.a ds_ssort.a; ./a.out)"),
            "1 532\n1 532\n1 532\n2500 532\n");
}

}  // namespace
}  // namespace calzone::test
