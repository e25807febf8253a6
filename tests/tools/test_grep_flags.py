"""The flags of grep in generated combinations, against GNU grep."""

import os
import random

import pytest
from support.build import sampled
from support.files import write, write_all
from support.programs import calzone, refusal, run
from support.texts import numbers, repeated

FLAGS = """-v -x -q -s -L -l -c -H -h -b -Z -z -I -a -n -i -w -m2 -m0 -1 -n2 -A1 -o --include=*.c
    --exclude=[am].* --exclude=x.c --invert-match --null --byte-offset --no-filename
    --files-without-match --binary-files=without-match --no-group-separator --group-separator=+
    --no-ignore-case""".split()
PATTERNS = [["the"], ["-e", "cat", "-e", "^The"], ["-e", "-5"], [r"t.e\s+c"], ["--regexp=x_1$"],
            [""], ["-e", "the", "-e", ""], ["^$"], ["absent"], ["the|cat the"],
            [numbers(20) + "cat"]]
FILES = ["t/a.c", "t/b.h", "t/doc/empty.c", "t/doc/old/x.c", "t/doc/y.md", "t/src/m.c",
         "t/src/n.bin", "t/src/pad.h"]
# Our paths, and the same files for GNU grep in the index's order.
PATHS = [("", FILES), ("t/src/ t/b.h", ["t/b.h", *FILES[5:]]), ("t/a.c", ["t/a.c"]),
         ("t/absent ./t/../t/doc/old", ["t/absent", "t/doc/old/x.c"]),
         ("--exclude-dir=old/ t/doc", ["t/doc/empty.c", "t/doc/y.md"])]


def write_tree():
    choice = random.Random(3).choice
    for name in FILES:
        ends = "  \n\n" + ("\0" if name.endswith(".bin") else "\n")
        words = [choice(["the", "The", "cat", "café", "x_1", "-5"]) + choice(ends)
                 for _ in range(60)]
        write(name, "".join(words) + choice(["", "\n\nend"]))
    write_all({"t/doc/empty.c": "", "t/src/pad.h": repeated("#" * 999 + "\n", 3000)})


def is_a_quirk_of_gnu_grep(flags, pattern):
    inverts = "-v" in flags or "--invert-match" in flags
    prints_matches_in_context = inverts and "-o" in flags
    ignores_the_paths = "-m0" in flags and "-L" not in flags
    # It prints no counts if it sees that no line can be selected.
    prints_no_counts = inverts and "" in pattern
    return prints_matches_in_context or ignores_the_paths or prints_no_counts


@pytest.mark.parametrize("layout", ["", "--preset code --skip-binary=no --shard-size 700"])
def test_generated_flags_give_what_grep_gives(layout):
    write_tree()
    calzone(f"build t -o index {layout}")
    generator = random.Random(layout)
    cases = [(generator.choices(FLAGS, k=generator.randint(1, 4)), generator.choice(PATTERNS),
              generator.choice(PATHS)) for _ in range(220)]
    printed = 0
    for flags, pattern, (paths, files) in sampled(
            case for case in cases if not is_a_quirk_of_gnu_grep(*case[:2])):
        theirs = run("grep -E", *flags, *pattern, *files, status=(0, 1, 2))
        ours = calzone("grep index", *flags, *pattern, *paths.split(), status=theirs.status)
        assert ours == theirs, (flags, pattern, paths)
        printed += bool(theirs)
    assert printed > 5


def test_a_flag_means_the_same_whatever_the_other_arguments():
    write("-0", "a\n-5\nb\n")
    calzone("build -o index --documents -- -0")
    assert calzone("grep index -- -5") == "-0:-5\n"
    assert calzone("grep index -h -1 -- -5") == "a\n-5\nb\n"
    assert calzone("count index -5") == "1\n"
    for words in ["grep index -5", "grep index -h", "build -0 -o other"]:
        assert calzone(words, status=2) == ""
    for words in ["grep --help", "grep index a --help"]:
        assert "Usage: calzone grep" in calzone(words)


def test_the_flags_of_ripgrep():
    write("pets", "Cat cat\ndog\n")
    calzone("build pets -o index --documents")
    assert calzone("grep index -So cat") == "pets:Cat\npets:cat\n"
    assert calzone("grep index -So Cat|DOG") == "pets:Cat\n"
    assert calzone(r"grep index -So cat\W") == "pets:Cat \n"
    assert calzone("grep index --column -h", " c|g") == "1:4:Cat cat\n2:3:dog\n"
    assert calzone("grep index --vimgrep -i cat pets") == "pets:1:1:Cat cat\npets:1:5:Cat cat\n"
    os.mkdir("far")
    assert calzone("grep ../index -l Cat --relative", cwd="far") == "../pets\n"
    assert "no file or folder 'absent'" in refusal("grep index cat absent")


def test_count_and_list_count_what_locate_prints():
    write_all({"d/1": "aAaA a.a\n", "d/2": "AA\n"})
    calzone("build d -o index")
    for flags, counts in {"-i aa": [3, 1], "-iE aa": [2, 1], "-E a+": [4], "-i A.A": [1],
                          "-E --all -i a+": [12, 3], "-iw aa": [1]}.items():
        assert list(map(int, calzone(f"list index {flags}").column(1))) == counts
        assert calzone(f"count index {flags}") == f"{sum(counts)}\n"
        assert len(calzone(f"locate index {flags}").lines) == sum(counts)
    assert "newline" in refusal("count index -i", "a\nb")
