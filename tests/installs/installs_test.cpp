// Installs from fresh copies of the sources, which compile everything again. `make test-installs`
// runs this. It needs root, since it installs the Debian packages and then removes them.
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/installed.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

void expect_python_runs(std::string_view python) {
  EXPECT_EQ(output_of(concat(
                python, R"sh( -c "import calzone; print(calzone.build('banana').count('an'))")sh")),
            "2\n");
}

void expect_pip_installs(std::string_view source) {
  output_of(concat("/usr/bin/python3 -m venv --system-site-packages --without-pip env\n",
                   "env/bin/python -m pip install --no-index --no-build-isolation --no-cache-dir ",
                   source));
  expect_python_runs("env/bin/python");
}

TEST(the_tarball_runs_its_demo_and_installs) {
  output_of(concat(kMake, R"(dist; tar -xf "$CALZONE_BUILD"/calzone-)", CALZONE_VERSION,
                   ".tar.gz; mv calzone-* copy"));
  EXPECT_HAS(output_of("make -C copy demo"), "Huffman");
  output_of(R"(make -C copy install PREFIX="$PWD/prefix")");
  expect_pip_installs("./copy");
  output_of("rm -r copy");
  expect_command_runs("prefix/bin");
  expect_example_runs("prefix/lib", kWithPkgConfig);
  expect_cmake_example_runs("$PWD/prefix");
}

TEST(pip_installs_from_a_git_url) {
  make_origin();
  expect_pip_installs("git+file://$PWD/origin");
}

TEST(a_clone_gives_packages_that_lintian_passes_and_apt_installs) {
  constexpr std::string_view kNames = "libcalzone1 libcalzone-dev calzone python3-calzone";
  // The test would remove the user's own installation.
  EXPECT_EQ(output_of(concat("dpkg-query -W -f '${db:Status-Status}\\n' ", kNames,
                             " | grep -x installed || :")),
            "");
  make_origin();
  output_of(R"(git clone -q "file://$PWD/origin" copy; make -C copy deb
      mv copy/build/*.deb .; rm -r copy)");
  // The project has no licence.
  EXPECT_EQ(shell("lintian --allow-root --fail-on error,warning --suppress-tags no-copyright-file "
                  "./*.deb; echo passed")
                .out,
            "passed\n");

  output_of("apt-get install -y --no-install-recommends --no-remove $PWD/*.deb");
  // A failed check ends its process, and the packages must still be removed.
  const pid_t child = fork();
  if (child == 0) {
    expect_command_runs("/usr/bin");
    expect_example_runs("/nowhere", kWithPkgConfig);
    expect_example_runs("/nowhere", "-I/usr/include/calzone /usr/lib/*/calzone/SSA.a");
    expect_cmake_example_runs("/usr");
    expect_python_runs("/usr/bin/python3");
    _exit(0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  output_of(concat("dpkg --purge ", kNames));
  EXPECT_EQ(status, 0);
}

}  // namespace
}  // namespace calzone::test
