// Input past a stated limit is refused within little time and memory. tests/large has the limits
// of 1 GiB.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(input_past_a_limit_is_refused_quickly) {
  constexpr std::pair<const char*, const char*> kCases[] = {
      {"truncate -s 1025G huge; calzone build huge -o out", "'huge' is longer than the limit"},
      {"calzone stats huge", "'huge' is longer than the limit"},
      {R"((echo -n '>'; yes | tr -d '\n') | calzone build --fasta - -o out)",
       "header of more than"},
      {"calzone join $(yes index | sed 32769q) -o out", "at most 32768 shards"},
      {R"sh(calzone grep index "$(printf 'a.%.0s' {0..8192})")sh", "longer than 16384"},
      {R"sh(calzone grep index "$(printf '(%.0s' {0..100})")sh", "more than 100 deep"},
      {"calzone grep index 'a{32768}'", "more than 32767"},
      {"calzone grep index '((a{999}){999}){999}'", "too large"},
      {"yes abcdefghijklmnopqrstuvwxyz | calzone grep index -F -f -", "longer than"},
      {"calzone locate index ACGTACGTAA --mismatches 7", "from 0 to 6"},
      {"calzone locate index ACGTACGTAA --edits 4", "from 0 to 3"},
      {"calzone locate index ACGTACGTAA --pam $(printf 'N%.0s' {0..64})", "up to 64"},
      {"calzone count index A --threads 1025", "from 0 to 1024"},
      {"calzone validate text --queries 10000001", "10000000"},
      {"genpatterns text 2 2147483648 out", "2147483647"}};
  output_of("echo ACGTACGTTTGACCA >text; calzone build text -o index");
  for (const auto& [script, cause] : kCases) expect_quick_refusal(script, cause, 512);
  EXPECT_EQ(files_in(), "huge index text");
}

}  // namespace
}  // namespace calzone::test
