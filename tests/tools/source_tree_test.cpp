// Choosing the files of a tree, and keeping an index in line with them.
#include <filesystem>

#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kWorkTree = R"sh(export HOME=$PWD GIT_CONFIG_NOSYSTEM=1 LC_ALL=C
      mkdir -p tree/{src/build,build,doc/deep,inner}; cd tree; git init -q . 2>/dev/null; git init -q inner 2>/dev/null
      printf '*.o\n/build/\n!keep.o\ndoc/**/*.tmp\n' >.gitignore; echo 'local*' >src/.gitignore; echo secret >>.git/info/exclude
      for file in a.c a.o keep.o forced.o secret 'with space' src/{b.c,local.c,build/c.c} build/d.c doc/deep/{e.tmp,e.md} inner/f.c; do echo "text of $file" >"$file"; done
      git add -f a.c forced.o; cd ..
      names() { calzone list "$1" | cut -f 1 | sort; }
)sh";

TEST(gitignore_gives_the_files_that_git_lists) {
  EXPECT_EQ(output_of(concat(kWorkTree, R"sh(for folder in tree tree/src; do
        calzone build $folder -o index --gitignore 2>&1
        git -C $folder ls-files --cached --others --exclude-standard | grep -v '/$' | sed "s,^,$folder/," | sort | diff - <(names index)
      done
      printf 'x\0y' >tree/image; calzone build tree -o code --preset code 2>&1; ls code/calzone.manifest
      calzone build tree/build -o code --preset code; names code
      calzone build tree -o code --preset code --no-gitignore --exclude-dir .git 2>/dev/null; names code | grep -c '\.o$'
      mkdir outer; mv tree outer; calzone build outer -o code --preset code 2>/dev/null; names code | grep -c '\.o$')sh")),
            "calzone: warning: left out 4 files and 2 folders ignored by git\ncalzone: warning: "
            "left out 1 file ignored by git\n"
            "calzone: warning: left out 4 files and 2 folders ignored by git, 1 file with binary "
            "content\ncode/calzone.manifest\ntree/build/d.c\n3\n2\n");
  expect_trouble("mkdir plain; echo x >plain/x; calzone build plain -o index --gitignore",
                 "git work tree");
  expect_trouble(
      "calzone=$(command -v calzone); echo broken >plain/.git; $calzone build plain -o index "
      "--gitignore",
      "--no-gitignore");
}

TEST(globs_sizes_and_lists_choose_files) {
  EXPECT_EQ(
      output_of(
          R"sh(mkdir -p t/{a,b}; echo 1 >t/a/x.c; echo 2 >t/a/y.h; seq 999 >t/b/big.c; (seq 99999; printf '\0') >t/b/late.c; echo 3 >t/$'new\nline'
      show() { calzone build -o index "$@" 2>&1; calzone list index | cut -f 1 | paste -sd ' '; }
      show t --include '*.c' --exclude 'b*' --skip-binary; show t --exclude-dir b --exclude 'a/*.h'; show t --max-filesize 1K --include '*.c'
      printf '\xef\xbb\xbft/a/y.h \r\n \r\nt/a\r\n' | show --files-from -
      printf 't/a/x.c\nt/b/big.c\n' | iconv -t UTF-16 >list; show --files-from list --exclude-dir a
      find t -name 'n*' -print0 | show --files-from - -0)sh"),
      "calzone: warning: left out 3 files excluded by name, 1 file with binary content\nt/a/x.c\n"
      "calzone: warning: left out 1 file and 1 folder excluded by name\nt/a/x.c t/new\\nline\n"
      "calzone: warning: left out 2 files excluded by name, 2 files larger than "
      "--max-filesize\nt/a/x.c\n"
      "t/a/y.h t/a/x.c\ncalzone: warning: left out 1 file excluded by "
      "name\nt/b/big.c\nt/new\\nline\n");
  expect_trouble("find t -print0 | calzone build --files-from - -o index", "use -0");
  expect_trouble("echo absent | calzone build --files-from - -o index", "'absent'");
  EXPECT_HAS(
      shell("printf 'absent\\nt/a/x.c\\n' | calzone build --files-from - -o index --keep-going")
          .err,
      "it is left out");
  expect_trouble("calzone build t -o index --include none", "5 files excluded by name");
  expect_trouble("calzone build -o index", "INPUT is required");
}

TEST(update_gives_the_index_of_the_changed_tree) {
  EXPECT_EQ(
      output_of(concat(
          kWorkTree,
          R"sh(cd tree; calzone build . -o .index --preset code --exclude '*.md' --shard-size 40 2>/dev/null
      calzone status .index 2>&1
      cp -p a.c ../old; echo 'TEXT of a.c' >a.c; touch -r ../old a.c; touch keep.o; rm 'with space'; echo new | tee src/new.{c,o,md} >/dev/null
      printf '\0' >>forced.o; echo b.c >>src/.gitignore; echo extra >../extra; (cd ..; calzone add tree/.index extra)
      cd src; calzone status ../.index >../../stale; calzone update ../.index | diff - ../../stale; cat ../../stale; calzone update ../.index
      calzone grep ../.index --relative -i 'text of (a|src)'; calzone grep ../.index -c text build; cd ..
      calzone build . -o ../fresh --preset code --exclude '*.md' --exclude-dir .index 2>/dev/null; diff <(names ../fresh) <(names .index) | sed 1d || :
      cd ..; mv tree moved; calzone update moved/.index
      echo more >moved/more; calzone update moved/.index --json; calzone status moved/.index 2>/dev/null)sh")),
      "calzone: '.index' is up to "
      "date\nchanged\t./a.c\ndeleted\t./forced.o\nchanged\t./src/.gitignore\ndeleted\t./src/"
      "b.c\nnew\t./src/new.c\n"
      "deleted\t./with space\nbuild/c.c:text of src/build/c.c\n../a.c:TEXT of "
      "a.c\n./src/build/c.c:1\n> extra\n"
      "{\"change\":\"new\",\"name\":\"./more\"}\n");
  expect_trouble("calzone build moved/src -o lone; calzone update lone", "--shard-size");
  expect_trouble("calzone build extra -o lone; calzone status lone", "does not record the files");
}

TEST(update_follows_lists_and_files_of_records) {
  EXPECT_EQ(output_of(R"sh(mkdir d; echo 1 >a; echo 2 >b; echo 3 >c; printf 'a\nb\n' >list
      calzone build --files-from list -o by_file --shard-size 1M; calzone build --files-from - -o by_pipe --shard-size 1M <list
      printf 'a\nc\n' >list; echo 4 >a; calzone update by_file; calzone update by_pipe
      printf '{"text":"one","id":7}\n{"text":"two","id":8}\n' >d/x.jsonl; : >d/none.jsonl
      calzone build d -o records --preset corpus --name-field id; echo '{"text":"three","id":7}' | tee d/x.jsonl >d/y.jsonl
      calzone update records; calzone list records; calzone update records
      echo bad >d/y.jsonl; calzone update records 2>&1 || calzone count records three)sh"),
            "changed\ta\ndeleted\tb\nnew\tc\nchanged\ta\nchanged\td/x.jsonl\nnew\td/"
            "y.jsonl\n7\t5\n7\t5\n" +
                concat("calzone: '", std::filesystem::current_path().string(),
                       "/d/y.jsonl', line 1, is not valid JSON\n2\n"));
}

}  // namespace
}  // namespace calzone::test
