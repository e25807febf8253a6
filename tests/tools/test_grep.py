"""The expressions and the output of grep, against GNU grep."""

import random

import pytest
from support.files import as_lines, write, write_all
from support.programs import calzone, refusal, run
from support.texts import repeated

WORDS = ["the", "The", "then", "cat", "é", "café", "É", "naïve", "x_1", "42", "a", "aa", "(", ".",
         "日本"]
ATOMS = ["the", "t", "a", "caf", "é", "e", "[a-e]", "[^a-z#]", r"\w", r"\s", "[[:upper:]]", "[é日]",
         " ", "4", r"\.", "x_"]
# The files are named to grep in our order, since that of -r is the file system's.
FILES = ["d/a", "d/b c", "d/empty", "d/open", "d/sub/x", "d/z"]

# With padding the index is used, and without it the text is mostly scanned.
with_and_without_padding = pytest.mark.parametrize("padding", [0, 200_000])


def make_folder(padding=0):
    choice = random.Random(1).choice
    for name in ["d/a", "d/b c", "d/sub/x"]:
        write(name, "".join(choice(WORDS) + choice([" ", " ", "", "\t", "\n", "\n\n", "\r\n"])
                            for _ in range(90)))
    write_all({"d/empty": "", "d/open": "the end", "d/z": repeated("#" * 4000 + "\n", padding)})
    calzone("build d -o index --options samplerate=8")


def expect_as_grep(flags, *pattern, status=0):
    """Returns the output, once it and the exit status are the same as those of GNU grep."""
    syntax = "" if flags.startswith("-F") else "-E"
    theirs = run(f"grep {syntax} {flags}", *pattern, *FILES, status=status)
    ours = calzone(f"grep index {flags}", *pattern, status=theirs.status)
    assert ours == theirs, (flags, pattern)
    return theirs


def random_expression(generator, assertions, depth):
    below = generator.randrange
    expression = ""
    for _ in range(1 + below(4)):
        if assertions and below(10) == 0:
            expression += generator.choice(assertions)
        if depth > 0 and below(5) == 0:
            expression += f"({random_expression(generator, assertions, depth - 1)})"
        else:
            expression += generator.choice(ATOMS)
        if below(4) == 0:
            expression += generator.choice(["*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}"])
    if below(4) == 0:
        expression += "|" + random_expression(generator, assertions, depth - 1)
    return expression


@with_and_without_padding
def test_generated_expressions_give_what_grep_gives(padding):
    make_folder(padding)
    generator = random.Random(padding)
    statuses = []
    for trial in range(70):
        # With -o and -w, grep leaves the match to glibc, which misplaces assertions within repeats.
        if trial % 3 == 0:
            expression = random_expression(generator, "", 2)
            flags = generator.choice(["-on", "-oi", "--color=always -n"])
        else:
            edge = generator.choice([r"\b", r"\<", r"\>"]) if trial % 3 == 1 else ""
            expression = edge + random_expression(generator, "^$", 0)
            flags = generator.choice(
                ["", "-n", "-c", "-l", "-i", "-n -A1", "-B2", "-nC1", "-m2", "-m1 -nA2", "-ic"])
        statuses.append(expect_as_grep(flags, "--", expression, status=(0, 1)).status)
    assert statuses.count(0) > 20


def test_each_flag_gives_what_grep_gives():
    make_folder()
    for flags, pattern in [
            ("", ""), ("-c", "^$"), ("-n", "^.$"), ("-w", "the"), ("-wo", "a+|caf"), ("-wi", "é"),
            ("-F", "."), ("-Fw", "cat\n("), ("-Fio", "CAFÉ"), ("-lc", "cat"), ("-A0", "42"),
            ("-nC2 -A0", "e$"), ("-oC1", "naïve"), ("-B99 -A99 -m1", "end"), ("-cm2", "the"),
            ("--color=always -nC1", "cat|42"), ("--color=always -c", "a"), ("--color", "cat"),
            ("", r"\Ba\B")]:
        assert expect_as_grep(flags, pattern) != ""
    for flags, pattern in [("", "absent"), ("-c", "absent"), ("-m0", "the")]:
        expect_as_grep(flags, pattern, status=1)
    expect_as_grep("", "a(", status=2)


def test_a_zero_byte_ends_a_line_of_a_binary_file():
    make_folder()
    write("d/z", "foo\0foo\nx\0\0a\0b\0")
    calzone("build d -o index")
    for flags, pattern in [("-c", "foo"), ("-ac", "foo"), ("-l", "^b$"), ("-c", "^$")]:
        expect_as_grep(flags, pattern)
    expect_as_grep("", "a.b", status=1)


def test_binary_files_single_texts_and_terminals():
    write("binary", "one\0\ntwo \033[2J\n")
    calzone("build binary -o single")
    calzone("build binary --documents -o listed")
    found = calzone("grep listed two")
    assert (found, found.err) == ("", "calzone: binary: binary file matches\n")
    assert calzone("grep listed -an two") == "binary:2:two \033[2J\n"
    assert calzone("grep single -n two") == "2:two \033[2J\n"
    shown = calzone.on_terminal("grep single two", env={"TERM": "xterm", "NO_COLOR": ""})
    assert "\033[01;31m\033[Ktwo\033[m\033[K \\x1" in shown
    start = '{"document":0,"name":"binary","source":"binary",'
    assert calzone("grep listed --json -B1 w|J").lines == [
        start + r'"line":1,"text":"one\u0000","context":true}',
        start + r'"line":2,"offset":5,"text":"two \u001b[2J","matches":[[1,2],[7,8]]}']


@with_and_without_padding
def test_lists_of_patterns_give_what_grep_gives(padding):
    make_folder(padding)
    present, absent = ["the", "then", "x_1", "CAT"], [f"absent{at}" for at in range(3000)]
    write_all({"few": "caf.\n^42\n", "many": as_lines(present + absent[:30]),
               "very-many": as_lines([*present, *absent, "NAÏVE", "é"])})
    expect_as_grep("-n -f few")
    expect_as_grep("-F -f few", status=1)
    expect_as_grep("-o -f few -f many")
    for flags in ["-Fn", "-Fo", "-Fwo", "-Fic", "-Fio", "-l", "-FC1"]:
        expect_as_grep(f"{flags} -f many")
        expect_as_grep(f"{flags} -f very-many")
    assert calzone("grep index -f -", input="\ufeffcaf.\r\n\r\n^42\r\n") == expect_as_grep("-f few")
    assert "either a PATTERN or -f FILE" in refusal("grep index")
    assert "no file or folder 'the'" in refusal("grep index the -f few")
    assert "'absent'" in refusal("grep index -f absent")
