// Listing a git work tree is safe, and gives the same files in every environment.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// Runs the script beside the repository `tree`, which ignores secret.env.
std::string with_repository(std::string_view script) {
  return concat(R"(export HOME=$PWD GIT_CONFIG_NOSYSTEM=1
      git config --global user.name test; git config --global user.email test@example.invalid
      repository() {
        git init -q "$1"; echo "$2" >"$1/.gitignore"; echo code >"$1/a.c"; echo 1 >"$1/secret.env"
        git -C "$1" add .; git -C "$1" commit -qm one
      }
      names() { calzone list i | cut -f 1 | grep -v '/\.git' | paste -sd ' '; }
      repository tree '*.env'
      )",
                script);
}

TEST(a_tree_cannot_run_a_program) {
  // Git would fetch the missing .gitignore of this partial clone.
  const std::string script = with_repository(R"(trap="touch '$PWD/ran'; false"; cd tree
      printf '#!/bin/sh\n%s\n' "$trap" >git; chmod +x git
      git update-index --cacheinfo "100644,$(printf 1%.0s {1..40}),.gitignore"
      git update-index --skip-worktree .gitignore; rm .gitignore
      git config core.repositoryformatversion 1; git config extensions.partialClone origin
      git config remote.origin.url "$PWD/nowhere"; git config remote.origin.uploadpack "$trap"
      git config core.fsmonitor "$trap"; git config core.pager "$trap"
      PATH=.:$PATH calzone build . -o ../i --preset code || :; calzone build .. -o ../i --preset code || :
      cd ..; [ ! -e ran ] || echo ran; git -C tree ls-files --others --exclude-standard >&2 || :; ls ran)");
  EXPECT_EQ(output_of(script), "ran\n");
}

TEST(a_hook_in_a_linked_work_tree_gets_the_same_files) {
  EXPECT_EQ(output_of(with_repository(R"(git -C tree worktree add -q ../linked
      mkdir linked/src; echo 1 | tee linked/src/{b.c,b.env} >/dev/null
      calzone build linked/src -o i --preset code; echo 2 >linked/src/c.c
      printf '#!/bin/sh\ncalzone update "%s"\n' "$PWD/i" >tree/.git/hooks/post-commit
      chmod +x tree/.git/hooks/post-commit; git -C linked commit -q --allow-empty -m two; names)")),
            "linked/src/b.c linked/src/c.c\n");
}

TEST(a_failed_listing_is_an_error_even_with_sigchld_ignored) {
  EXPECT_EQ(
      output_of(with_repository("trap '' CHLD; calzone build tree -o i --preset code; names")),
      "tree/a.c\n");
  for (const char* command : {"update i", "build tree -o j --preset code"})
    expect_trouble(concat("echo [broken >>tree/.git/config; trap '' CHLD; calzone ", command),
                   "bad config");
}

TEST(a_submodule_is_indexed_under_its_own_rules) {
  EXPECT_EQ(output_of(with_repository(R"(repository other '*.o'
      git -C tree -c protocol.file.allow=always submodule -q add ../other sub
      echo 1 | tee tree/{,sub/}new.{o,env} >/dev/null; calzone build tree -o i --preset code; names)")),
            "tree/a.c tree/new.o tree/sub/a.c tree/sub/new.env tree/sub/secret.env\n");
}

}  // namespace
}  // namespace calzone::test
