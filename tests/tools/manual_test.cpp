// The manual against the product. tests/packaging runs its C examples, and python/tests those for
// Python and clusters.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kExamples = R"(examples() {
      cat "$CALZONE_SOURCE"/{README.md,docs/*.md,docs/*/*.md} | sed -n '/^```sh$/,/^```$/{/```/!p}'
      sed -n '/^\.EX/,/^\.EE/{/^\./!{s/\\-/-/g;p}}' "$CALZONE_SOURCE/docs/calzone.1"
    }
)";

// tests/released runs the transcript, and compares the output.
TEST(every_example_of_the_command_is_in_the_transcript) {
  EXPECT_EQ(output_of(concat(kExamples, R"sh(examples | grep '^calzone ' >script
      sed -n 's/^\$ //p' "$CALZONE_SOURCE/tests/released/transcript.txt" >pinned
      grep -vxFf pinned script || [ "$(wc -l <script)" -ge 15 ])sh")),
            "");
}

// Running them would run this suite, or the benchmark.
TEST(every_other_example_names_targets_that_exist) {
  EXPECT_HAS(
      output_of(concat(kExamples, R"(examples | grep -v '^calzone ' | sed 's/^sudo //' >script
      grep -ohP '`\Kmake [^`]+(?=`)' "$CALZONE_SOURCE"/{README.md,docs/*.md} | sort -u >>script
      make() { command make -n -C "$CALZONE_SOURCE" BUILD="$PWD/build" flags_of= libs_of= "$@"; }
      grep -v '^make ' script >&2 && exit 1; source ./script)")),
      "calzone-bench");
}

TEST(the_man_page_and_the_manual_have_every_command_and_option) {
  EXPECT_EQ(output_of(R"(sed 's/\\f.//g; s/\\-/-/g' "$CALZONE_SOURCE/docs/calzone.1" >page
      for command in $(calzone --help | sed -n '/^Subcommands/,/^$/s/^  \([a-z]\+\) .*/\1/p'); do
        grep -q "^$command [A-Z]" page && grep -q "^| .$command " "$CALZONE_SOURCE/docs/command.md" || echo "$command"
        calzone "$command" --help | grep -o -e '--[a-z][a-z-]*' >>options
      done
      sort -u options | while read -r option; do grep -qwe "$option" page || echo "$option"; done)"),
            "");
}

TEST(every_link_leads_to_a_page_of_the_manual_and_its_heading) {
  EXPECT_EQ(output_of(R"sh(cd "$CALZONE_SOURCE"
      grep -oHP '\]\(\K[^)]+' README.md docs/*.md docs/*/*.md | while IFS=':#' read -r page link part; do
        target=$(realpath -m "$(dirname "$page")/$link"); [ -n "$link" ] || target=$(realpath "$page")
        [[ -e $target && $target == "$(pwd -P)"/docs/* ]] || echo "$page: $link"
        [ -z "$part" ] || grep -qixe "$part" <(sed -n 's/[`=,:]//g; s/^#\+ //; T; s/ /-/g; p' "$target") || echo "$page: $link#$part"
      done)sh"),
            "");
}

TEST(the_settings_for_vim_lead_to_the_column_of_a_match) {
  EXPECT_EQ(
      output_of(
          R"sh(sed -n '/^```vim$/,/^```$/{/```/!p}' "$CALZONE_SOURCE/docs/source-trees.md" >settings
      mkdir linux; printf 'one\nsee jobs\n' >linux/a.c; calzone build linux -o linux.code --preset code
      vim -Nu settings -i NONE -es -c 'grep jobs' -c 'call writefile([join([@%, line("."), col(".")])], "at")' -c q >&2
      cat at)sh"),
      "linux/a.c 2 5\n");
}

TEST(no_page_has_an_example_that_the_tests_miss) {
  EXPECT_EQ(
      output_of(
          R"(cd "$CALZONE_SOURCE"; grep -rH '^```.' README.md docs | grep -v ':```sh$' | sort)"),
      "README.md:```c\nREADME.md:```python\ndocs/clusters.md:```bash\ndocs/"
      "clusters.md:```bash\ndocs/"
      "clusters.md:```python\ndocs/library.md:```c\ndocs/library.md:```cmake\ndocs/"
      "python.md:```python\ndocs/python.md:```python\ndocs/shards.md:```c\ndocs/"
      "source-trees.md:```vim\n");
}

}  // namespace
}  // namespace calzone::test
