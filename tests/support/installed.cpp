#include "tests/support/installed.hpp"

#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// A command that prints the page's examples in that language.
std::string example_in(std::string_view page, std::string_view language) {
  return concat("sed -n '/^```", language, R"($/,/^```$/{/```/!p}' "$CALZONE_SOURCE"/)", page);
}

}  // namespace

void expect_example_runs(std::string_view libraries, std::string_view link, std::string_view page,
                         std::string_view output) {
  EXPECT_EQ(
      output_of(concat(example_in(page, "c"), " >example.c\n", "export LD_LIBRARY_PATH=$(echo ",
                       libraries, ")\n", "export PKG_CONFIG_PATH=$LD_LIBRARY_PATH/pkgconfig\n",
                       "cc -Wall -Werror example.c ", link, "; ./a.out | sort")),
      output);
}

void expect_cmake_example_runs(std::string_view prefix, std::string_view edit) {
  EXPECT_EQ(output_of(concat("mkdir -p project; ", example_in("README.md", "c"),
                             " >project/example.c\n", example_in("docs/library.md", "cmake"),
                             " | sed '", edit, "' >project/CMakeLists.txt\n",
                             "cmake -S project -B project -DCMAKE_PREFIX_PATH=", prefix, " >&2\n",
                             "cmake --build project >&2; project/example | sort")),
            "0\n7\n");
}

void expect_command_runs(std::string_view programs) {
  EXPECT_EQ(output_of(concat("printf banana | ", programs, "/calzone build - -o index; ", programs,
                             "/calzone count index ana")),
            "2\n");
}

void make_origin() {
  output_of(
      R"(git init -q --bare origin; own() { git --git-dir=origin --work-tree="$CALZONE_SOURCE" "$@"; }
      own add -A; own -c user.name=test -c user.email=test@localhost commit -qm all)");
}

}  // namespace calzone::test
