#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kMake =
    R"sh(make -s -C "$CALZONE_SOURCE" BUILD="$(realpath --relative-base="$CALZONE_SOURCE" "$CALZONE_BUILD")" )sh";
constexpr const char* kWithPkgConfig = "$(pkg-config --cflags --libs calzone)";

void expect_example_runs(std::string_view libraries, std::string_view link,
                         std::string_view page = "README.md") {
  EXPECT_EQ(output_of(concat(R"(sed -n '/^```c$/,/^```$/{/```/!p}' "$CALZONE_SOURCE"/)", page,
                             R"( >example.c
                   export LD_LIBRARY_PATH=$(echo )",
                             libraries, R"()
                   export PKG_CONFIG_PATH=$LD_LIBRARY_PATH/pkgconfig
                   cc -Wall -Werror example.c )",
                             link, "; ./a.out | sort")),
            "0\n7\n");
}

TEST(the_manual_examples_build_against_an_installed_copy) {
  output_of(concat(kMake, R"(install PREFIX="$PWD/prefix")"));
  for (const char* link :
       {kWithPkgConfig, "$(pkg-config --cflags --libs calzone_sa)",
        "$(pkg-config --static --cflags --libs calzone | sed s/-lcalzone/-l:libcalzone.a/)",
        "-Iprefix/include/calzone prefix/lib/calzone/SSA.a"})
    expect_example_runs("prefix/lib", link);
  expect_example_runs("prefix/lib", kWithPkgConfig, "docs/library.md");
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

// The copy is given our objects. If it lacked a header they would be compiled again, and fail; if
// it lacked a source, the link would.
void expect_copy_installs() {
  EXPECT_EQ(output_of(R"(cd copy; mkdir -p build/obj
      cp -r "$CALZONE_BUILD"/obj/{mk,util,src,indexes,tools,registry} build/obj
      make install PREFIX="$OLDPWD/prefix" >log; make -q; cd ..; rm -r copy
      printf banana | prefix/bin/calzone build - -o index; prefix/bin/calzone count index ana)"),
            "2\n");
  expect_example_runs("prefix/lib", kWithPkgConfig);
}

TEST(the_tarball_installs) {
  output_of(concat(kMake, R"(dist; tar -xf "$CALZONE_BUILD"/calzone-*.tar.gz; mv calzone-* copy)"));
  expect_copy_installs();
}

// A tarball has no repository, so one is made of what git would take from the sources.
TEST(a_clone_installs) {
  output_of(
      R"(git init -q --bare origin; own() { git --git-dir=origin --work-tree="$CALZONE_SOURCE" "$@"; }
      own add -A; own -c user.name=test -c user.email=test@localhost commit -qm all
      git clone -q "file://$PWD/origin" copy)");
  expect_copy_installs();
}

TEST(the_debian_package_holds_a_whole_installation) {
  output_of(concat("export DPKG_DEB_COMPRESSOR_TYPE=none; ", kMake,
                   R"(deb; cp "$CALZONE_BUILD"/calzone_*.deb it.deb; dpkg-deb -x it.deb root)"));
  EXPECT_HAS(output_of("dpkg-deb -f it.deb Depends"), "libdivsufsort3");
  EXPECT_HAS(output_of("zcat root/usr/share/man/man1/calzone.1.gz"), ".TH CALZONE");
  expect_example_runs("$PWD/root/usr/lib/*",
                      "$(PKG_CONFIG_SYSROOT_DIR=root pkg-config --cflags --libs calzone)");
}

}  // namespace
}  // namespace calzone::test
