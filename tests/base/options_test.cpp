#include "src/base/options.hpp"

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

constexpr OptionSpec kSpecs[] = {number_option("rate", 1, 9), flag_option("fast"),
                                 choice_option("kind", "ab|cd"), text_option("path")};

TEST(any_run_of_separators_splits) {
  for (const char* text :
       {"rate=3 fast", ";; rate = 3,fast;", "rate 3\tfast=1", "rate=1 fast rate==3"}) {
    const Options options(text, kSpecs);
    EXPECT(options.number("rate", 0) == 3 && options.flag("fast") && options.unknown().empty());
  }
  for (const char* text : {"fast=0", "fast=no", "fast=false", "fast = off"})
    EXPECT(!Options(text, kSpecs).flag("fast"));
  for (const char* text : {"fast=yes", "fast=", "fast=rate=3"})
    EXPECT(Options(text, kSpecs).flag("fast"));
  EXPECT_EQ(Options("", kSpecs).number("rate", 7), 7);
  EXPECT_EQ(join(Options("slow=rate fast 4", kSpecs).unknown(), " "), "slow 4");
}

TEST(quotes_keep_separators) {
  EXPECT_EQ(Options(R"(path="a b=\"c\\" fast)", kSpecs).text("path"), R"(a b="c\)");
  EXPECT_THROWS("no closing quote", Options(R"(path="a\)", kSpecs));
}

TEST(a_bad_value_names_the_option_and_what_it_takes) {
  EXPECT_THROWS("`rate` takes a whole number from 1 to 9, not '10'", Options("rate=10", kSpecs));
  EXPECT_THROWS("not '-1'", Options("rate=-1", kSpecs));
  EXPECT_THROWS("but none was given", Options("rate=", kSpecs));
  EXPECT_THROWS("`kind` takes ab|cd, not 'b'", Options("kind=b", kSpecs));
  EXPECT_THROWS("not 'ab|cd'", Options("kind=ab|cd", kSpecs));
  EXPECT_THROWS("`fast` takes", Options("fast=2", kSpecs));
  EXPECT_THROWS("`fast` takes", Options("fast=never", kSpecs));
  EXPECT_THROWS("unknown option '0'; it takes: rate, fast",
                Options::all_known("fast 0", kSpecs, "it"));
}

}  // namespace
}  // namespace calzone::test
