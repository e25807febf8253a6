"""Every word of the command line reaches the program as it was typed."""

import os

import pytest
from support.build import sampled
from support.files import write, write_all
from support.programs import calzone, refusal, run
from support.texts import numbers, random_text

# What argument parsers treat specially, and seeded words made of the same characters.
WORDS = ["[id]", "[a,b]", "[]", "[[x]]", "++", "%%", "{}", "a,b", "a=b", "'q'", '"q"', " x", "x ",
         "@f", "-5", "---", "-!x", "- x", "count", "true", "--", "-x", "--json", "-h", "--help",
         "--version", "-o", "--a=b", "x\ny", "\udcff",
         *(random_text("[],+%{}=-!\"' ax", 2 + seed % 4, seed) + "]" for seed in range(20))]


def is_option(word):
    return word.startswith("-") and word not in ["---", "-!x", "- x"]


@pytest.mark.parametrize("word, mark", ids=ascii, argvalues=sampled(
    (word, mark) for word in WORDS for mark in ["--", ""] if mark or not is_option(word)))
def test_names_and_patterns_are_literal_in_every_place(word, mark):
    text = f"<{word}>"
    write_all({word: text, "other": "other"})
    calzone(f"build --index dyn -o i {mark}", word, "other")
    assert calzone(f"cat i {mark}", word, "other", word) == text + "other" + text
    assert calzone(f"count i {mark}", word) == "1\n"
    assert calzone(f"grep -Fl i {mark}", word) == word + "\n"
    assert calzone("extract i --document", word, 0, 0) == "<"
    assert calzone("extract i", f"--document={word}", 0, 0) == "<"
    calzone(f"remove i {mark}", word)
    assert calzone("cat i") == "other"
    calzone(f"add i {mark}", word)
    assert calzone("cat i") == "other" + text
    os.mkdir("out")
    calzone("build ../other -o", word, cwd="out")
    assert calzone(f"count {mark}", word, "other", cwd="out") == "1\n"


def test_the_last_value_of_an_option_counts_and_lists_accumulate():
    write("text", numbers(9))
    calzone("build text -o absent/x -o index --index sa --index af")
    for options in ["-m1 -m2", "-C1 -C2", "-A2 -A1", "-m -1", "-m1 --max-count=-1", "-nn"]:
        assert calzone(f"grep index {options} [47]") == run(f"grep {options} [47] text")
    calzone("build text -o index --options arity=8 --options samplerate=3")
    assert "samplerate=3 arity=8" in calzone("info index")
    assert calzone("count index 4 --json --json=false") == "1\n"
    assert calzone("count index 4 --") == "1\n"


def test_a_mistake_names_its_word():
    assert "unknown option '-x'" in refusal("count index -x")
    assert "'b' was not expected" in refusal("count index a b")
    assert "--patterns needs a value" in refusal("count index a --patterns")
    assert "'maybe'" in refusal("count index a --json=maybe")
    assert "--output is required" in refusal("build text")
    write("text", "a\n")
    calzone("build text -o index")
    assert "'pink'" in refusal("grep index a --color=pink")
    assert "Usage: calzone build" in calzone("build --absent --help")


def test_a_flag_that_would_have_no_effect_is_refused_by_name():
    write("a", "aaa\nbbb\n")
    calzone("build a -o index --shard-size 1M")
    for words, cause in [
            ("repeats index --ranges --min-length 2 --show 3", "--show cannot be used"),
            ("remove index --number 0 --fasta", "--fasta cannot be used with --number"),
            ("list index --hex", "--hex needs a PATTERN"),
            ("list index 61 --with 62 --hex", "--hex cannot be used with --with"),
            ("list index --with a --mismatches 2", "--mismatches needs a PATTERN"),
            ("count index --reads a --hex", "--hex cannot be used with --reads"),
            ("spans index --query-file a --min-length 2 --whole --text-field q",
             "--whole cannot be used with --text-field"),
            ("build a -o new --index btree", "--index names"),
            ("grep index a -é", "'-é'")]:
        assert cause in refusal(words)


def test_grep_does_not_split_a_generated_pattern_at_its_newline():
    write("a", "aaa\nbbb\n")
    write("generated", "# number=1 length=3 file=a forbidden=\nzz\n")
    calzone("build a -o index")
    assert "the pattern 'zz\\n'" in refusal("grep index -F -f generated")
