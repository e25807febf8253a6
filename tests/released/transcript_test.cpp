// transcript.txt has commands, each after "$ ", with the output and the exit status that a release
// gave. Commands may be added to it, and a JSON object may gain keys. Nothing else may change.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(released_commands_print_what_they_did) {
  EXPECT_EQ(output_of(R"sh(transcript=$CALZONE_SOURCE/tests/released/transcript.txt
      mkdir work; cd work
      while IFS= read -r line; do
        printf '$ %s\n' "$line"
        (eval "$line") </dev/null 2>/dev/null || echo "status $?"
      done < <(sed -n 's/^\$ //p' "$transcript") >../printed
      diff -a -U2 "$transcript" ../printed || :)sh"),
            "");
}

}  // namespace
}  // namespace calzone::test
