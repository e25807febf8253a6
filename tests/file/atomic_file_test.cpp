#include "src/file/atomic_file.hpp"

#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <utility>

#include "src/file/spool.hpp"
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

std::string attribute_of(const char* path, const char* name) {
  std::string value(256, '\0');
  value.resize(std::max<ssize_t>(0, getxattr(path, name, value.data(), value.size())));
  return value;
}

TEST(the_acl_and_extended_attributes_are_kept) {
  // The owner and user 1234 may read and write, and the group may not.
  const std::string acl = from_hex(
      "0200000001000600ffffffff02000600d204000004000000ffffffff10000600ffffffff20000000ffffffff",
      {});
  write_file("with", "old");
  write_file("without", "old");
  const bool has_acls = setxattr("with", "system.posix_acl_access", acl.data(), acl.size(), 0) == 0;
  const bool has_attributes = setxattr("with", "user.origin", "here", 4, 0) == 0;
  setxattr(".", "system.posix_acl_default", acl.data(), acl.size(), 0);
  for (const char* path : {"with", "without"}) AtomicFile(path).commit();
  EXPECT_EQ(attribute_of("with", "system.posix_acl_access"), has_acls ? acl : "");
  EXPECT_EQ(attribute_of("with", "user.origin"), has_attributes ? "here" : "");
  EXPECT_EQ(attribute_of("without", "system.posix_acl_access"), "");
}

TEST_EACH(a_target_that_cannot_be_renamed_over_is_refused_at_once,
          geteuid() == 0 && !is_emulated() ? 1 : 0) {
  write_file("theirs", "old");
  EXPECT(chmod(".", 01777) == 0 && chmod("theirs", 0666) == 0 && seteuid(65534) == 0);
  EXPECT_THROWS("sticky folder", AtomicFile::check("theirs"));
  AtomicFile("ours").commit();
  AtomicFile::check("ours");
  EXPECT(seteuid(0) == 0);
  // This needs a privilege that a container may withhold.
  if (succeeds({"chattr", "+a", "theirs"})) {
    const std::string error = error_of([] { AtomicFile::check("theirs"); });
    output_of({"chattr", "-a", "theirs"});
    EXPECT_HAS(error, "append-only");
  }
  EXPECT_EQ(files_in(), "ours theirs");
}

TEST(a_file_never_gets_a_standard_descriptor) {
  EXPECT_EQ(close(STDIN_FILENO), 0);
  EXPECT(AtomicFile("index").file().descriptor() > STDERR_FILENO);
  EXPECT(make_scratch_file(".").descriptor() > STDERR_FILENO);
}

TEST(where_mapping_is_refused_the_file_is_read_and_checked) {
  const Expected expected(prose(5000), 5);
  EXPECT_OK(calzone_save(build(expected.text()).get(), "index"));
  faults.no_mapped_files = true;
  expected.check(open("index", "map"));
  EXPECT_OK(calzone_verify("index"));
  std::string file = read_file("index");
  file[file.size() / 2] ^= 1;
  write_file("index", file);
  EXPECT_THROWS("checksum", text_of(open("index", "map"), 0, UINT64_MAX));

  Spool spool(".");
  spool.append(bytes_of("scratch"));
  const MappedExtent extent(spool.cut());
  extent.release_pages();
  EXPECT_EQ(chars_of(extent.section().bytes), "scratch");
}

}  // namespace
}  // namespace calzone::test
