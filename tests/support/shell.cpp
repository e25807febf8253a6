#include "tests/support/shell.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "src/file/collector.hpp"
#include "tools/common/program.hpp"

namespace calzone::test {
namespace {

std::string within(const char* variable, std::string_view path) {
  const char* const folder = std::getenv(variable);
  if (folder == nullptr) fail(CALZONE_ERROR_ARGUMENT, variable, " is not set; run `make test`");
  return concat(folder, "/", path);
}

}  // namespace

bool is_emulated() {
  const char* const emulator = std::getenv("CALZONE_EMULATOR");
  return emulator != nullptr && *emulator != '\0';
}

std::string programs_in(std::string_view name) {
  namespace fs = std::filesystem;
  if (!is_emulated()) return tools::shell_word(in_build(name));
  const fs::path folder = concat(fs::current_path().string(), ".", name);
  if (fs::create_directory(folder)) {
    for (const auto& program : fs::directory_iterator(in_build(name))) {
      const fs::path script = folder / program.path().filename();
      write_file(script, concat("#!/bin/sh\nexec $CALZONE_EMULATOR ",
                                tools::shell_word(program.path().string()), " \"$@\"\n"));
      fs::permissions(script, fs::perms::owner_all);
    }
  }
  return tools::shell_word(folder.string());
}

void write_file(const std::string& path, std::string_view bytes) {
  FILE* const file = std::fopen(path.c_str(), "wb");
  EXPECT(file != nullptr);
  EXPECT_EQ(bytes.empty() ? 0 : std::fwrite(bytes.data(), 1, bytes.size(), file), bytes.size());
  EXPECT_EQ(std::fclose(file), 0);
}

std::string read_file(const std::string& path) {
  const Memory bytes = read_whole(File::open(path));
  return std::string(chars_of({bytes.data(), bytes.size()}));
}

std::string files_in(const std::string& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    names.push_back(entry.path().filename());
  std::sort(names.begin(), names.end());
  return join(names, " ");
}

std::string in_source(std::string_view path) { return within("CALZONE_SOURCE", path); }
std::string in_build(std::string_view path) { return within("CALZONE_BUILD", path); }

Outcome shell(const std::string& script) {
  note(script);
  const std::string stem = std::filesystem::current_path();
  write_file(stem + ".sh", concat("set -e -o pipefail; unset MAKEFLAGS MAKELEVEL MFLAGS\nPATH=",
                                  programs_in("bin"), ":$PATH\n", script, "\n"));
  const auto file = [&](const char* end) { return tools::shell_word(stem + end); };
  const int status = std::system(
      concat("bash ", file(".sh"), " </dev/null >", file(".out"), " 2>", file(".err")).c_str());
  return {WEXITSTATUS(status), read_file(stem + ".out"), read_file(stem + ".err")};
}

std::string output_of(const std::string& script) {
  const Outcome outcome = shell(script);
  if (outcome.status != 0)
    fail_test(__FILE__, __LINE__, concat("exit ", outcome.status, ": ", outcome.err));
  return outcome.out;
}

void expect_trouble(const std::string& script, std::string_view cause) {
  const Outcome outcome = shell(script);
  EXPECT_HAS(outcome.err, cause);
  EXPECT_EQ(outcome.status, 2);
}

void expect_quick_refusal(const std::string& script, std::string_view cause, uint64_t mebibytes) {
  // A sanitizer or an emulator takes more than the program does.
  const bool is_plain = !is_sanitized() && !is_emulated();
  expect_trouble(is_plain ? concat("ulimit -t 10 -v ", mebibytes * 1024, "; ", script) : script,
                 cause);
}

}  // namespace calzone::test
