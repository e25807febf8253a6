// What every tool's main does: turn failures into a message and an exit status.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "util/error.hpp"

namespace calzone::tools {

constexpr int kTrouble = 2;

using Arguments = std::span<char* const>;

// Runs `body`, and flushes standard output. A failure in either is printed after `name`.
int run_program(const char* name, const std::function<int()>& body);

// The same for a classic tool, which takes from `least` to `most` arguments. --help, or another
// number of them, prints `usage`.
struct Usage {
  const char* name;
  size_t least;
  size_t most;
  const char* text;
};
int run_classic(const Usage& usage, int argc, char** argv, void (*body)(Arguments));

// Throws the library's message unless `status` is success.
void check(int status);

// A whole number in [least, most]; an error calls it `name`.
uint64_t number_argument(std::string_view name, std::string_view text, uint64_t least = 0,
                         uint64_t most = UINT64_MAX);

// To standard output.
void print(std::string_view text);
void flush_output();

// To standard error, with a newline.
void tell(std::string_view line);

// With `decimals` digits after the point.
std::string fixed(double value, int decimals);

// One word for a shell, whatever it holds.
std::string shell_word(std::string_view text);

}  // namespace calzone::tools
