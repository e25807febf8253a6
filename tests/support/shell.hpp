// Files and programs in the test's scratch folder.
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

// These start a program with a list of words, to make or read a test's files. The word "calzone"
// first names the built command. The tests of the command itself are in Python.
bool succeeds(std::vector<std::string> words);
// Returns the standard output of a program that must succeed.
std::string output_of(const std::vector<std::string>& words);

}  // namespace calzone::test
