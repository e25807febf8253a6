"""The command destroys nothing on weak evidence."""

import os
import re
import shutil
from pathlib import Path

import pytest
from support.files import append, as_lines, files_in, json_lines, read, write, write_all
from support.programs import calzone, compressed, refusal, run
from support.texts import genome, numbers

THREE_FILES = {"src/a": "alpha\n", "src/b": "beta\n", "src/c": "gamma\n"}
ONE_RECORD = '{"text":"one"}\n'


def test_update_refuses_an_input_that_has_lost_all_its_files():
    write_all(THREE_FILES | {"other/d": "more\n", "list": as_lines(THREE_FILES)})
    inputs = {"folder": "src other", "named": "src/a src/b src/c other/d",
              "piped": "--files-from -", "listed": "--files-from list"}
    for index, words in inputs.items():
        calzone(f"build --shard-size 1M -o {index} {words}", input=read("list"))

    def expect_all_refuse():
        for index in inputs:
            assert "all 3 of its indexed files" in refusal("update", index)

    os.rename("src", "disk")
    expect_all_refuse()
    os.mkdir("src")
    expect_all_refuse()
    write("src/new", "new\n")
    expect_all_refuse()
    for name in files_in("disk"):
        os.rename(f"disk/{name}", f"src/{name}")
    assert "--force" in refusal("update folder --root disk")
    write("list", "")
    assert "the list 'list' has lost" in refusal("update listed")
    assert calzone("count folder alpha") == "1\n"
    for name in files_in("src"):
        os.remove(f"src/{name}")
    assert calzone("update folder --force").rows == [["deleted", name] for name in THREE_FILES]


def test_build_replaces_only_an_index_or_an_empty_file():
    write_all(THREE_FILES | {"out/.calzone-notes": "mine\n", "i": ""})
    assert "is not an index" in refusal("build -o src/a src/b src/c")
    assert "contains other files" in refusal("build src -o out --preset code")
    assert (read("src/a"), read("out/.calzone-notes")) == (b"alpha\n", b"mine\n")
    calzone("build src/a -o i")
    calzone("build src/b -o i")
    calzone("build src/c -o src/a --force")
    assert calzone("cat src/a") == "gamma\n"


def test_a_change_deletes_only_its_own_files_and_widens_no_permissions():
    def change(words):
        calzone(words, umask=0o022)
        own = [path for path in Path().glob("[ij]/*") if path.suffix in [".shard", ".manifest"]]
        assert own and [path for path in own if path.stat().st_mode & 0o077] == []

    write_all(THREE_FILES)
    calzone("build src -o i --preset code")
    for path in Path("i").iterdir():
        path.chmod(0o600)
    change("remove i src/b")
    write("src/d", "new\n")
    change("update i")
    mine = [write(f"i/{name}", "mine") for name in [".calzone-notes", "0123456789abcdef.shard"]]
    mine[1].chmod(0o600)
    change("compact i")
    assert list(map(read, mine)) == [b"mine", b"mine"]
    mine[1].unlink()
    change("join i -o j")
    change("build src -o i --preset code")


def test_compact_leaves_no_trace_of_a_removed_record():
    def traces():
        return set(re.findall(rb"SECRET.?|hidden.?", b"".join(map(read, Path("i").iterdir()))))

    write("r", json_lines(dict(id="a", text="b", by="c"),
                          dict(id="SECRET1", text="SECRET2", by="hidden3")))
    calzone("build r --jsonl --name-field id --index sa --shard-size 1M -o i")
    assert traces() == {b"SECRET1", b"SECRET2", b"hidden3"}
    calzone("remove i SECRET1")
    calzone("compact i")
    assert traces() == set()


def test_a_damaged_shard_is_neither_linked_nor_copied():
    write_all({"a": numbers(10_000), "b": numbers(10_000)})
    calzone("build a b --shard-size 1M -o i")
    shard, = Path("i").glob("*.shard")
    sound = read(shard)
    write_all(dict.fromkeys([shard, "file"], sound[:20_000] + b"XXXX" + sound[20_004:]))
    for words in ["join file -o j --link", "join i -o j --link", "remove i a"]:
        assert "damaged" in refusal(words)
    assert files_in() == ["a", "b", "file", "i"]


def test_update_keeps_going_past_a_bad_file_and_keeps_its_documents():
    write_all({"d/a": ONE_RECORD, "d/b.gz": compressed("gzip", ONE_RECORD)})
    calzone("build d --jsonl --shard-size 1M -o i")
    append("d/a", 'bad\n{"text":"two"}\n')
    os.truncate("d/b.gz", 20)
    assert "d/b.gz" in refusal("update i")
    updated = calzone("update i --keep-going")
    assert updated == "changed\td/a\n"
    assert "the index keeps what it has" in updated.err and "line 2" in updated.err
    assert calzone("cat i") == "oneonetwo"


def test_update_keeps_the_records_of_a_file_that_has_only_bad_lines():
    write_all({"d/a": ONE_RECORD, "d/b": ONE_RECORD})
    calzone("build d --jsonl --shard-size 1M -o i")
    write_all({"d/a": "<html>\n", "d/b": "\n"})
    assert calzone("update i --keep-going") == "changed\td/b\n"
    assert calzone("list i") == "d/a:1\t3\n"


def test_an_index_that_is_copied_alone_does_not_adopt_another_tree():
    write_all(THREE_FILES)
    calzone("build src -o i --shard-size 1M")
    write("far/src/a", "other\n")
    shutil.copytree("i", "far/i")
    assert "has moved from" in refusal("update far/i")
    assert calzone("update far/i --root .") == ""
    assert calzone("cat far/i") == "alpha\nbeta\ngamma\n"


def test_update_tells_files_of_one_size_and_time_apart():
    write_all({"r1/f": "1\n", "r2/f": "2\n"})
    run("touch -r r1/f r1/f r2/f")
    os.symlink("r1", "now")
    calzone("build now/ -o i --shard-size 1M")
    os.remove("now")
    os.symlink("r2", "now")
    assert calzone("update i") == "changed\tnow/f\n"
    assert calzone("cat i") == "2\n"


def test_update_says_that_it_leaves_an_added_file_alone():
    write_all(THREE_FILES)
    calzone("build src/a --documents -o i --shard-size 1M")
    calzone("add i src/b")
    write("src/b", "new\n")
    os.remove("src/a")
    updated = calzone("update i")
    assert updated == "deleted\tsrc/a\n" and "'src/b' has changed" in updated.err
    assert calzone("cat i") == "beta\n"


def test_remove_refuses_a_name_whose_escapes_are_ambiguous():
    write("r", json_lines(dict(id="x\\ny", text="1"), dict(id="x\ny", text="2")))
    calzone("build r --jsonl --name-field id --index dyn -o i")
    assert "give the number" in refusal(r"remove i x\ny")
    calzone(r"remove i x\\ny")
    assert calzone("cat i") == "2"
    calzone(r"remove i x\ny")
    assert calzone("cat i") == ""


def test_grep_warns_once_of_the_changed_files_that_it_prints_from():
    write_all(THREE_FILES)
    calzone("build src -o i --preset code")
    Path("src/a").touch()
    write_all({"src/b": "new\n", "src/c": "new\n"})
    assert calzone.quietly("grep i alpha") == "src/a:alpha\n"
    warning, = calzone("grep i a").err.splitlines()
    assert warning.startswith("calzone: warning: 'src/b' has changed since it was indexed,")


def test_an_index_of_more_shards_than_descriptors_opens():
    write("a", json_lines(*({"text": f"w{number}"} for number in range(1, 61))))
    limited = calzone.through("prlimit", "--nofile=48")
    limited("build a --jsonl --index gn --shard-size 1 -o i")
    assert limited("count i w1") == "11\n"
    limited("compact i --shard-size 1M")
    assert limited("count i w") == "60\n"


@pytest.mark.parametrize("options", [
    "--index lz --shard-size 900K", "--preset code --shard-size 900K",
    "--index rlfm --options layout=move,sampling=runs,bidirectional --memory 30M"])
def test_a_budget_that_a_message_advises_is_accepted(options):
    write_all({"a": genome(300_000), "b": genome(800_000)})
    build = f"build a b -o i --memory 1M {options}"
    advised, = re.findall(r"--memory \d+M", refusal(build))
    calzone(f"{build} {advised}")
    assert calzone("list i") == "a\t300000\nb\t800000\n"
