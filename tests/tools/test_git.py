"""Listing a git work tree is safe, and gives the same files in every environment."""

import os
import shlex

import pytest
from support.files import append, write, write_all
from support.programs import calzone, git, names_in, on_path


def make_repository(folder, ignored):
    git("init -q", folder)
    write_all({f"{folder}/.gitignore": ignored + "\n", f"{folder}/a.c": "code\n",
               f"{folder}/secret.env": "1\n"})
    git("add .", cwd=folder)
    git("commit -qm one", cwd=folder)


@pytest.fixture(autouse=True)
def tree(in_scratch_folder):
    make_repository("tree", "*.env")


def indexed_files():
    return [name for name in names_in("i") if "/.git" not in name]


def test_a_tree_cannot_run_a_program():
    trap = f"touch {shlex.quote(os.path.abspath('ran'))}; false"
    write("tree/git", f"#!/bin/sh\n{trap}\n").chmod(0o700)
    # Git would fetch the missing .gitignore of this partial clone.
    git(f"-C tree update-index --cacheinfo 100644,{'1' * 40},.gitignore")
    git("-C tree update-index --skip-worktree .gitignore")
    os.remove("tree/.gitignore")
    for key, value in {
            "core.repositoryformatversion": "1", "extensions.partialClone": "origin",
            "remote.origin.url": os.path.abspath("nowhere"), "remote.origin.uploadpack": trap,
            "core.fsmonitor": trap, "core.pager": trap}.items():
        git("-C tree config", key, value)
    # Whether git can list such a tree without fetching depends on its version.
    calzone("build . -o ../i --preset code", cwd="tree", env={"PATH": ".:" + os.environ["PATH"]},
            status=(0, 2))
    calzone("build .. -o ../i --preset code", cwd="tree", status=(0, 2))
    assert not os.path.exists("ran")
    git("-C tree ls-files --others --exclude-standard", status=(0, 128))
    assert os.path.exists("ran")


def test_a_hook_in_a_linked_work_tree_gets_the_same_files():
    git("-C tree worktree add -q ../linked")
    write_all({"linked/src/b.c": "1\n", "linked/src/b.env": "1\n"})
    calzone("build linked/src -o i --preset code")
    write("linked/src/c.c", "2\n")
    hook = f"#!/bin/sh\ncalzone update {shlex.quote(os.path.abspath('i'))}\n"
    write("tree/.git/hooks/post-commit", hook).chmod(0o700)
    git("-C linked commit -q --allow-empty -m two", env=on_path())
    assert indexed_files() == ["linked/src/b.c", "linked/src/c.c"]


def test_a_failed_listing_is_an_error_even_with_sigchld_ignored():
    deaf = calzone.through("env", "--ignore-signal=CHLD")
    deaf("build tree -o i --preset code")
    assert indexed_files() == ["tree/a.c"]
    append("tree/.git/config", "[broken\n")
    assert "bad config" in deaf.refusal("update i")
    assert "bad config" in deaf.refusal("build tree -o j --preset code")


def test_a_submodule_is_indexed_under_its_own_rules():
    make_repository("other", "*.o")
    git("-C tree -c protocol.file.allow=always submodule -q add ../other sub")
    for name in ["new.o", "new.env", "sub/new.o", "sub/new.env"]:
        write(f"tree/{name}", "1\n")
    calzone("build tree -o i --preset code")
    assert indexed_files() == [
        "tree/a.c", "tree/new.o", "tree/sub/a.c", "tree/sub/new.env", "tree/sub/secret.env"]
