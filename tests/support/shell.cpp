#include "tests/support/shell.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "src/file/collector.hpp"

namespace calzone::test {
namespace {

std::string within(const char* variable, std::string_view path) {
  const char* const folder = std::getenv(variable);
  if (folder == nullptr) fail(CALZONE_ERROR_ARGUMENT, variable, " is not set; run `make test`");
  return concat(folder, "/", path);
}

std::string emulator() {
  const char* const name = std::getenv("CALZONE_EMULATOR");
  return name == nullptr ? "" : name;
}

// A program's output goes beside the scratch folder, whose files the tests list.
std::string file_of(int stream) {
  return concat(std::filesystem::current_path().string(), ".", stream);
}

}  // namespace

bool is_emulated() { return !emulator().empty(); }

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

bool succeeds(std::vector<std::string> words) {
  if (words[0] == "calzone") {
    words[0] = in_build("bin/calzone");
    if (is_emulated()) words.insert(words.begin(), emulator());
  }
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, stream, file_of(stream).c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
  }
  pid_t child = 0;
  EXPECT_EQ(posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ), 0);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  EXPECT_EQ(waitpid(child, &status, 0), child);
  return status == 0;
}

std::string output_of(const std::vector<std::string>& words) {
  if (!succeeds(words))
    fail_test(__FILE__, __LINE__,
              concat(join(words, " "), ": ", read_file(file_of(STDERR_FILENO))));
  return read_file(file_of(STDOUT_FILENO));
}

}  // namespace calzone::test
