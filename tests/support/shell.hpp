// Files and commands in the test's scratch folder.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tests/support/test.hpp"

namespace calzone::test {

void write_file(const std::string& path, std::string_view bytes);
std::string read_file(const std::string& path);
// Hidden ones too, sorted, with spaces between.
std::string files_in(const std::string& folder = ".");

// Paths within the checkout and the build folder.
std::string in_source(std::string_view path);
std::string in_build(std::string_view path);

// Then the emulator's memory counts as the process's, and limits on it do not hold.
bool is_emulated();

constexpr bool is_sanitized() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  return true;
#else
  return false;
#endif
}

// A folder of the build, as a word for the shell; or for another processor's programs, a folder of
// scripts that emulate them.
std::string programs_in(std::string_view name);

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

// Runs a bash script with the built tools on its PATH, and $CALZONE_SOURCE and $CALZONE_BUILD set.
Outcome shell(const std::string& script);

// The standard output of a script that must succeed.
std::string output_of(const std::string& script);

// The script must exit with status 2 and name the cause.
void expect_trouble(const std::string& script, std::string_view cause);

// The same, with that many MiB of address space and ten seconds of processor time per program.
void expect_quick_refusal(const std::string& script, std::string_view cause, uint64_t mebibytes);

}  // namespace calzone::test
