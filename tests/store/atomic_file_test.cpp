#include "src/store/atomic_file.hpp"

#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <utility>

#include "tests/support/faults.hpp"
#include "tests/support/indexes.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// The last run is on a file system that has no unnamed files.
TEST_EACH(a_full_disk_leaves_the_old_file_whole, modes().size() + 1) {
  faults.no_unnamed_files = std::cmp_equal(run, modes().size());
  const Handle index = build(prose(2000), modes()[run % modes().size()]);
  write_file("index", "old");
  int passes = 0;
  for (;; ++passes) {
    faults.full_disk.arm(passes);
    const int status = calzone_save(index.get(), "index");
    faults.full_disk.fired();
    EXPECT_EQ(files_in(), "index");
    if (status == CALZONE_OK) break;
    EXPECT_FAILS(status, CALZONE_ERROR_IO, "'index': No space left");
    EXPECT_EQ(read_file("index"), "old");
  }
  EXPECT(passes > 5);
  EXPECT_OK(calzone_verify("index"));
}

TEST_EACH(a_kill_leaves_the_old_file_or_the_new_and_nothing_else, modes().size()) {
  const Handle index = build(prose(2000), modes()[run]);
  write_file("index", "old");
  int passes = 0;
  for (; read_file("index") == "old"; ++passes) {
    const pid_t child = fork();
    if (child == 0) {
      faults.kill.arm(passes);
      _exit(calzone_save(index.get(), "index"));
    }
    EXPECT_EQ(waitpid(child, nullptr, 0), child);
    EXPECT_EQ(files_in(), "index");
  }
  EXPECT(passes > 5);
  EXPECT_OK(calzone_verify("index"));
}

TEST(links_owners_and_permissions_are_kept) {
  const uid_t owner = geteuid() == 0 ? 1234 : geteuid();
  EXPECT(mkdir("folder", 0700) == 0 && symlink("target", "folder/link") == 0);
  for (const char* bytes : {"first", "second"}) {
    AtomicFile out("folder/link");
    out.file().write(bytes_of(bytes));
    out.commit();
    EXPECT_EQ(read_file("folder/target"), bytes);
    if (bytes[0] == 'f')
      EXPECT(chmod("folder/target", 0640) == 0 && chown("folder/target", owner, getegid()) == 0);
  }
  struct stat status {};
  EXPECT(stat("folder/target", &status) == 0 && (status.st_mode & 0777) == 0640);
  EXPECT_EQ(status.st_uid, owner);
}

TEST(an_unwritable_target_is_refused_at_once) {
  EXPECT(mkdir("locked", 0555) == 0 && mkfifo("pipe", 0600) == 0 && chmod(".", 0755) == 0);
  EXPECT_THROWS("'missing/index': No such file", AtomicFile("missing/index"));
  EXPECT_THROWS("it is a folder", AtomicFile("locked"));
  EXPECT_THROWS("not a regular file", AtomicFile("pipe"));
  EXPECT_THROWS("cannot write ''", AtomicFile(""));
  const bool root = geteuid() == 0;  // who may write anywhere
  EXPECT(!root || seteuid(65534) == 0);
  EXPECT_THROWS("Permission denied", AtomicFile("locked/index"));
  EXPECT(!root || seteuid(0) == 0);
}

}  // namespace
}  // namespace calzone::test
