#include "tests/support/fault_sweeps.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/containers.hpp"
#include "tests/support/faults.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr size_t kMagicAndVersion = 12;

// Gives the file "damaged" sound checksums again, if its header still has them. Otherwise a query
// that verifies them would never meet the damage.
bool reseal() {
  const std::string damaged = read_file("damaged");
  std::string file;
  try {
    const Container container = unchecked_container(bytes_of(damaged));
    if (std::ranges::any_of(container.fields, &Field::is_paged)) return true;
    write_container(container, [&](Bytes some) { file += chars_of(some); });
  } catch (const Error&) {
    return false;
  }
  File out(-1, "damaged");
  EXPECT(out.adopt(::open("damaged", O_WRONLY)));
  out.write(bytes_of(file));
  return true;
}

}  // namespace

void query_damaged_copies(const Handle& sound, const DamagedQuery& query) {
  EXPECT_OK(calzone_save(sound.get(), "damaged"));
  const std::string file = read_file("damaged");
  File out(-1, "damaged");
  EXPECT(out.adopt(::open("damaged", O_WRONLY)));
  Random random(file.size());
  size_t trials = 0;
  size_t opened = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const size_t at = random.below(file.size());
    const auto flip = static_cast<uint8_t>(1 + random.below(255));
    if (skips_case()) continue;
    ++trials;
    note(concat(calzone_options(sound.get()), ", byte ", at));
    finish_within(10);
    out.write_at(0,
                 bytes_of(std::string(file).replace(at, 1, 1, static_cast<char>(file[at] ^ flip))));
    calzone_index* index = nullptr;
    const char* const how = trial % 3 == 2 ? "map" : kGuardedWays[trial % 3];
    if (!reseal() || calzone_open("damaged", how, &index) != CALZONE_OK) continue;
    ++opened;
    const int status = query(Handle(index).get(), random);
    EXPECT(status == CALZONE_OK || status == CALZONE_ERROR_DAMAGED);
  }
  EXPECT(opened > trials / 10);
}

Flips sweep_flips(const std::string& path, size_t flips, const std::function<void()>& attempt) {
  const std::string sound = read_file(path);
  File out(-1, path);
  EXPECT(out.adopt(::open(path.c_str(), O_WRONLY)));
  Random random(sound.size());
  Flips result;
  for (size_t flip = 0; flip < flips; ++flip) {
    const size_t at = random.below(sound.size());
    const auto byte = static_cast<uint8_t>(sound[at] ^ 1 << random.below(8));
    if (result.refused > 0 && skips_case()) continue;
    note(concat(path, ", byte ", at));
    out.write_at(at, {&byte, 1});
    const std::string error = error_of(attempt);
    ++(error == "no error" ? result.passed : result.refused);
    if (error != "no error" && at >= kMagicAndVersion) EXPECT_HAS(error, "is damaged");
    out.write_at(at, bytes_of(sound).subspan(at, 1));
  }
  return result;
}

void fail_each_allocation(const std::function<int()>& call, const std::function<void(int)>& after) {
  const int64_t pages = faults.mapped_pages;
  for (int64_t passes = 0;; ++passes) {
    // The first allocations are the same for most calls, and are all failed.
    if (passes > 50 && skips_case()) continue;
    faults.allocation.arm(passes);
    const int status = call();
    const bool fired = faults.allocation.fired();
    EXPECT_EQ(faults.mapped_pages.load(), pages);
    // Some failures have a way round, such as a thread that does not start.
    if (status != CALZONE_OK) EXPECT_EQ(status, CALZONE_ERROR_MEMORY);
    if (after) {
      after(status);
    } else if (status != CALZONE_OK) {
      EXPECT_HAS(calzone_error_message(), "memory");
    }
    if (fired) continue;
    EXPECT(status == CALZONE_OK && passes > 0);
    return;
  }
}

int interrupt_each_write(Interruption how, const std::function<void()>& call,
                         const std::function<std::string()>& state, const std::string& wanted) {
  const std::string before = state();
  EXPECT(before != wanted);
  const bool kills = how == Interruption::kKill;
  int passes = 0;
  for (std::string now = before; now == before; ++passes) {
    const pid_t child = fork();
    if (child == 0) {
      (kills ? faults.kill : faults.full_disk).arm(passes);
      const std::string error = error_of(call);
      _exit(error == "no error" || error.find("No space left") != std::string::npos ? 0 : 1);
    }
    int status = 0;
    EXPECT(waitpid(child, &status, 0) == child && (status == 0 || (kills && WIFSIGNALED(status))));
    now = state();
    if (now != before) EXPECT_EQ(now, wanted);
  }
  return passes;
}

}  // namespace calzone::test
