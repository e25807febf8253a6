#include "tools/common/child.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

// A child that does not crash sends kEnd last. Before that, kFailure starts an exception's message.
constexpr char kFailure = '\1';
constexpr char kEnd = '\0';

[[noreturn]] void be_child(int out, const std::function<void(const Send&)>& work) {
  const Send send = [out](std::string_view text) {
    while (!text.empty()) {
      const ssize_t written = write(out, text.data(), text.size());
      if (written < 0 && errno != EINTR) _exit(kTrouble);
      text.remove_prefix(std::max<ssize_t>(written, 0));
    }
  };
  dup2(STDERR_FILENO, STDOUT_FILENO);
  try {
    work(send);
  } catch (const std::bad_alloc&) {
    send(std::string(1, kFailure) + "out of memory");
  } catch (const std::exception& error) {
    send(std::string(1, kFailure) + error.what());
  }
  send({&kEnd, 1});
  std::fflush(stdout);
  _exit(0);
}

}  // namespace

ChildOutcome run_in_child(const std::function<void(const Send&)>& work) {
  flush_output();
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) fail_io("open", "a pipe");
  const pid_t child = fork();
  if (child < 0) fail_io("start", "a child process");
  close(ends[child == 0 ? 0 : 1]);
  if (child == 0) be_child(ends[1], work);

  ChildOutcome outcome;
  std::array<char, 4096> piece;
  for (ssize_t size = 0; (size = read(ends[0], piece.data(), piece.size())) != 0;) {
    if (size < 0 && errno != EINTR) break;
    outcome.sent.append(piece.data(), std::max<ssize_t>(size, 0));
  }
  close(ends[0]);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (!outcome.sent.ends_with(kEnd)) {
    outcome.failure = WIFSIGNALED(status) ? concat("it is killed by signal ", WTERMSIG(status),
                                                   " (", strsignal(WTERMSIG(status)), ")")
                                          : concat("it exits with status ", WEXITSTATUS(status));
    return outcome;
  }
  outcome.sent.pop_back();
  if (const size_t at = outcome.sent.find(kFailure); at != std::string::npos) {
    outcome = {outcome.sent.substr(0, at), outcome.sent.substr(at + 1), true};
  }
  return outcome;
}

uint64_t peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<uint64_t>(usage.ru_maxrss) * 1024;
}

}  // namespace calzone::tools
