// The command destroys nothing on weak evidence.
#include "tests/support/shell.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kThreeFiles =
    "mkdir src; echo alpha >src/a; echo beta >src/b; echo gamma >src/c\n";

TEST(update_refuses_an_input_that_has_lost_all_its_files) {
  output_of(concat(kThreeFiles, R"(mkdir other; echo more >other/d; find src -type f >list
      build() { calzone build --shard-size 1M -o "$@"; }
      build folder src other; build named src/* other/d; build piped --files-from - <list
      build listed --files-from list; mv src disk)"));
  for (const char* before : {":", "mkdir src", "echo new >src/new"}) {
    output_of(before);
    for (const char* index : {"folder", "named", "piped", "listed"})
      expect_trouble(concat("calzone update ", index), "all 3 of its indexed files");
  }
  expect_trouble("mv disk/* src; calzone update folder --root disk", "--force");
  expect_trouble(": >list; calzone update listed", "the list 'list' has lost");
  EXPECT_EQ(output_of("calzone count folder alpha; rm src/*; calzone update folder --force"),
            "1\ndeleted\tsrc/a\ndeleted\tsrc/b\ndeleted\tsrc/c\n");
}

TEST(build_replaces_only_an_index_or_an_empty_file) {
  expect_trouble(concat(kThreeFiles, "calzone build -o src/*"), "is not an index");
  expect_trouble("mkdir out; echo mine >out/.calzone-notes; calzone build src -o out --preset code",
                 "contains other files");
  EXPECT_EQ(output_of(R"(cat src/a out/.calzone-notes; : >i; calzone build src/a -o i
      calzone build src/b -o i; calzone build src/c -o src/a --force; calzone cat src/a)"),
            "alpha\nmine\ngamma\n");
}

TEST(a_change_deletes_only_its_own_files_and_widens_no_permissions) {
  EXPECT_EQ(output_of(concat(kThreeFiles, R"(umask 022; calzone build src -o i --preset code
      chmod 600 i/*; calzone remove i src/b; echo new >src/d; calzone update i >/dev/null
      echo mine | tee i/{.calzone-notes,0123456789abcdef.shard} >/dev/null; calzone compact i
      cat i/{.calzone-notes,0123456789abcdef.shard}; rm i/0123456789abcdef.shard
      calzone join i -o j; calzone build src -o i --preset code
      find i j \( -name '*.shard' -o -name '*.manifest' \) -perm /077)")),
            "mine\nmine\n");
}

TEST(compact_leaves_no_trace_of_a_removed_record) {
  EXPECT_EQ(
      output_of(R"(printf '{"id":"%s","text":"%s","by":"%s"}\n' a b c SECRET1 SECRET2 hidden3 >r
      calzone build r --jsonl --name-field id --index sa --shard-size 1M -o i; cat i/* | grep -aoE 'SECRET.|hidden.' | sort -u
      calzone remove i SECRET1; calzone compact i; cat i/* | grep -cE 'SECRET|hidden' || :)"),
      "SECRET1\nSECRET2\nhidden3\n0\n");
}

TEST(a_damaged_shard_is_neither_linked_nor_copied) {
  output_of(R"(seq 20000 >a; echo b >b; calzone build a b --shard-size 1M -o i; cp i/*.shard file
      for one in file i/*.shard; do printf XXXX | dd of="$one" bs=1 seek=20000 conv=notrunc; done)");
  for (const char* command : {"join file -o j --link", "join i -o j --link", "remove i b"})
    expect_trouble(concat("calzone ", command), "damaged");
  EXPECT_EQ(files_in(), "a b file i");
}

TEST(update_keeps_going_past_a_bad_file_and_keeps_its_documents) {
  expect_trouble(R"(mkdir d; echo '{"text":"one"}' | tee d/a | gzip >d/b.gz
      calzone build d --jsonl --shard-size 1M -o i
      printf 'bad\n{"text":"two"}\n' >>d/a; truncate -s 20 d/b.gz; calzone update i)",
                 "d/b.gz");
  const Outcome updated = shell("calzone update i --keep-going; calzone cat i");
  EXPECT_EQ(updated.out, "changed\td/a\noneonetwo");
  EXPECT_HAS(updated.err, "the index keeps what it has");
  EXPECT_HAS(updated.err, "line 2");
}

TEST(update_keeps_the_records_of_a_file_that_has_only_bad_lines) {
  EXPECT_EQ(output_of(R"(mkdir d; echo '{"text":"one"}' | tee d/a >d/b
      calzone build d --jsonl --shard-size 1M -o i; echo '<html>' >d/a; echo >d/b
      calzone update i --keep-going; calzone list i)"),
            "changed\td/b\nd/a:1\t3\n");
}

TEST(an_index_that_is_copied_alone_does_not_adopt_another_tree) {
  expect_trouble(concat(kThreeFiles, R"(calzone build src -o i --shard-size 1M
      mkdir -p far/src; echo other >far/src/a; cp -a i far; calzone update far/i)"),
                 "has moved from");
  EXPECT_EQ(output_of("calzone update far/i --root .; calzone cat far/i"), "alpha\nbeta\ngamma\n");
}

TEST(update_tells_files_of_one_size_and_time_apart) {
  EXPECT_EQ(output_of(R"(mkdir r1 r2; echo 1 >r1/f; echo 2 >r2/f; touch r1/f r2/f; ln -s r1 now
      calzone build now/ -o i --shard-size 1M; ln -sfn r2 now; calzone update i; calzone cat i)"),
            "changed\tnow/f\n2\n");
}

TEST(update_says_that_it_leaves_an_added_file_alone) {
  const Outcome updated =
      shell(concat(kThreeFiles, R"(calzone build src/a --documents -o i --shard-size 1M
      calzone add i src/b; echo new >src/b; rm src/a; calzone update i; calzone cat i)"));
  EXPECT_EQ(updated.out, "deleted\tsrc/a\nbeta\n");
  EXPECT_HAS(updated.err, "'src/b' has changed");
}

TEST(remove_refuses_a_name_whose_escapes_are_ambiguous) {
  expect_trouble(R"(printf '{"id":"%s","text":"%s"}\n' 'x\\ny' 1 'x\ny' 2 >r
      calzone build r --jsonl --name-field id --index dyn -o i; calzone remove i 'x\ny')",
                 "use --number");
  EXPECT_EQ(
      output_of(
          R"(calzone remove i 'x\\ny'; calzone cat i; calzone remove i 'x\ny'; calzone cat i)"),
      "2");
}

TEST(grep_warns_once_of_the_changed_files_that_it_prints_from) {
  EXPECT_EQ(output_of(concat(kThreeFiles, R"(calzone build src -o i --preset code
      touch src/a; echo new | tee src/b >src/c; calzone grep i alpha 2>&1
      calzone grep i a 2>&1 >/dev/null | cut -d, -f1)")),
            "src/a:alpha\ncalzone: warning: 'src/b' has changed since it was indexed\n");
}

TEST(an_index_of_more_shards_than_descriptors_opens) {
  EXPECT_EQ(output_of(R"(seq 60 | sed 's/.*/{"text":"w&"}/' >a; ulimit -n 48
      calzone build a --jsonl --index gn --shard-size 1 -o i; calzone count i w1
      calzone compact i --shard-size 1M; calzone count i w)"),
            "11\n60\n");
}

TEST(limits_are_checked_before_any_shard_is_built) {
  expect_quick_refusal(R"(seq 33000 | sed 's/.*/{"text":"w&"}/' >a
      calzone build a --jsonl --shard-size 1 -o i)",
                       "32768 shards", 1000);
  expect_quick_refusal("truncate -s 1100G huge; calzone build huge --preset corpus -o i",
                       "1099511627776", 1000);
  EXPECT_EQ(files_in(), "a huge");
}

TEST_EACH(a_budget_that_a_message_advises_is_accepted, 3) {
  constexpr std::array kOptions = {
      "--index lz --shard-size 900K", "--preset code --shard-size 900K",
      "--index rlfm --options layout=move,sampling=runs,bidirectional --memory 30M"};
  write_file("a", genome(300'000));
  write_file("b", genome(800'000));
  EXPECT_EQ(
      output_of(concat("build() { calzone build a b -o i --memory 1M ", kOptions[run], R"( "$@"; }
      advised=$(build 2>&1 | grep -o 'memory=[0-9]*M' || :)
      build "--${advised:?}"; calzone list i)")),
      "a\t300000\nb\t800000\n");
}

}  // namespace
}  // namespace calzone::test
