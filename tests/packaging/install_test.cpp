#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kMake =
    R"sh(make -s -C "$CALZONE_SOURCE" BUILD="$(realpath --relative-base="$CALZONE_SOURCE" "$CALZONE_BUILD")" )sh";

TEST(the_readme_example_builds_against_an_installed_copy) {
  output_of(concat(kMake, R"(install PREFIX="$PWD/prefix"
      sed -n '/^```c$/,/^```$/{/```/!p}' "$CALZONE_SOURCE/README.md" >example.c)"));
  for (const char* link :
       {"$(pkg-config --cflags --libs calzone)", "$(pkg-config --cflags --libs calzone_sa)",
        "$(pkg-config --static --cflags --libs calzone | sed s/-lcalzone/-l:libcalzone.a/)",
        "-Iprefix/include/calzone prefix/lib/calzone/SSA.a"}) {
    EXPECT_EQ(
        output_of(concat("export PKG_CONFIG_PATH=prefix/lib/pkgconfig LD_LIBRARY_PATH=prefix/lib\n"
                         "cc -Wall -Werror example.c ",
                         link, "; ./a.out | sort")),
        "0\n7\n");
  }
  EXPECT_HAS(output_of("prefix/bin/calzone --version"), CALZONE_VERSION);
}

TEST(destdir_stages_and_uninstall_removes) {
  const std::string where = R"( DESTDIR="$PWD/my stage" PREFIX=/opt/calzone)";
  output_of(concat(kMake, "install", where));
  EXPECT_HAS(read_file("my stage/opt/calzone/lib/pkgconfig/calzone_ssa.pc"),
             "libdir=/opt/calzone/lib\n");
  EXPECT_HAS(read_file("my stage/opt/calzone/lib/calzone/SSA.a"),
             "\"/opt/calzone/lib/libcalzone_ssa.a\"");
  EXPECT_EQ(output_of(concat(kMake, "uninstall", where, "; find 'my stage' ! -type d")), "");
}

// It is given our objects. If it lacked a header they would be compiled again, and fail; if it
// lacked a source, the link would.
TEST(the_tarball_builds) {
  EXPECT_EQ(output_of(concat(kMake, R"(dist; tar -xf "$CALZONE_BUILD"/calzone-*.tar.gz; cd calzone-*
      mkdir -p build/obj; cp -r "$CALZONE_BUILD"/obj/{src,indexes,tools} build/obj
      make >log; make -q
      printf banana | build/bin/calzone build - -o index; build/bin/calzone count index ana)")),
            "2\n");
}

}  // namespace
}  // namespace calzone::test
