"""The command prints the same on any number of threads. CI runs this under ThreadSanitizer too."""

import textwrap

import pytest
from support.files import as_lines, write
from support.programs import calzone, refusal
from support.texts import genome, prose, random_text


def expect_the_same(words, *more):
    one, many = ([line for line in calzone(words, *more, f"--threads={threads}").lines
                  if not line.startswith("@PG")] for threads in [1, 3])
    assert one == many
    assert bool(one) != words.startswith("build")


def test_queries_of_a_genome():
    bases = random_text("ACGT", 200_000)
    write("bases.fa", f">a\n{bases}\n>b\n{bases[500:90_500]}\n")
    write("reads.fa", "".join(f">{at}\n{bases[at * 61:at * 61 + 30]}\n" for at in range(3000)))
    expect_the_same("build --fasta bases.fa -o index --preset genome")
    expect_the_same("locate index --reads reads.fa --mismatches 1 --format sam")
    expect_the_same("mems index --reads reads.fa --min-length 20")
    expect_the_same("faidx index a:1-150000 b a:7-9")
    expect_the_same("locate index -E GATT+AC")
    expect_the_same("cat index")
    expect_the_same("repeats index --ranges --min-length 40")


def test_queries_of_shards():
    text = prose(300_000)
    write("text", text)
    parts = [write(f"part{at}", text[at * 60_000:][:60_000]) for at in range(5)]
    write("patterns", as_lines([line[:9] for line in text.split("\n") if len(line) > 2][:2000]))
    expect_the_same("build -o index --shard-size 130K --options store=zstd", *parts)
    expect_the_same("count index --patterns patterns")
    expect_the_same("locate index --patterns patterns --max 2")
    expect_the_same("longest index --patterns patterns")
    expect_the_same("spans index --query-file patterns --min-length 6")
    expect_the_same("grep index -c e.*t")
    expect_the_same("grep index -nv a")
    expect_the_same("locate index e")
    assert calzone("stats text").lines[0] == "length: 300000"


@pytest.mark.parametrize("options, query", [
    ("lcp bidirectional", "repeats index --min-length 12"),
    ("index=lcsa pairing=exact", "locate index e"), ("index=sa", "extract index 0 299999")])
def test_other_structures(options, query):
    write("text", prose(300_000))
    expect_the_same("build text -o index --options", options)
    expect_the_same(query)


def test_many_patterns_keep_their_order():
    text = genome(20_000)
    write("text", text)
    write("patterns", 3 * as_lines(
        piece for line in text.split() for piece in textwrap.wrap(line, 9) if len(piece) > 1))
    calzone("build text -o index")
    for query in ["count", "locate", "longest", "extensions", "display --mismatches 1 --max 2"]:
        expect_the_same(f"{query} index --patterns patterns")


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_deep_in_a_file_names_its_line(threads):
    calzone("build - -o index", input="ACGT\n")
    write("patterns", "CCC\n" * 99_999 + "A?\n" + "CCC\n" * 100_000)
    assert "'patterns', line 100000: " in refusal(
        "locate index --both-strands --patterns patterns --threads", threads)
