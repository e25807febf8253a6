"""The tools of Pizza&Chili, whose output other people's scripts parse."""

import re
import struct

import pytest
from support.files import read, read_text, write
from support.programs import built, calzone
from support.texts import prose

build_index, run_queries, compare_answers, genpatterns, genintervals, gentext = map(built, [
    "build_index", "run_queries", "compare_answers", "genpatterns", "genintervals", "gentext"])

PATTERNS = "# number=2 length=3 file=text forbidden=\\n\ncadxyz"
INTERVALS = "# number=2 length=4 file=text\n0,3\n9,12\n"


def word(number):
    return struct.pack("L", number)


@pytest.fixture
def abracadabra():
    write("text", "abracadabra")
    build_index("text text index=sa")


def test_build_index_reports_as_the_original():
    write("text", prose(1000))
    report = build_index("text text samplerate 8 free_text")
    size = len(read("text.ssa"))
    assert report == (f"Input: 1000 bytes --> Output {size} bytes.\nOverall compression --> "
                      f"{size / 10:.2f}% ({size / 125:.2f} bits per char).\n\n")
    assert re.fullmatch(r"Building time: [\d.]+ secs\n", report.err)
    assert "samplerate=8" in calzone("info text.ssa")
    assert "is the input" in build_index.refusal("text.ssa text")
    write("text.rl", read("text"))
    assert "is the input" in build_index.refusal("text.rl text index=auto")
    assert "usage" in build_index.refusal("text")


def test_records(abracadabra):
    hit = word(3) + b"cad" + word(1)
    miss = word(3) + b"xyz" + word(0)
    assert run_queries("text C", input=PATTERNS) == ""
    assert run_queries("text C V", input=PATTERNS).bytes == b"C" + hit + miss
    assert run_queries("text L V", input=PATTERNS).bytes == b"L" + hit + word(4) + miss
    assert run_queries("text D 5 V", input=PATTERNS).bytes == (
        b"D" + hit + word(13) + b"abracadabra\0\0" + miss + word(13))
    assert run_queries("text E V", input=INTERVALS).bytes == (
        b"E" + word(0) + word(4) + b"abra" + word(9) + word(2) + b"ra")


def messages_of(mode, queries):
    """Times differ between runs, so the digits of decimal fractions become '#'."""
    output = run_queries(f"text {mode}", input=queries)
    assert output == ""
    times = re.sub(r"\d+\.(\d+)", lambda time: "#." + "#" * len(time[1]), output.err)
    return re.sub(r"\d+ Kb", "# Kb", times)


def test_messages_that_scripts_parse(abracadabra):
    loaded = "Load index time = #.## secs\nIndex size = # Kb\n"
    patterns = loaded + "# patterns = 2 length = 3 file = text forbidden chars = 92110\n"
    assert messages_of("C", PATTERNS) == patterns + (
        "Total Num occs found = 1\nCount time = #.#### msecs\n"
        "Count_time/Pattern_chars = #.#### msecs/chars\n"
        "Count_time/Num_patterns = #.#### msecs/patterns\n\n"
        "(Load_time+Count_time)/Pattern_chars = #.#### msecs/chars\n"
        "(Load_time+Count_time)/Num_patterns = #.#### msecs/patterns\n\n")
    assert messages_of("L", PATTERNS) == patterns + (
        "Total Num occs found = 1\nLocate time = #.## secs\n"
        "Locate_time/Num_occs = #.#### msec/occss\n\n"
        "(Load_time+Locate_time)/Num_occs = #.#### msecs/occs\n\n")
    assert messages_of("D 1", PATTERNS) == patterns + (
        "Snippet length 1\nTotal num chars extracted = 5\nDisplay time = #.## secs\n"
        "Time_display/Tot_num_chars = #.#### msecs/chars\n\n"
        "(Load_time+Time_display)/Tot_num_chars = #.#### msecs/chars\n\n")
    assert messages_of("E", INTERVALS) == loaded + (
        "# number=2 length=4 file=text\nTotal num chars extracted = 6\nExtract time = #.## secs\n"
        "Extract_time/Num_chars_extracted = #.#### msecs/chars\n\n"
        "(Load_time+Extract_time)/Num_chars_extracted = #.#### msecs/chars\n\n")
    assert "mode" in run_queries.refusal("text X", input=PATTERNS)
    assert "NUMC" in run_queries.refusal("text D V", input=PATTERNS)


def test_generators(monkeypatch):
    monkeypatch.setenv("CALZONE_SEED", "7")
    text = "abc\nde\0fg\tyz"
    write("text", text)
    genpatterns(r"text 3 50 one \n\c009")
    assert read_text("one") == "# number=50 length=3 file=text forbidden=\\n\\c009\n" + "abc" * 50
    genintervals("text 12 2 intervals")
    assert read_text("intervals") == "# number=2 length=12 file=text\n0,11\n0,11\n"
    gentext("random 1 3")
    random = read("random")
    assert len(random) == 1 << 20
    for byte in [1, 2, 3]:
        assert abs(random.count(byte) - len(random) / 3) < 3000
    assert genpatterns("text 12 1 /dev/stdout") == (
        "# number=1 length=12 file=text forbidden=\n" + text)
    assert "has no 4 bytes in a row" in genpatterns.refusal(r"text 4 1 out \n\t")
    assert "bad escape" in genpatterns.refusal(r"text 1 1 out \c256")
    assert "is the input" in genpatterns.refusal("text 1 1 text")
    assert "only 12 bytes" in genintervals.refusal("text 13 1 out")
    assert "SIGMA" in gentext.refusal("out 1 256")


def test_the_seed_decides_the_patterns():
    write("text", prose(1000))
    first, again, other = (genpatterns("text 3 50 /dev/stdout", env={"CALZONE_SEED": seed})
                           for seed in "778")
    assert first == again != other


def test_compare_answers_ignores_only_the_order_of_hits(monkeypatch):
    monkeypatch.setenv("CALZONE_SEED", "1")
    write("text", prose(20_000))
    write("changed", read_text("text").replace("e", "E"))
    genpatterns("text 3 20 patterns")
    genintervals("text 9 20 intervals")
    for words in ["text sa index=sa", "text lz index=lz", "changed changed"]:
        build_index(words)
    for query in ["C", "L", "D 4", "E"]:
        queries = read("intervals" if query == "E" else "patterns")
        for name in ["sa", "lz", "changed"]:
            write(f"{name}.out", run_queries(f"{name} {query} V", input=queries))
        assert compare_answers("sa.out -", input=read("lz.out")) == "the same on 20 queries\n"
        difference, = compare_answers("sa.out changed.out", status=1).lines
        assert difference.startswith("different: query")
    assert "ends within a record" in compare_answers.refusal("sa.out -", input=read("sa.out")[:30])
    assert "not an output of run_queries" in compare_answers.refusal("text sa.out")
    assert "standard input ends after 0 queries" in compare_answers("sa.out -", input="E", status=1)
