import copy
import gzip
import multiprocessing
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import calzone
from support.build import SOURCE
from support.package import command, prose
from support.texts import scan

TEXT = prose(1, 3000)


@pytest.mark.parametrize("backend", ["ssa", "af", "lz", "gn", "dyn"])
def test_queries_equal_a_scan(backend):
    with calzone.build(TEXT, index=backend, samplerate=8) as index:
        assert (len(index), index.backend) == (len(TEXT), backend)
        for pattern in ["café", b"the cat", bytearray(b" "), memoryview(b"absent")]:
            expected = scan(TEXT, pattern.encode() if isinstance(pattern, str) else bytes(pattern))
            assert list(index.locate(pattern)) == list(index.locate(pattern, threads=2)) == expected
            assert (index.count(pattern), pattern in index) == (len(expected), bool(expected))
    assert index.closed


def test_slices_equal_those_of_bytes():
    text = TEXT[:40]
    index = calzone.build(text)
    edges = [None, -99, -3, 0, 7, 40, 2**70]
    for key in [slice(a, b, step) for a in edges for b in edges for step in [None, 3, -1, -4]]:
        assert index[key] == text[key]
    assert (index[-1], index[np.int64(3)], "" in index) == (text[-1], text[3], True)
    assert bytes(iter(index)) == text
    assert calzone.build(b"")[:] == b""


def test_batches_take_lists_and_arrays():
    index = calzone.build(b"banana\0ban\xff")
    for patterns in [["an", b"ba", "x"], np.array(["an", "ba", "x"]), iter(["an", "ba", "x"]),
                     np.array(["an", b"ba", "x"], object), np.array([b"an", b"ba", b"x"]),
                     np.frombuffer(b"anbax\0", np.uint8).reshape(3, 2)]:
        assert index.count_batch(patterns).tolist() == [3, 2, 0]
    assert index.count_batch([]).shape == (0,)
    assert index.count("n\udcff") == 1
    hits = index.locate_batch(["ban", "x", "a\0"])
    assert hits[["pattern", "position"]].tolist() == [(0, 0), (0, 7), (2, 5)]


def test_every_kind_of_source():
    Path("d").mkdir()
    Path("d/a.txt").write_text("one")
    Path("d/b.jsonl.gz").write_bytes(gzip.compress(b'{"text": "tw\\u00f6", "n": [2]}\n'))
    for source in [{"0": "one", "1": "twö"}, ["one", "twö"], iter([("0", b"one"), (b"1", "twö")])]:
        index = calzone.build(source)
        assert list(index.documents()) == [(0, "0", 0, 3, {}), (1, "1", 4, 8, {})]
    index = calzone.build(Path("d"), preset="corpus")
    assert (index.path, index.document(1).fields) == (None, {"n": [2]})
    assert index.text("d/a.txt") == b"one"
    assert index.document_at(5).name == "d/b.jsonl.gz:1"
    assert [one.number for one in index.documents(any=["ne", "x"], without="w")] == [0]
    with pytest.warns(UserWarning, match="1 file excluded"):
        calzone.build([Path("d")], "index", shard_size="1M", exclude=["*.gz", "*.o"])
    assert command("list", "index") == b"d/a.txt\t3\n"
    Path("d/c").write_text("three")
    assert calzone.update("index") == {"d/c": "new"}
    with pytest.warns(UserWarning, match="pathlib"):
        assert calzone.build("d/a.txt")[:] == b"d/a.txt"


def test_progress_can_cancel_a_build():
    stages = []
    calzone.build(TEXT, progress=lambda stage, done, total: stages.append(done <= total))
    assert stages and all(stages)
    for output in [None, "index"]:
        with pytest.raises(ZeroDivisionError):
            calzone.build(TEXT, output, progress=lambda *_: 1 / 0)
    assert not Path("index").exists()


def test_searches():
    index = calzone.build({"a": "the cat\nThe dog sat\n", "b": "GATTACA the dog sat"},
                          bidirectional=True)
    assert list(index.grep("the|t$", ignore_case=True, path="a")) == [
        (0, "a", 1, 0, b"the cat", ((0, 3), (6, 7)), False),
        (0, "a", 2, 8, b"The dog sat", ((0, 3), (10, 11)), False)]
    assert [line.is_context for line in index.grep("cat", after=1)] == [False, True]
    hits = index.search("TGTTATC", mismatches=1, both_strands=True)
    assert list(hits) == [(0, 1, 0, 7, 21, 1, 1)]
    spans = list(index.spans(["no", "my dog sat", "A the cat"], 5, places=2))
    assert [(*span[:4], [hit.document for hit in span.places]) for span in spans] == [
        (1, 2, 10, 2, [0, 1]), (2, 0, 6, 1, [1]), (2, 2, 9, 1, [0])]
    assert index.overlap(["no", "A the cat"], 5).tolist() == [0, 9]
    assert [hit[1:4] for hit in index.duplicates(8, keep_first=True)] == [(1, 9, 19)]
    cursor = index.cursor()
    assert (cursor.extend_left("?he "), cursor.count()) == (3, 3)
    other = copy.copy(cursor)
    assert (other.extend_right("dot"), other.count(), cursor.count()) == (2, 2, 3)
    assert (cursor.extensions(), cursor.extensions(right=True)) == (
        {b"T": 1, b"t": 2}, {b"c": 1, b"d": 2})


@pytest.mark.parametrize("options", [{"index": "dyn"}, {"shard_size": 100}])
def test_changes(options):
    index = calzone.build({"a": "red", "b": "green"}, "index", **options)
    assert index.add("c", "reddish") == 2
    index.remove("a")
    index.remove(1)
    assert ([one.name for one in index.documents()], index.count("red")) == (["c"], 1)
    with pytest.raises(KeyError):
        index.document(0)
    if index.path is None:
        index.save("index")
    assert calzone.open("index").text(2) == b"reddish"


@pytest.mark.parametrize("options", [{"index": "dyn"}, {"shard_size": 100}])
def test_a_removal_takes_only_the_exact_name(options):
    names = ["Chapter 1", "Chapter 2", "notes/a", "http://h/a", "http://h/a/", "chr1 human"]
    index = calzone.build({name: name for name in names}, "index", **options)
    for name in ["Chapter", "notes", "./notes/a", "chr1", " Chapter 1", ""]:
        with pytest.raises(KeyError):
            index.remove(name)
    for name in ["Chapter", "notes"]:
        with pytest.raises(KeyError):
            index.document(name)
    assert [index.text(name) for name in ["http://h/a", "./notes/a", "chr1"]] == [
        b"http://h/a", b"notes/a", b"chr1 human"]
    index.remove("http://h/a")
    assert [one.name for one in index.documents()] == names[:3] + names[4:]


@pytest.mark.parametrize("kind, words, call", [
    (ValueError, "empty", lambda index: index.count("")),
    (TypeError, "not int", lambda index: index.count(5)),
    (TypeError, "not NoneType", lambda index: index.count_batch(["a", None])),
    (TypeError, "not one pattern", lambda index: index.count_batch("abc")),
    (ValueError, "unknown option 'colour'", lambda index: index.grep("a", colour=True)),
    (ValueError, "expression", lambda index: index.grep("(")),
    (ValueError, "zero byte", lambda index: index.save("a\0b")),
    (IndexError, "range", lambda index: index.extract(-1, 2)),
    (IndexError, "position", lambda index: index[6]),
    (IndexError, "no document", lambda index: index.document(0)),
    (NotImplementedError, "dyn", lambda index: index.add("a", "b")),
    (TypeError, "save", pickle.dumps),
    (FileNotFoundError, "absent", lambda _: calzone.open("absent")),
    (FileNotFoundError, "absent", lambda _: calzone.build(Path("absent"))),
    (ValueError, "index", lambda _: calzone.open(__file__)),
    (ValueError, "output", lambda _: calzone.build("a", shard_size=1)),
])
def test_errors_have_fitting_kinds(kind, words, call):
    with pytest.raises(kind, match=words):
        call(calzone.build("banana"))


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_an_index_on_disk_goes_to_other_processes(method, monkeypatch):
    calzone.build(TEXT, "index")
    index = calzone.open("index", mmap=True)
    monkeypatch.chdir("/")
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.map(index.count, ["cat", "mat"]) == [TEXT.count(b"cat"), TEXT.count(b"mat")]


@pytest.mark.parametrize("options", [dict(memory="1K"), dict(load_if_busy=True)])
def test_copying_a_file_over_an_open_index_is_an_error(options):
    calzone.build(TEXT * 20, "index").close()
    calzone.build("another text", "other").close()
    with calzone.open("index", **options) as index:
        shutil.copyfile("other", "index")
        with pytest.raises(OSError, match="cut short while in use"):
            index[:]


def test_a_damaged_name_is_an_error_in_every_result():
    calzone.build({f"file{number}.txt": f"needle{number};" for number in range(3000)}, "index")
    damaged = bytearray(Path("index").read_bytes())
    damaged[damaged.index(b"file1500.txt")] ^= 1
    Path("index").write_bytes(damaged)
    index = calzone.open("index", memory=1)
    assert [hit.name for hit in index.search("needle15;")] == ["file15.txt"]
    for results in [lambda: index.search("needle1500;"), lambda: index.grep("needle1500;"),
                    lambda: [index.document(1500)], index.documents]:
        with pytest.raises(OSError, match="damaged"):
            list(results())


def test_upgrade_rewrites_an_old_file_once():
    shutil.copyfile(SOURCE / "tests/saved/1/ssa.text", "index")
    text = calzone.open("index")[:]
    assert [calzone.upgrade("index"), calzone.upgrade("index")] == [1, 0]
    assert calzone.open("index", memory=1)[:] == text
