"""Adding and removing documents."""

import contextlib
import fcntl
import subprocess
import time

import pytest
from support.files import files_in, read, write, write_all
from support.programs import calzone, names_in, refusal
from support.texts import prose


def test_documents_come_and_go():
    write_all({"d/a": "one needle\n", "d/b": "hay\n", "c": "two needle\n"})
    calzone("build d --index dyn -o index")
    calzone("add index c")
    assert calzone("grep index -n needle") == "d/a:1:one needle\nc:1:two needle\n"
    write("c", "new\n")
    assert "--replace" in refusal("add index c")
    calzone("add index c --replace")
    calzone("remove index d/a")
    assert calzone("cat index") == "hay\nnew\n"
    assert '"document":3,' in calzone("list index new --json")
    calzone("add index --fasta -", input=">r1 x\r\nacg\r\n>r2\r\nT\r\n")
    calzone("remove index ./d/")
    calzone("remove index --fasta r2")
    assert calzone("list index") == "c\t4\nr1 x\t3\n"
    calzone("remove index c", "r1 x")
    assert calzone("count index a") == "0\n"
    assert calzone("list index") == ""


def test_a_name_means_its_own_document_however_it_is_spelled():
    write_all({"d/a": "1\n", "d/a (copy)": "2\n"})
    calzone("build d --index dyn -o index")
    calzone("add index ./d//a d/a --replace")
    calzone("remove index ./d/a")
    assert "no document 'd/a'" in refusal("remove index d/a")
    calzone("add index --fasta -", input=">b z\nA\n>b/1\nC\n")
    calzone("add index --fasta --replace -", input=">b y\nGG\n")
    assert calzone("list index") == "d/a (copy)\t2\nb/1\t1\nb y\t2\n"


def is_locked(path):
    with open(path) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


def test_a_build_waits_for_a_change_under_way():
    write_all({"a": "a\n", "b": "b\n"})
    calzone("build a --documents --index dyn -o index")
    with calzone.started("add index -") as adding:
        while not is_locked("index"):
            assert adding.poll() is None
            time.sleep(0.01)
        with calzone.started("build b --documents -o index") as building:
            with pytest.raises(subprocess.TimeoutExpired):
                building.wait(0.3)
            adding.stdin.write(b"c\n")
            adding.stdin.close()
            adding.stdin = None
    assert calzone("cat index") == "b\n"


def test_a_command_that_fails_changes_nothing():
    write_all({"a": "a\n", "b": "b\n"})
    calzone("build a --documents --index dyn -o index")
    before = read("index")
    assert "'absent'" in refusal("add index b absent")
    assert "no document 'absent'" in refusal("remove index a absent")
    assert "'index'" in refusal("add index index")
    assert read("index") == before
    calzone("build a -o fixed")
    assert "--index dyn" in refusal("add fixed b")
    assert files_in() == ["a", "b", "fixed", "index"]


def test_commands_at_once_lose_no_change():
    old, new = ([f"{age}{number}" for number in range(8)] for age in ["old", "new"])
    write_all({"large": prose(300_000)} | {name: name for name in old + new})
    calzone("build --index dyn -o index large", *old)
    with contextlib.ExitStack() as running:
        for added, removed in zip(new, old):
            running.enter_context(calzone.started("add index", added))
            running.enter_context(calzone.started("remove index", removed))
    assert sorted(names_in("index")) == ["large", *new]
