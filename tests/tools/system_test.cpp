// The command on systems that are closed, locked, limited or damaged.
#include "tests/support/shell.hpp"

#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

// Makes `mocked`, which runs a command with some functions of the C library replaced.
std::string with_mock(std::string_view source) {
  write_file("mock.c", concat("#define _GNU_SOURCE\n#include <errno.h>\n#include <fcntl.h>\n"
                              "#include <sys/file.h>\n",
                              source, "\n"));
  return R"(cc -shared -fPIC mock.c -o mock.so
      mocked() { LD_PRELOAD=$PWD/mock.so ASAN_OPTIONS=verify_asan_link_order=0 "$@"; }
      )";
}

TEST(closed_descriptors_never_become_our_files) {
  output_of(R"(mkdir in; : >in/a; seq 100000 >in/b; printf '\xff\xfeh\0i\0' >in/c
      calzone build in -o index --memory 30M --tmpdir . 2>&- >&- <&-; calzone cat index in/b | cmp - in/b)");
  expect_trouble("calzone build - -o other <&-", "standard input");
  expect_trouble("calzone count index 1 >&-", "cannot write the output");
}

TEST_EACH(locks_work_as_on_nfs_and_a_failed_one_is_an_error, is_emulated() ? 0 : 1) {
  output_of("echo a >a; echo b >b; calzone build a --documents --index dyn -o index");
  EXPECT_EQ(output_of(with_mock(R"(int flock(int file, int how) {
        struct flock whole = {.l_type = F_WRLCK};
        return fcntl(file, how & LOCK_NB ? F_OFD_SETLK : F_OFD_SETLKW, &whole); })") +
                      "mocked calzone add index b; calzone cat index; mocked calzone build a -o "
                      "index --index dyn"),
            "a\nb\n");
  const std::string failing =
      with_mock("int flock(int file, int how) { errno = ENOLCK; return -1; }");
  expect_trouble(failing + "mocked calzone add index b", "cannot lock 'index'");
  // The input is missing too, so the lock was tried first.
  expect_trouble(failing + "mocked calzone build absent -o index", "cannot lock 'index'");
}

TEST(an_index_on_a_pipe_is_read) {
  EXPECT_EQ(
      output_of("echo banana >text; calzone build text -o index; calzone count <(cat index) an"),
      "2\n");
}

TEST(a_file_that_is_cut_or_overwritten_while_mapped_is_trouble) {
  output_of("seq 400000 >text; calzone build text -o sound");
  for (const char* change : {": >index", "truncate -s -10 index",
                             "dd if=text of=index bs=4k seek=99 count=1 conv=notrunc"}) {
    const Outcome outcome =
        shell(concat("cp sound index; touch -d yesterday index; calzone cat index | { head -c 10; ",
                     change, "; cat; }"));
    EXPECT_EQ(outcome.status, 2);
    EXPECT_HAS(outcome.err, "calzone: ");
  }
}

TEST_EACH(a_changed_bit_never_gives_another_answer, 3) {
  write_file("text", prose(40'000));
  output_of(concat("calzone build text -o sound --index ", std::array{"ssa", "dyn", "gn"}[run]));
  const std::string sound = read_file("sound");
  const std::string answers = output_of("calzone count sound the; calzone cat sound");
  Random random(run);
  for (int trial = 0; trial < 40; ++trial) {
    std::string file = sound;
    file[random.below(file.size())] ^= static_cast<char>(1 << random.below(8));
    if (skips_case()) continue;
    write_file("index", file);
    const Outcome outcome = shell("calzone count index the; calzone cat index");
    EXPECT(outcome.status == 2 ? answers.starts_with(outcome.out) : outcome.out == answers);
  }
}

TEST(a_large_index_is_verified_before_large_work) {
  write_file("text", repeated(prose(1000), 6'000'000));
  output_of("calzone build text --index sa -o index; yes absent | head -n 400000 >list || :");
  std::string file = read_file("index");
  EXPECT(file.size() > 21 << 20);
  file[file.size() / 2] ^= 1;
  write_file("index", file);
  for (const char* query : {"cat index", "grep index -c .", "count index --patterns list",
                            "locate index ab --edits 1"}) {
    const Outcome outcome = shell(concat("calzone ", query));
    EXPECT(outcome.status == 2 && outcome.out.empty());
    EXPECT_HAS(outcome.err, "checksum");
  }
}

}  // namespace
}  // namespace calzone::test
