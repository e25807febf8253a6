"""Words and characters in every script."""

import pytest
from support.files import write
from support.programs import calzone

END_A_WORD = ["”", "—", "，", "\u00a0", "\u3000", "।", "،", "❤️"]
WITHIN_A_WORD = ["é", "\u0301", "\u094d", "\u200c", "_", "٣"]


@pytest.mark.parametrize("between", END_A_WORD + WITHIN_A_WORD)
def test_every_command_ends_a_word_at_the_same_characters(between):
    ends = between in END_A_WORD
    write("t", f"the cat{between}sat")
    calzone("build t -o i --documents")
    assert int(calzone("count i -Ew cat")) == ends
    assert int(calzone("count i -E", r"^the \w+$")) == (not ends)
    assert calzone("extensions i the --words").column(0) == ["cat" if ends else f"cat{between}sat"]
    overlap = calzone("overlap i --ngram 2", f"cat{between}sat x")
    assert overlap.lines[-1].startswith(f"# {int(ends)} of 1 ")


def test_each_letter_of_a_script_without_spaces_is_a_word():
    write("t", "子曰：“学而时习之” ラーメンを食べる ที่นี่ดี 한국어 낱말 GPU加速")
    calzone("build t -o i --preset corpus")
    for phrase, word in [("子曰", "学"), ("而", "时"), ("ラ", "ー"), ("を", "食"), ("ที่", "นี่"),
                         ("한국어", "낱말"), ("GPU", "加")]:
        assert calzone("extensions i --words", phrase) == f"{word}\t1\n"
    assert calzone("extensions i --words 한", status=1) == ""
    assert calzone("spans i 不学而时也 --ngram 3 --places 0") == "1\t3\t12\t1\t学而时\n"
    assert calzone("spans i 不学而时也 --ngram 4", status=1) == ""


@pytest.mark.parametrize("least, covered", [
    ("--ngram=8", [12, 0, 2, 5]), ("--min-length=50", [13, 0, 2, 5])])
def test_a_short_query_overlaps_only_if_it_occurs_whole(least, covered):
    write("q", "Who wrote it?\nWho read it?\n?!\nwrote\n")
    calzone("build - -o i", input="Asked: Who wrote it?!\n")
    *queries, _ = calzone("overlap i --query-file q", least).rows
    assert [int(row[1]) for row in queries] == covered


@pytest.mark.parametrize("kind, span", [("--jsonl", ["2", "14"]), ("--raw", ["1", "15"])])
def test_spans_keep_characters_whole_only_in_utf8_text(kind, span):
    write("r", '{"text":"аб общий да"}\n')
    calzone("build r -o i", kind)
    assert [row[1:3] for row in calzone("spans i --min-length 8", "ѱ общий ж").rows] == [span]
