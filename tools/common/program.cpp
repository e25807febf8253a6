#include "tools/common/program.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <new>
#include <system_error>

namespace calzone::tools {
namespace {

[[noreturn]] void fail_output() {
  fail(CALZONE_ERROR_IO, "cannot write the output: ", std::generic_category().message(errno));
}

// Fills any closed standard descriptor, so that a file opened later cannot receive the program's
// output. Reading or writing a filled descriptor still fails.
void occupy_closed_descriptors() {
  for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; ++descriptor) {
    if (fcntl(descriptor, F_GETFD) < 0) open("/", O_PATH);
  }
}

}  // namespace

int run_program(const char* name, const std::function<int()>& body) {
  std::signal(SIGXFSZ, SIG_IGN);  // a write past the size limit then fails like any other
  occupy_closed_descriptors();
  // A pipe's default buffer would make a system call for every 4 KiB.
  static std::array<char, 65536> buffer;
  if (isatty(STDOUT_FILENO) == 0) std::setvbuf(stdout, buffer.data(), _IOFBF, buffer.size());
  try {
    const int status = body();
    flush_output();
    return status;
  } catch (const std::bad_alloc&) {
    std::fprintf(stderr, "%s: out of memory\n", name);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", name, error.what());
  }
  return kTrouble;
}

int run_classic(const Usage& usage, int argc, char** argv, void (*body)(Arguments)) {
  return run_program(usage.name, [&] {
    const Arguments arguments(argv + 1, argv + argc);
    const std::string text = concat("usage: ", usage.name, " ", usage.text);
    if (arguments.size() == 1 &&
        (arguments[0] == std::string_view("--help") || arguments[0] == std::string_view("-h"))) {
      print(text + "\n");
      return 0;
    }
    if (arguments.size() < usage.least || arguments.size() > usage.most) {
      tell(text);
      return kTrouble;
    }
    body(arguments);
    return 0;
  });
}

void check(int status) {
  if (status != CALZONE_OK) fail(static_cast<calzone_error>(status), calzone_error_message());
}

uint64_t number_argument(std::string_view name, std::string_view text, uint64_t least,
                         uint64_t most) {
  const auto number = parse_number(text);
  if (!number || *number < least || *number > most) {
    fail(CALZONE_ERROR_ARGUMENT, name, " must be a whole number",
         least == 0 && most == UINT64_MAX && text.size() < 20
             ? ""
             : concat(" from ", least, " to ", most),
         ", not ", in_quotes(text));
  }
  return *number;
}

void print(std::string_view text) {
  if (!text.empty() && fwrite_unlocked(text.data(), 1, text.size(), stdout) != text.size())
    fail_output();
}

void flush_output() {
  if (std::fflush(stdout) != 0) fail_output();
}

void tell(std::string_view line) { std::fputs(concat(line, "\n").c_str(), stderr); }

std::string fixed(double value, int decimals) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.*f", decimals, value);
  return text.data();
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char byte) {
    return std::isalnum(byte) != 0 ||
           std::string_view("_-+=./,:@").find(static_cast<char>(byte)) != std::string_view::npos;
  };
  if (!text.empty() && std::all_of(text.begin(), text.end(), is_plain)) return std::string(text);
  const std::string safe = escaped(text);
  const bool has_escapes = safe != text;
  std::string word = has_escapes ? "$'" : "'";
  for (const char byte : safe) {
    word += byte != '\'' ? std::string(1, byte) : has_escapes ? "\\'" : "'\\''";
  }
  return word + "'";
}

}  // namespace calzone::tools
