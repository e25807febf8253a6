"""Choosing the files of a tree, and keeping an index in line with them."""

import os
from pathlib import Path

import pytest
from support.files import append, json_lines, write, write_all
from support.programs import calzone, git, names_in, refusal
from support.texts import numbers

LEFT_OUT = "calzone: warning: left out "


@pytest.fixture
def work_tree():
    git("init -q tree")
    git("init -q tree/inner")
    write("tree/.gitignore", "*.o\n/build/\n!keep.o\ndoc/**/*.tmp\n")
    write("tree/src/.gitignore", "local*\n")
    append("tree/.git/info/exclude", "secret\n")
    for name in ["a.c", "a.o", "keep.o", "forced.o", "secret", "with space", "src/b.c",
                 "src/local.c", "src/build/c.c", "build/d.c", "doc/deep/e.tmp", "doc/deep/e.md",
                 "inner/f.c"]:
        write(f"tree/{name}", f"text of {name}\n")
    git("-C tree add -f a.c forced.o")


@pytest.mark.parametrize("folder, ignored", [
    ("tree", "4 files and 2 folders"), ("tree/src", "1 file")])
def test_gitignore_gives_the_files_that_git_lists(work_tree, folder, ignored):
    built = calzone(f"build {folder} -o index --gitignore")
    assert built.err == f"{LEFT_OUT}{ignored} ignored by git\n"
    listed = git("ls-files --cached --others --exclude-standard", cwd=folder).lines
    assert sorted(names_in("index")) == sorted(
        f"{folder}/{name}" for name in listed if not name.endswith("/"))


def test_the_preset_for_code_follows_git_where_it_can(work_tree):
    def objects():
        return sum(name.endswith(".o") for name in names_in("code"))

    write("tree/image", "x\0y")
    assert calzone("build tree -o code --preset code").err == (
        LEFT_OUT + "4 files and 2 folders ignored by git, 1 file with binary content\n")
    assert os.path.exists("code/calzone.manifest")
    calzone("build tree/build -o code --preset code")
    assert names_in("code") == ["tree/build/d.c"]
    calzone("build tree -o code --preset code --no-gitignore --exclude-dir .git")
    assert objects() == 3
    os.renames("tree", "outer/tree")
    calzone("build outer -o code --preset code")
    assert objects() == 2


def test_gitignore_needs_a_sound_work_tree():
    write("plain/x", "x\n")
    assert "git work tree" in refusal("build plain -o index --gitignore")
    write("plain/.git", "broken\n")
    assert "--no-gitignore" in refusal("build plain -o index --gitignore")


def test_globs_sizes_and_lists_choose_files():
    def chosen(words, **options):
        warning = calzone(f"build -o index {words}", **options).err
        return names_in("index"), warning.removeprefix(LEFT_OUT)

    write_all({"t/a/x.c": "1\n", "t/a/y.h": "2\n", "t/b/big.c": numbers(999),
               "t/b/late.c": numbers(99_999) + "\0", "t/new\nline": "3\n",
               "list": "t/a/x.c\nt/b/big.c\n".encode("utf-16")})
    assert chosen("t --include *.c --exclude b* --skip-binary") == (
        ["t/a/x.c"], "3 files excluded by name, 1 file with binary content\n")
    assert chosen("t --exclude-dir b --exclude a/*.h") == (
        ["t/a/x.c", r"t/new\nline"], "1 file and 1 folder excluded by name\n")
    assert chosen("t --max-filesize 1K --include *.c") == (
        ["t/a/x.c"], "2 files excluded by name, 2 files larger than --max-filesize\n")
    assert chosen("--files-from -", input="\ufefft/a/y.h \r\n \r\nt/a\r\n") == (
        ["t/a/y.h", "t/a/x.c"], "")
    assert chosen("--files-from list --exclude-dir a") == (
        ["t/b/big.c"], "1 file excluded by name\n")
    assert chosen("--files-from - -0", input="t/new\nline\0") == ([r"t/new\nline"], "")
    listed = "build --files-from - -o index"
    assert "use --null" in refusal(listed, input="t\0t/a\0t/a/x.c\0t/new\nline\0")
    assert "'absent'" in refusal(listed, input="absent\n")
    assert "it is left out" in calzone(listed, "--keep-going", input="absent\nt/a/x.c\n").err
    assert "5 files excluded by name" in refusal("build t -o index --include none")
    assert "INPUT is required" in refusal("build -o index")


def test_update_gives_the_index_of_the_changed_tree(work_tree):
    os.chdir("tree")
    calzone("build . -o .index --preset code --exclude *.md --shard-size 40")
    status = calzone("status .index")
    assert status + status.err == "calzone: '.index' is up to date\n"

    old = os.stat("a.c")
    write("a.c", "TEXT of a.c\n")
    os.utime("a.c", ns=(old.st_atime_ns, old.st_mtime_ns))
    Path("keep.o").touch()
    os.remove("with space")
    write_all(dict.fromkeys(["src/new.c", "src/new.o", "src/new.md", "../extra"], "new\n"))
    append("forced.o", "\0")
    append("src/.gitignore", "b.c\n")
    calzone("add tree/.index extra", cwd="..")
    changes = ["changed\t./a.c", "deleted\t./forced.o", "changed\t./src/.gitignore",
               "deleted\t./src/b.c", "new\t./src/new.c", "deleted\t./with space"]
    assert calzone("status ../.index", cwd="src").lines == changes
    assert calzone("update ../.index", cwd="src").lines == changes
    assert calzone("update ../.index", cwd="src") == ""
    assert calzone("grep ../.index --relative -i", "text of (a|src)", cwd="src").lines == [
        "build/c.c:text of src/build/c.c", "../a.c:TEXT of a.c"]
    assert calzone("grep ../.index -c text build", cwd="src") == "./src/build/c.c:1\n"
    calzone("build . -o ../fresh --preset code --exclude *.md --exclude-dir .index")
    assert sorted(names_in(".index")) == sorted([*names_in("../fresh"), "extra"])

    os.chdir("..")
    os.rename("tree", "moved")
    assert calzone("update moved/.index") == ""
    write("moved/more", "more\n")
    assert calzone("update moved/.index --json") == json_lines(dict(change="new", name="./more"))
    assert calzone("status moved/.index") == ""
    calzone("build moved/src -o lone")
    assert "--shard-size" in refusal("update lone")
    calzone("build extra -o lone")
    assert "does not record the files" in refusal("status lone")


def test_update_follows_lists():
    write_all({"a": "1\n", "b": "2\n", "c": "3\n", "list": "a\nb\n"})
    calzone("build --files-from list -o by_file --shard-size 1M")
    calzone("build --files-from - -o by_pipe --shard-size 1M", input="a\nb\n")
    write_all({"list": "a\nc\n", "a": "4\n"})
    assert calzone("update by_file") == "changed\ta\ndeleted\tb\nnew\tc\n"
    assert calzone("update by_pipe") == "changed\ta\n"


def test_update_follows_files_of_records():
    write("d/x.jsonl", json_lines(dict(text="one", id=7), dict(text="two", id=8)))
    write("d/none.jsonl", "")
    calzone("build d -o records --preset corpus --name-field id")
    write_all(dict.fromkeys(["d/x.jsonl", "d/y.jsonl"], json_lines(dict(text="three", id=7))))
    assert calzone("update records") == "changed\td/x.jsonl\nnew\td/y.jsonl\n"
    assert calzone("list records") == "7\t5\n7\t5\n"
    assert calzone("update records") == ""
    bad = write("d/y.jsonl", "bad\n").resolve()
    assert refusal("update records") == f"calzone: '{bad}', line 1, is not valid JSON\n"
    assert calzone("count records three") == "2\n"
