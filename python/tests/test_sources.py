import pickle
from pathlib import Path

import pytest

import calzone


@pytest.mark.parametrize("layout", [{"shard_size": "1M"}, {"index": "dyn"}])
def test_results_give_their_source_and_name(layout):
    Path("a.fa").write_text(">one x\nGATTACA\n")
    Path("b.fa").write_text(">one y\nTTGATT\n")
    index = calzone.build(Path("a.fa"), "index", fasta=True, **layout)
    index.add_files("b.fa")
    assert index.text_kind == "nucleotides" and "fasta" in index.recipe
    assert [(one.path, one.names, one.documents) for one in index.sources()] == [
        ("a.fa", "headers", 1), ("b.fa", "headers", 1)]
    span, = index.spans("GATT", min_length=4, places=2)
    for results in index.search("GATT"), index.grep("GATT"), index.documents(), span.places:
        assert sorted((one.source, one.name) for one in pickle.loads(pickle.dumps([*results]))) == [
            ("a.fa", "one x"), ("b.fa", "one y")]
    with pytest.raises(KeyError, match="'a.fa', 'b.fa'"):
        index.remove("one")
    index.remove("one", source="a.fa")
    assert index.text("one") == b"TTGATT"


def test_a_name_is_looked_up_in_the_index_that_is_changed():
    held = calzone.build({"a": "A", "b": "B"}, "index", shard_size="1M")
    calzone.build({"x": "X", "a": "A", "b": "B"}, "index", shard_size="1M").close()
    with pytest.raises(KeyError, match="rebuilt"):
        held.remove(1)
    held.remove("b")
    assert [one.name for one in calzone.open("index").documents()] == ["x", "a"]
