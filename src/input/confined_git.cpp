#include "src/input/confined_git.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/file/file.hpp"
#include "src/file/folder.hpp"
#include "src/file/places.hpp"

namespace calzone {
namespace {

// A process that ignores SIGCHLD cannot get a child's exit status. A shell therefore reports the
// status, after git's output. No path has two slashes in a row.
constexpr const char* kReportingScript = R"("$@" && printf //done)";
constexpr std::string_view kSignOfSuccess = "//done";

// A relative folder in PATH could be the tree itself.
std::string installed_git() {
  const char* const given = std::getenv("PATH");
  const std::string_view folders = given == nullptr ? "/usr/bin:/bin" : given;
  for (size_t start = 0, end = 0; start < folders.size(); start = end + 1) {
    end = std::min(folders.find(':', start), folders.size());
    std::string path = concat(folders.substr(start, end - start), "/git");
    if (folders[start] == '/' && access(path.c_str(), X_OK) == 0 && !is_folder(path)) return path;
  }
  return {};
}

std::vector<std::string> confined_environment(const std::string& top) {
  // Git fetches the missing objects of a partial clone by running itself. Each of the first three
  // settings stops that in some versions of git.
  std::vector<std::string> variables = {"GIT_NO_LAZY_FETCH=1",
                                        "GIT_ALLOW_PROTOCOL=",
                                        "GIT_EXEC_PATH=/dev/null",
                                        "GIT_OPTIONAL_LOCKS=0",
                                        "GIT_LITERAL_PATHSPECS=1",
                                        concat("GIT_CEILING_DIRECTORIES=", parent_of(top)),
                                        "LC_ALL=C"};
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view name(*entry, std::strcspn(*entry, "="));
    const bool finds_user_settings =
        name == "GIT_CONFIG_GLOBAL" || name == "GIT_CONFIG_SYSTEM" || name == "GIT_CONFIG_NOSYSTEM";
    if (finds_user_settings || (!name.starts_with("GIT_") && name != "LC_ALL"))
      variables.emplace_back(*entry);
  }
  return variables;
}

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::ranges::transform(strings, pointers.begin(), [](std::string& one) { return one.data(); });
  return pointers;
}

// A child that can be cancelled gets a process group, so that git ends with its shell. Any other
// stays in the caller's group, so that it gets the terminal's signals.
class Child {
 public:
  Child(std::vector<std::string> words, std::vector<std::string> environment, const File& output,
        const File& messages) {
    const std::vector<char*> word_starts = pointers_to(words);
    const std::vector<char*> variable_starts = pointers_to(environment);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, messages.descriptor(), STDERR_FILENO);
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, has_group_ ? POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP
                                                     : POSIX_SPAWN_SETSIGDEF);
    const int error = posix_spawn(&process_, word_starts[0], &actions, &attributes,
                                  word_starts.data(), variable_starts.data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = error;
    if (error != 0) fail_io("run", words[0]);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    if (has_ended(WNOHANG)) return;
    kill(has_group_ ? -process_ : process_, SIGKILL);
    while (!has_ended(0)) {
    }
  }

  void wait() {
    while (!has_ended(has_group_ ? WNOHANG : 0)) {
      check_cancelled();
      usleep(500);
    }
  }

 private:
  bool has_ended(int flags) {
    if (process_ == 0) return true;
    const pid_t ended = waitpid(process_, nullptr, flags);
    if (ended == process_ || (ended < 0 && errno != EINTR)) process_ = 0;
    return process_ == 0;
  }

  pid_t process_ = 0;
  bool has_group_ = can_be_cancelled();
};

File memory_file() {
  File file(-1, "git's output");
  if (!file.adopt(memfd_create("git", MFD_CLOEXEC))) fail_io("create a buffer for", file.name());
  return file;
}

std::string all_of_file(const File& file) {
  std::string bytes(file.size().value_or(0), '\0');
  file.read_at(0, {reinterpret_cast<uint8_t*>(bytes.data()), bytes.size()});
  return bytes;
}

}  // namespace

GitResult run_confined_git(const std::string& top, const std::vector<std::string>& arguments) {
  const std::string git = installed_git();
  if (git.empty()) return {false, "", "cannot run git: it is not installed"};
  std::vector<std::string> words = {"/bin/sh", "-c", kReportingScript, "sh",        git,
                                    "-C",      top,  "--work-tree=.",  "--no-pager"};
  for (const char* setting : {"core.fsmonitor=", "core.hooksPath=/dev/null", "protocol.allow=never",
                              "safe.bareRepository=explicit"})
    words.insert(words.end(), {"-c", setting});
  words.insert(words.end(), arguments.begin(), arguments.end());
  const File output = memory_file();
  const File messages = memory_file();
  Child(std::move(words), confined_environment(top), output, messages).wait();
  GitResult result = {false, all_of_file(output), all_of_file(messages)};
  result.has_succeeded = result.output.ends_with(kSignOfSuccess);
  if (result.has_succeeded) result.output.resize(result.output.size() - kSignOfSuccess.size());
  if (!result.has_succeeded && result.messages.empty()) result.messages = "git was stopped";
  return result;
}

}  // namespace calzone
