"""The examples and the options of the manual.

Each option is given as a flag of the command, as a keyword, and as an option string of C.
"""

import os
import re
from pathlib import Path

import pytest
from support.build import HEADERS, SOURCE
from support.manual import PAGES
from support.package import command

import calzone
from calzone._options import OPTIONS

PROSE = re.sub(r"(?ms)^```.*?^```", "", "".join(
    page.read_text() for page in PAGES if page.name != "tests.md"))
INLINE = sorted({" ".join(span.split()) for span in re.findall("`([^`]+)`", PROSE)})
FILES = {
    "t/a.txt": "One cat\ntwo cats, né\nCAT\n\ncat\n", "t/b.md": "a dog\0\n",
    "t/x/c.txt": "cat dog\n",
    "strains.fa": ">one\nCCGATTACAGGTTGATTACTAGCCTGTAATCAA\n>two\nAAAAGATCACA\n",
    "corpus.jsonl": '{"id":"x","text":"the quick brown fox","body":"b"}\nbad\n',
    "list": "t/b.md\n", "list0": "t/a.txt\0"}

# The options, and the names of the documents that the build then has.
READING = [
    ("t", dict(include="*.md"), "t/b.md"), ("t", dict(exclude=["a*", "b*"]), "t/x/c.txt"),
    ("t", dict(exclude_dir="x", skip_binary=True), "t/a.txt"),
    ("t", dict(max_filesize="8", tmpdir=".", threads=1, memory="64M"), "t/b.md t/x/c.txt"),
    ("t/x", dict(files_from="list", gitignore=False), "t/x/c.txt t/b.md"),
    ("t/x", dict(files_from="list0", null=True), "t/x/c.txt t/a.txt"),
    ("strains.fa", dict(fasta=True, unpack=True), "one two"),
    ("strains.fa", dict(raw=True, documents=True, force=True), "strains.fa"),
    ("corpus.jsonl", dict(jsonl=True, keep_going=True, name_field="id", text_field="body"), "x"),
    ("strains.fa", dict(preset="genome", shard_size="20"), "one two")]

BUILDING = [
    dict(samplerate=32, arity=8, sorter="divsufsort", bidirectional=True, lcp=True),
    dict(store="ebds", order=1), dict(index="af", blockrows=128), dict(index="lz", startrate=2),
    dict(index="auto", prefer="size"), dict(index="csa", samplepsi=32),
    dict(index="rlfm", layout="move", sampling="runs"),
    dict(index="rlfm", sampling="runs", subsample=8), dict(index="fmlz", shifts=2),
    dict(index="fmlz", optimal=True), dict(index="fmlz", optimal=True, shifts="auto"),
    dict(index="gn", page="8K", dictionary=5),
    dict(index="lcsa", text="plain", pairing="exact", max_phrase=64),
    dict(index="lcsa", effort=2, gamma=4, delta=0.5, cutoff=5)]

# The index, a pattern, the options, and the number of hits.
SEARCHING = [
    ("t", "cat", dict(ignore_case=True), 5), ("t", "ca*t", dict(regex=True, words=True), 3),
    ("t", "cats?", dict(regex=True, all=True), 5), ("t", "n.$", dict(regex=True, bytes=True), 0),
    ("t", "cat", dict(max=2), 2), ("t", "cat", dict(sample=3, seed=2), 3),
    ("g", "GATTACA", dict(mismatches=1), 3), ("g", "GATTACA", dict(both_strands=True), 2),
    ("g", "GATTACA", dict(mismatches=1, best=True), 1), ("g", "GATYACA", dict(iupac=True), 2),
    ("g", "GATTAC", dict(unique=True), 0), ("g", "GATTACAGG", dict(edits=1, loci=True), 1),
    ("g", "GATTAC", dict(pam=["NGG", "NAG"]), 2), ("g", "GATTAC", dict(pam5="TT"), 1)]

# The flags of grep, the options, a pattern, and the number of lines.
GREPPING = [
    ("-F", dict(fixed=True), "c.t", 0), ("-x", dict(whole_lines=True), "cat", 1),
    ("-S --line-buffered", dict(smart_case=True), "cat", 5), ("-a", dict(binary=True), "a dog", 1),
    ("-v --include=a*", dict(invert=True, include="a*"), "cat", 2),
    ("-A1 -B2", dict(after=1, before=2), "CAT", 4), ("t/x", dict(path="t/x"), "cat", 1),
    ("-z", dict(null_data=True), r"cat\stwo", 1), ("-m1", dict(max=1), "cat", 2)]

SELECTING = [(dict(with_=["cat", "dog"]), 1), (dict(any=["One", "dog"]), 3),
             (dict(without="cat"), 1), (dict(source="t/a.txt"), 1)]
SPANNING = [(dict(min_length=6), 8), (dict(min_length=1, words=True), 7), (dict(ngram=2), 7)]


def as_flags(options):
    names = {"words": "word-regexp"} if "regex" in options else {}
    return [f"--{names.get(name, name.rstrip('_').replace('_', '-'))}={value}"
            for name, given in options.items()
            for value in (given if isinstance(given, list) else [given])]


def as_string(options):
    return " ".join(f"{name.rstrip('_')}={int(value) if isinstance(value, bool) else value}"
                    for name, given in options.items()
                    for value in (given if isinstance(given, list) else [given]))


def lines_of(*words):
    return command(*words, status=(0, 1)).decode().splitlines()


@pytest.fixture
def files():
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


@pytest.fixture
def indexes(files):
    return {"t": calzone.build(Path("t"), "t.i", shard_size="30"),
            "g": calzone.build(Path("strains.fa"), "g.i", preset="genome")}


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_the_examples_in_blocks(name):
    page = (SOURCE / name).read_text()
    examples = [block.split("```")[0] for block in page.split("```python\n")[1:]]
    assert examples
    exec("".join(examples), {})


def test_the_inline_calls(indexes):
    Path("corpus.jsonl").write_text('{"id":"x","text":"fox"}\n')
    index = indexes["g"]
    known = {**vars(calzone), "Path": Path, "calzone": calzone, "index": index, "help": repr,
             "search": index.search, "path": "t.i", "indexes": ["g.i"], "output": "joined",
             "remove": indexes["t"].remove, "PATH": "t/b.md", "a": 0, "b": 1}
    calls = [span for span in INLINE if "*," not in span and re.fullmatch(
        r"(\w+)\(.+\)|index\[.*\]", span) and re.match(r"\w+", span)[0] in {*known, "len"}]
    for call in calls:
        eval(call, known)
    assert len(calls) >= 10 and calzone.open("corpus.index").text("x") == b"fox"


def test_the_inline_commands_have_their_flags():
    names = re.findall(r"(?m)^  ([a-z]+) ", command("--help").decode())
    checked = 0
    for span in INLINE:
        name, *words = span.removeprefix("calzone ").split() or [""]
        flags = re.findall(r"--[a-z][a-z0-9-]*", " ".join(words))
        if name in names and flags:
            assert set(flags) <= set(re.findall(r"--[\w-]+", command(name, "--help").decode()))
            checked += 1
    assert checked >= 30


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_options_that_read_files(files):
    for number, (path, options, expected) in enumerate(READING):
        command("build", path, "-o", f"i{number}", *as_flags(options))
        assert [line.split("\t")[0] for line in lines_of("list", f"i{number}")] == expected.split()
        index = calzone.build(Path(path), f"j{number}", **options)
        assert [document.name for document in index.documents()] == expected.split()


def test_the_options_that_build(files):
    for options in BUILDING:
        command("build", "t/a.txt", "-o", "i", "--options", as_string(options))
        built = [calzone.open("i"), calzone.build(Path("t/a.txt"), "j", **options),
                 calzone.build(Path("t/a.txt"), "k", options=as_string(options))]
        assert Path("i").read_bytes() == Path("j").read_bytes() == Path("k").read_bytes()
        assert all(list(index.locate("cat")) == [4, 12, 27] for index in built)


def test_the_options_that_search(indexes):
    for name, pattern, options, hits in SEARCHING:
        assert len(lines_of("locate", f"{name}.i", pattern, *as_flags(options))) == hits, options
        assert indexes[name].count(pattern, **options) == hits
        assert indexes[name].count(pattern, options=as_string(options)) == hits
    for flags, options, pattern, lines in GREPPING:
        assert len(lines_of("grep", "t.i", pattern, "--json", *flags.split())) == lines, flags
        for given in [options, {"options": as_string(options)}]:
            assert len(list(indexes["t"].grep(pattern, **given))) == lines
    for options, documents in SELECTING:
        assert len(lines_of("list", "t.i", *as_flags(options))) == documents
        for given in [options, {"options": as_string(options)}]:
            assert len(list(indexes["t"].documents(**given))) == documents
    for options, covered in SPANNING:
        line = lines_of("overlap", "t.i", "cat dog\n!", *as_flags(options))[0]
        assert int(line.split("\t")[1]) == covered
        for given in [options, {"options": as_string(options)}]:
            assert indexes["t"].overlap("cat dog\n!", **given) == [covered]


def test_the_other_options(indexes):
    text, genome = indexes.values()
    assert text.count("cat", skip=3) == 1 and genome.count("TGTAATC", reads=True) == 2
    assert [len(span.places) for span in text.spans("cat", places=2)] == [2]
    assert len(list(text.duplicates(3, keep_first=True))) == len(
        lines_of("repeats", "t.i", "--ranges", "--min-length=3", "--keep-first")) > 0
    first, *_ = text.grep("cat", numbers=False, matches=False)
    assert (first.number, first.matches) == (0, ())
    assert len(list(text.grep("t", path="t/a.txt", matches_at_once=1))) == 4
    assert len(text.locate_batch(["cat"], threads=2)) == 4
    assert calzone.open("t.i", map=True, load_if_busy=True, shard=1, root=".").count("cat") == 1
    calzone.build(Path("t/a.txt"), "d", index="gn")
    assert calzone.open("d", cache="1M", direct=True).count("cat") == 3
    assert lines_of("count", "d", "cat", "--cache=1M", "--direct", "--load", "--pages") == ["3"]
    assert lines_of("count", "d", "c.t", "--regex") == ["3"]
    assert calzone.build(["acgu"], text_kind="nucleotides", names="none").text(0) == b"ACGT"
    calzone.join(["g.i"], "linked", link=True)
    assert os.stat("g.i").st_nlink == 2
    text.add_files("t/a.txt", replace=True, compact=True)
    assert [document.name for document in text.documents()][-1] == "t/a.txt"
    assert lines_of("validate", "t/a.txt", "--index=sa", "--only=3") == ["sa: OK on 1 query"]
    calzone.build("banana", index="gn", filename="own", copy_text=True, free_text=False)
    assert calzone.open("own.gn").count("an") == 2


def test_no_documented_option_is_missed():
    def words_in(text):
        return set(re.findall(r"--[a-z][a-z0-9-]*|\w+", text))

    def words_in_files(pattern):
        words = words_in("".join(path.read_text() for path in SOURCE.glob(pattern)))
        assert words
        return words

    own = words_in(Path(__file__).read_text().replace("with_", "with"))
    headers = "".join(path.read_text() for path in HEADERS)
    documented = set(re.findall(r"(?m)^ \*   (\w+)", headers)) | words_in(" ".join(INLINE))
    # tests/api/classic/originals_test.cpp has the options of the original indexes.
    classic = words_in_files("tests/api/**/*.cpp")
    # The tests of Dask give `part`. `by_file` and `output` have no keyword.
    assert len(documented & set(OPTIONS)) > 50
    assert documented & set(OPTIONS) <= own | classic | {"part", "by_file", "output"}
    tested = words_in_files("tests/**/test_*.py")
    tested |= own | words_in((SOURCE / "tests/released/transcript.txt").read_text())
    helps = "".join(command(name, "--help").decode()
                    for name in re.findall(r"(?m)^  ([a-z]+) ", command("--help").decode()))
    assert [word for word in words_in(helps) & words_in(PROSE) - tested if word[0] == "-"] == []
