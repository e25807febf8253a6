// Code shared by the main functions of the tools. It turns failures into a message and an exit
// status.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "src/base/error.hpp"

namespace calzone::tools {

constexpr int kTrouble = 2;

using Arguments = std::span<char* const>;

// Runs `body` and flushes standard output. If either fails, it prints `name` and the error, and
// returns kTrouble.
int run_program(const char* name, const std::function<int()>& body);

// run_classic does the same for a classic tool, which takes from `least` to `most` arguments. It
// prints the usage text for --help or for a wrong number of arguments.
struct Usage {
  const char* name;
  size_t least;
  size_t most;
  const char* text;
};
int run_classic(const Usage& usage, int argc, char** argv, void (*body)(Arguments));

// Throws the library's message unless `status` is success.
void check(int status);

// Parses a whole number in [least, most]. The error message refers to it as `name`.
uint64_t number_argument(std::string_view name, std::string_view text, uint64_t least = 0,
                         uint64_t most = UINT64_MAX);

// Writes to standard output.
void print(std::string_view text);
void flush_output();

// Writes a line to standard error, and adds the newline.
void tell(std::string_view line);

// Formats a number with `decimals` digits after the point.
std::string fixed(double value, int decimals);

// Quotes any text as one shell word.
std::string shell_word(std::string_view text);

}  // namespace calzone::tools
