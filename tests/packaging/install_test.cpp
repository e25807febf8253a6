// Installing what has been built. tests/installs does the same from fresh copies of the sources.
#include "tests/support/installed.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(the_manual_examples_build_against_an_installed_copy) {
  output_of(concat(kMake, R"(install PREFIX="$PWD/prefix")"));
  for (const char* link :
       {kWithPkgConfig, "$(pkg-config --cflags --libs calzone_sa)",
        "$(pkg-config --static --cflags --libs calzone | sed s/-lcalzone/-l:libcalzone.a/)",
        "-Iprefix/include/calzone prefix/lib/calzone/SSA.a"})
    expect_example_runs("prefix/lib", link);
  expect_example_runs("prefix/lib", kWithPkgConfig, "docs/library.md");
  expect_example_runs("prefix/lib", kWithPkgConfig, "docs/shards.md", "");
  EXPECT_EQ(output_of("calzone cat notes.index"), "alakazam");
  EXPECT_HAS(output_of("prefix/bin/calzone --version"), CALZONE_VERSION);

  // The files for CMake hold no absolute path.
  output_of("mv prefix moved");
  const auto libraries_with = [](std::string_view edit) {
    expect_cmake_example_runs("$PWD/moved", edit);
    return output_of("readelf -d project/example | grep -o 'libcalzone[^]]*' || :");
  };
  EXPECT_EQ(libraries_with(""), "libcalzone.so.1\n");
  EXPECT_EQ(libraries_with("s/calzone::calzone/calzone::af/"), "libcalzone_af.so.1\n");
  EXPECT_EQ(libraries_with("s/^find/set(calzone_USE_STATIC_LIBS ON)\\n&/; s/calzone::calzone/"
                           "-ucalzone_update calzone::input/"),
            "");
  EXPECT_HAS(shell("sed -i 's/calzone 1.1/calzone 99/' project/CMakeLists.txt; cmake project").err,
             "requested version \"99\"");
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
TEST(a_clone_has_the_files_of_the_tarball_and_they_install) {
  make_origin();
  output_of(concat(kMake, R"(dist; tar -xf "$CALZONE_BUILD"/calzone-)", CALZONE_VERSION, R"(.tar.gz
      git clone -q "file://$PWD/origin" copy; diff -r -x .git calzone-* copy)"));
  output_of(R"(cd copy; mkdir -p build/obj
      cp -r "$CALZONE_BUILD"/obj/{mk,src,indexes,tools,registry} build/obj
      make install PREFIX="$OLDPWD/prefix" >log; make -q; cd ..; rm -r copy)");
  expect_command_runs("prefix/bin");
  expect_example_runs("prefix/lib", kWithPkgConfig);
}

TEST(the_debian_packages_hold_a_whole_installation) {
  output_of(concat("export DPKG_DEB_COMPRESSOR_TYPE=none; ", kMake, R"(deb
      for name in libcalzone1 libcalzone-dev calzone python3-calzone; do
        ln -s "$CALZONE_BUILD/$name"_)",
                   CALZONE_VERSION, R"(_*.deb $name.deb; dpkg-deb -x $name.deb root
      done)"));
  EXPECT_HAS(output_of("dpkg-deb -f libcalzone1.deb Depends"), "libdivsufsort3");
  EXPECT_EQ(output_of(R"(for program in $(ls root/usr/bin); do
        zgrep -qw "$program" "root/usr/share/man/man1/$program.1.gz"; done)"),
            "");
  expect_command_runs("root/usr/bin");
  expect_example_runs("$PWD/root/usr/lib/*-linux-*",
                      "$(PKG_CONFIG_SYSROOT_DIR=root pkg-config --cflags --libs calzone)");
  EXPECT_EQ(output_of(R"sh(PYTHONPATH=root/usr/lib/python3/dist-packages /usr/bin/python3 -c \
      "import calzone; print(calzone.build('banana').count('an'))")sh"),
            "2\n");
}

}  // namespace
}  // namespace calzone::test
