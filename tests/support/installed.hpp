// Using an installed copy of Calzone as its users do.
#pragma once

#include <string_view>

namespace calzone::test {

// `make` in the checkout, with the build folder under test. A target follows it.
constexpr std::string_view kMake =
    R"sh(make -s -C "$CALZONE_SOURCE" BUILD="$(realpath --relative-base="$CALZONE_SOURCE" "$CALZONE_BUILD")" )sh";
constexpr const char* kWithPkgConfig = "$(pkg-config --cflags --libs calzone)";

// Compiles the C example of a page of the manual with the flags `link`, and runs it. `libraries` is
// the folder of the installed libraries. `output` is what it must print, with the lines sorted.
void expect_example_runs(std::string_view libraries, std::string_view link,
                         std::string_view page = "README.md", std::string_view output = "0\n7\n");

// Builds the README's example with the CMake file of docs/library.md, and runs it. `edit` is a sed
// script for that file.
void expect_cmake_example_runs(std::string_view prefix, std::string_view edit = "");

// Builds an index with the command in the folder `programs`, and queries it.
void expect_command_runs(std::string_view programs);

// Makes the git repository "origin" of the sources, which a tarball lacks.
void make_origin();

}  // namespace calzone::test
