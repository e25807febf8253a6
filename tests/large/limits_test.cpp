// Endless input is refused at its limit of 1 GiB.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(endless_input_is_refused) {
  constexpr const char* kScripts[] = {
      "bases | calzone count index --patterns -",
      "(echo '>read'; yes $(printf 'A%.0s' {1..4000})) | calzone count index --reads -",
      "(echo @read; bases) | calzone count index --reads -",
      "bases | calzone spans index --min-length 9 --whole --query-file -",
      R"((echo -n '{"text":"'; bases) | calzone build --jsonl - -o out)",
      "bases | calzone build --files-from - -o out"};
  output_of("echo ACGT | calzone build - -o index");
  for (const char* script : kScripts)
    expect_quick_refusal(concat(R"(bases() { tr '\0' A </dev/zero; }; )", script), "longer than 1G",
                         4096);
}

}  // namespace
}  // namespace calzone::test
