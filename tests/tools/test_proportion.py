"""Inputs on which a careless method takes minutes, or many times the memory."""

import codecs
import re
import string

from support.build import needs_true_peaks
from support.files import read, write
from support.programs import calzone, refusal, run
from support.texts import genome, prose, random_bytes, random_text

# These commands take well under a second, so the limit only tells a hang from an answer.
PATIENCE = 20


def peak_of(words, status=0):
    """Returns the command's peak memory in MiB. Its output goes to the file "out"."""
    with open("out", "w") as out:
        calzone.through(*"/usr/bin/time -q -f %M -o peak".split())(words, stdout=out, status=status)
    return int(read("peak")) // 1024


@needs_true_peaks
def test_very_many_matches_take_little_memory():
    text = random_text("AAAAAAAC", 3_000_000)
    write("text", text)
    calzone("build text -o index --options", "samplerate=4 lcp")
    idle = peak_of("locate index G", status=1)
    for search in ["locate index A", "locate index -E A", "grep index -o A",
                   "locate index A --both-strands"]:
        assert peak_of(search) < idle + 24
        assert read("out").count(b"\n") == text.count("A")
    assert peak_of("grep index --json A") < idle + 24
    assert read("out").count(b"],[") + 1 == text.count("A")
    # Each thread takes some MiB of its own.
    assert peak_of("repeats index --min-length 1 --max 1 --threads 1") < idle + 24
    assert peak_of("repeats index --min-length 1 --max 1 --threads 2") < idle + 40


@needs_true_peaks
def test_a_budget_holds_with_many_documents():
    write("many.fa", "".join(f">r{number}\nACGTTGCAACGT\n" for number in range(400_000)))
    least = re.search(r"--memory (\d+)M", refusal("build --fasta many.fa -o index --memory 1M"))[1]
    assert peak_of(f"build --fasta many.fa -o index --memory {least}M") <= int(least)
    calzone("build --fasta many.fa -o held")
    assert read("index") == read("held")


def test_a_long_pattern_in_a_run_of_one_letter():
    write("text", "N" * 400_000 + "AC" + "N" * 20_000)
    calzone("build text -o index")
    pattern = "N" * 60_000 + "AG" + "N" * 20_000
    hits = calzone("locate index --mismatches 1", pattern, seconds=PATIENCE)
    assert hits == "340000\t420002\t1\n"
    distances = calzone("locate index --edits 2", pattern, seconds=PATIENCE).column(2)
    assert [distance for distance in distances if distance != "2"] == ["1"]


def test_the_longest_match_in_documents_that_hold_every_byte():
    text = random_bytes(300_000)
    write("text", text)
    write("list", text.hex(" "))
    calzone("build text --documents -o index")
    (_, match, count), = calzone("longest index --hex --patterns list", seconds=PATIENCE).rows
    assert (codecs.escape_decode(match.encode())[0], count) == (text, "1")


def test_only_the_matches_of_many_words():
    words = [random_text(string.ascii_lowercase, 8, seed) for seed in range(1500)]
    found = [words[line * line % len(words)] for line in range(30_000)]
    write("text", "".join(f"an ordinary line of a log that has {word} in it\n" for word in found))
    calzone("build text -o index")
    ours = calzone("grep index -oF", "\n".join(words), seconds=PATIENCE)
    assert ours.lines == run("grep -oF", "\n".join(words), "text").lines == found


@needs_true_peaks
def test_patterns_are_read_in_constant_memory():
    write("text", genome(1000))
    write("patterns", "ACGTACGTACGTACGTACG\n" * 2_000_000)
    calzone("build text -o index")
    idle = peak_of("count index A")
    assert peak_of("count index --patterns patterns") < idle + 16
    assert read("out") == b"0\n" * 2_000_000
    assert peak_of("locate index --patterns patterns", status=1) < idle + 16


@needs_true_peaks
def test_shards_are_built_within_the_budget():
    for seed in range(4):
        write(f"part{seed}", prose(2_500_000, seed))
    build = "build part0 part1 part2 part3 -o index --threads 4"
    assert peak_of(f"{build} --shard-size 5M --memory 48M") <= 48
    assert peak_of(f"{build} --shard-size 3M --memory 100M --index lz") <= 100
