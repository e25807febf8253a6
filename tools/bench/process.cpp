#include "tools/bench/process.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <fstream>

#include "src/file/atomic_file.hpp"
#include "src/file/collector.hpp"
#include "tools/common/child.hpp"
#include "tools/common/program.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

fs::path cost_path(const fs::path& index) { return index.string() + ".cost"; }

}  // namespace

void in_child(const std::function<void()>& body) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    _exit(tools::run_program("calzone-bench", [&] {
      body();
      return 0;
    }));
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
    fail(CALZONE_ERROR_INTERNAL, "stopped after a failure");
  }
}

bool is_fresh(const fs::path& index, const fs::path& text) {
  return fs::exists(cost_path(index)) &&
         fs::last_write_time(cost_path(index)) >= fs::last_write_time(text);
}

Cost record_cost(const fs::path& index, const std::function<double()>& build) {
  tools::tell(concat("building ", escaped(index.string())));
  fs::remove(cost_path(index));
  in_child([&] {
    const uint64_t before = tools::peak_memory();
    const double seconds = build();
    write_file(cost_path(index),
               concat(tools::fixed(seconds, 3), " ", tools::peak_memory() - before, " ",
                      tools::peak_memory(), "\n"));
  });
  return recorded_cost(index);
}

Cost recorded_cost(const fs::path& index) {
  Cost cost;
  std::ifstream(cost_path(index)) >> cost.seconds >> cost.growth >> cost.peak;
  return cost;
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile out(path);
  out.file().write(bytes_of(bytes));
  out.commit();
}

}  // namespace calzone::bench
