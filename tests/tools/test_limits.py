"""Input past a stated limit is refused within little time and memory.

tests/large has the limits of 1 GiB.
"""

import os

from support.files import files_in, json_lines, write
from support.programs import built, calzone, piped


def test_input_past_a_limit_is_refused_quickly():
    write("text", "ACGTACGTTTGACCA\n")
    calzone("build text -o index")
    os.truncate(write("huge", ""), 1025 << 30)
    refusal = calzone.within(mebibytes=512).refusal
    assert "'huge' is longer than the limit" in refusal("build huge -o out")
    assert "'huge' is longer than the limit" in refusal("stats huge")
    with piped(">", then_forever="y") as header:
        assert "header of more than" in refusal("build --fasta - -o out", stdin=header)
    assert "at most 32768 shards" in refusal("join -o out", *["index"] * 32769)
    assert "longer than 16384" in refusal("grep index", "a." * 8193)
    assert "more than 100 deep" in refusal("grep index", "(" * 101)
    assert "more than 32767" in refusal("grep index a{32768}")
    assert "too large" in refusal("grep index ((a{999}){999}){999}")
    with piped("", then_forever="abcdefghijklmnopqrstuvwxyz\n") as patterns:
        assert "longer than" in refusal("grep index -F -f -", stdin=patterns)
    assert "from 0 to 6" in refusal("locate index ACGTACGTAA --mismatches 7")
    assert "from 0 to 6" in refusal("locate index ACGTACGTAA --edits 7")
    assert "up to 64" in refusal("locate index ACGTACGTAA --pam", "N" * 65)
    assert "from 0 to 1024" in refusal("count index A --threads 1025")
    assert "10000000" in refusal("validate text --queries 10000001")
    genpatterns = built("genpatterns").within(mebibytes=512)
    assert "2147483647" in genpatterns.refusal("text 2 2147483648 out")
    assert files_in() == ["huge", "index", "text"]


def test_limits_are_checked_before_any_shard_is_built():
    write("a", json_lines(*({"text": f"w{number}"} for number in range(33_000))))
    os.truncate(write("huge", ""), 1100 << 30)
    refusal = calzone.within(mebibytes=1000).refusal
    assert "32768 shards" in refusal("build a --jsonl --shard-size 1 -o i")
    assert "1099511627776" in refusal("build huge --preset corpus -o i")
    assert files_in() == ["a", "huge"]
