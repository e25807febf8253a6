"""No value is dropped or bent."""

import array
import datetime
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import calzone
from calzone._options import OPTIONS

SOURCE = Path(__file__).resolve().parents[2]


def test_any_iterable_serves_as_a_list():
    index = calzone.build({"bad": "some spam", "good": "fine", "odd": "eggs"})
    for make in [set, tuple, iter, np.array, dict.fromkeys, lambda words: (w for w in words)]:
        assert [one.name for one in index.documents(without=make(["spam", "eggs"]))] == ["good"]
        assert sorted(index.count_batch(make(["e", "s"]))) == [3, 3]


def test_only_bytes_serve_as_bytes():
    index = calzone.build(np.frombuffer(b"banana", np.uint8))
    for pattern in [np.frombuffer(b"axnx", np.uint8)[::2], array.array("B", b"an"),
                    memoryview(b"an")]:
        assert index.count(pattern) == 2 and pattern in index and index.overlap(pattern) == [2]
    calls = [index.count, index.search, index.grep, index.spans, index.cursor().extend_left,
             calzone.build, lambda one: index.count_batch([one]),
             lambda one: calzone.build({"name": one}), lambda one: index.documents(with_=[one])]
    for wrong in [np.array([97, 110]), np.array([97], np.uint16), np.array([True]), np.uint8(97),
                  array.array("H", [97]), memoryview(b"an").cast("H"), [97], 97, 1.5]:
        for call in calls:
            with pytest.raises(TypeError, match="str"):
                call(wrong)


def test_an_option_takes_only_its_type():
    index = calzone.build("banana")
    for name, wrong in [("max", "1"), ("max", 1.0), ("max", True), ("max", [1, 2]), ("regex", "no"),
                        ("regex", 2), ("pam", 5), ("pam", [Path("NGG")]), ("threads", object())]:
        with pytest.raises(TypeError, match=f"the option {name} takes"):
            index.count("a", **{name: wrong})
    with pytest.raises(ValueError, match="did you mean 'mismatches'"):
        index.count("a", mismatch=1)
    assert index.count("a", max=np.int8(2), regex=np.True_, edits=None) == 2


def test_the_table_has_every_option_of_the_libraries():
    declared = subprocess.run(["grep", "-rhoP", r'\w+_option\("\w+"', "src", "indexes"], cwd=SOURCE,
                              check=True, stdout=subprocess.PIPE, text=True).stdout
    # These belong to calls that the package makes itself, or does not make.
    private = set("""find format hex kind literal one queries read_ahead reverse right to_remove
                  whole width""".split())
    options = re.findall(r'(\w+)_option\("(\w+)"', declared)
    assert {name for _, name in options} - private == set(OPTIONS) - {"options", "shard_size"}
    assert {name for kind, name in options if kind == "list"} == {
        name for name, kind in OPTIONS.items() if kind.is_list} - {"options"}


@pytest.mark.parametrize("options", [{}, {"output": "i", "shard_size": "1M"}, {"index": "dyn"}])
def test_a_dict_serves_as_a_record(options):
    others = {"id": 7, "big": 10 ** 30, "day": datetime.date(2020, 1, 2), "row": np.arange(2),
              "when": np.array(["2020-01-02", "NaT"], "M8[ns]")}
    index = calzone.build(iter([{"q": "café", "a": ["x", "y"], **others}]), text_field=("q", "a"),
                          name_field="id", **options)
    assert index.text("7") == "café\nx\ny".encode() and index.text_kind == "utf8"
    assert index.document(0).fields == {**others, "day": "2020-01-02", "row": [0, 1],
                                        "when": ["2020-01-02T00:00:00.000000000", None]}
    assert index.overlap([{"text": "café"}, "tea", {"text": "cafè"}], 3).tolist() == [5, 0, 3]
    assert [span.end for span in index.spans({"p": "x\ny"}, 3, text_field="p")] == [3]
    if options:
        index.add({"q": "more", "id": "b", "score": float("inf")})
        index.add("c", {"body": "text", "id": 0}, text_field="body")
        assert index.text("b") + index.text("c") == b"moretext"
        assert index.document("b").fields == {"id": "b", "score": float("inf")}


def test_what_is_no_record_is_refused():
    class Table(list):
        columns = ["text"]

    with pytest.raises(ValueError, match="record 1: the record has no field 'text'"):
        calzone.build([{"text": "a"}, {"body": "b"}])
    for wrong in [[{"text": "a"}, "b"], ["b", {"text": "a"}], [{"text": "a", "x": {1}}],
                  Table(["text"]), {1: "a"}, [("a", "b", "c")], None]:
        with pytest.raises(TypeError):
            calzone.build(wrong)


@pytest.mark.parametrize("options", [{"output": "i", "shard_size": "1M"}, {"index": "dyn"}])
def test_strings_are_sequences_in_a_genome(options):
    index = calzone.build({"a": "CCgauuacaGG\n"}, preset="genome", **options)
    index.add("b", "1 tt ga uu 7 aca")
    assert index.text_kind == "nucleotides" and index.text("b") == b"TTGATTACA"
    assert index.count("gattaca") == index.count("UGUAAUC", reads=True) == 2
    assert len(list(index.locate("GAUU"))) == 2 and index.cursor().extend_left("gauu") == 4
    with pytest.raises(ValueError, match="without its header"):
        index.add("c", ">c\nACGT")
    assert calzone.build("ccgauu", preset="genome").count("GATT") == 1
    with pytest.raises(ValueError, match="contains proteins"):
        index.add("p", "MKVLEEQQPLL")
    proteins = calzone.build(["mkvlaugeefilp"], preset="genome")
    assert proteins.text_kind == "proteins"
    assert proteins.count_batch(["LAUG*", "latg", ""], reads=True).tolist() == [1, 0, 0]
