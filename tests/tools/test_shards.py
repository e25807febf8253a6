"""The command on sharded indexes, and as a coprocess."""

import re

import pytest
from support.files import append, write
from support.programs import calzone, names_in, refusal
from support.texts import prose

QUERIES = [
    *(f"{query} --patterns patterns"
      for query in ["count", "locate", "display", "longest", "extensions"]),
    "locate --edits 1 nedle", "display -E h[a-e]+re",
    *(f"grep {how} ne+dle|^.{{7}}$" for how in ["-n", "-l", "-c", "-C1", "-o"]),
    "list", "list needle", "cat", "cat tree/sub", "extract --document tree/4 1601 1606",
    "extract 5 50"]


@pytest.fixture
def tree():
    for seed in range(1, 10):
        folder = "tree" if seed % 3 else "tree/sub"
        write(f"{folder}/{seed}", prose(400 * seed, seed) + "\nneedle here\n")
    write("tree/binary", "needle\0")
    write("patterns", "needle\ne h\nabsent\n")


def answers_from(index, threads):
    """Returns the output and the warnings of every query that crosses shards."""
    answers = {}
    for query in QUERIES:
        command, *rest = query.split()
        output = calzone(command, index, f"--threads={threads}", *rest)
        assert output != ""
        answers[query] = output, output.err
    return answers


def test_every_query_takes_a_folder_and_threads(tree):
    calzone("build tree -o one")
    calzone("build tree -o many --shard-size 4K --threads 2 --memory 100M")
    expected = answers_from("one", 1)
    assert "tree/sub/9:" in expected["grep -n ne+dle|^.{7}$"][0]
    for index, threads in [("many", 1), ("many", 3), ("one", 3)]:
        assert answers_from(index, threads) == expected
    assert calzone("verify many/") == "many/: OK\n"
    first_shard, = re.findall("shards: 6\nshard 0: (many/[^,]*),", calzone("info many"))
    assert calzone("count", first_shard, "needle") == "3\n"
    assert "cannot work across shards" in refusal("repeats many --min-length 5")
    assert "--threads" in refusal("count many a --threads 5000")


def test_changes_give_the_index_of_the_changed_tree(tree):
    calzone("build tree/1 tree/2 tree/4 tree/5 tree/7 -o first --index csa")
    calzone("build tree/8 tree/binary -o second")
    calzone("join first second -o many")
    append("tree/5", "changed\n")
    calzone("add many --replace tree/5 tree/sub --memory 200M")
    calzone("remove many tree/2 tree/sub/6")
    calzone("build tree/1 tree/4 tree/7 tree/8 tree/binary tree/5 tree/sub/3 tree/sub/9 -o one")
    expected = answers_from("one", 1)
    assert answers_from("many", 2) == expected
    numbered = calzone("list many --json")
    calzone("compact many")
    assert answers_from("many", 2) == expected
    assert calzone("list many --json") == numbered
    assert "shards: 1\n" in calzone("info many")
    assert "--replace" in refusal("add many tree/1")
    assert "a sharded index with join" in refusal("compact one")
    assert "a size such as" in refusal("build tree -o many --shard-size lots")


def test_an_index_within_its_input_does_not_index_itself(tree):
    for _ in range(2):
        calzone("build tree -o tree/index --shard-size 4K")
    calzone("add tree/index tree --replace")
    assert len(names_in("tree/index")) == 10


@pytest.mark.parametrize("query, answers", [
    ("count", [b"1\n", b"1\n"]), ("locate", [b"b\t0\n", b"nana\t2\n"])])
def test_a_coprocess_answers_each_pattern_as_it_arrives(query, answers):
    write("text", "banana")
    calzone("build text -o index --shard-size 1K")
    with calzone.started(f"{query} index --patterns -", bufsize=0) as process:
        for pattern, answer in zip([b"b\n", b"nana\n"], answers):
            process.stdin.write(pattern)
            assert process.stdout.readline() == answer
