"""Compressed inputs, and files that are not of the kind that they were given as."""

import pytest
from support.files import write, write_all
from support.programs import calzone, compressed, piped, refusal, run
from support.texts import prose

each_format = pytest.mark.parametrize("tool, end", [
    ("gzip", "gz"), ("bgzip", "bgz"), ("xz", "xz"), ("zstd", "zst"), ("bzip2", "bz2")])


def indexed(*inputs, **options):
    calzone.quietly("build -o index", *inputs, **options)
    return calzone.quietly("cat index").bytes


@each_format
def test_a_file_is_unpacked_whatever_its_name_and_place(tool, end):
    text = prose(70_000).encode()
    packed = compressed(tool, text)
    names = [f"t.{end}", f"T.{end.upper()}", "other"]
    write_all(dict.fromkeys([*names, f"d/1.{end.upper()}", "d/2"], packed))
    for name in names:
        assert indexed(name) == text
    with open("other") as file:
        assert indexed("-", "--unpack", stdin=file) == text
    with piped(compressed("gzip", packed)) as pipe:
        assert indexed(pipe) == text
    assert indexed("d") == text + text
    assert indexed(f"t.{end}", "other", "--raw") == packed + packed
    assert indexed("--fasta", "-", input=compressed(tool, ">r\nAC\n")) == b"AC"
    assert calzone("count index --patterns -", input=compressed(tool, "AC\n")) == "1\n"
    assert calzone(f"stats t.{end}").lines[0] == "length: 70000"


@each_format
def test_the_end_of_a_stream_is_judged_as_its_tool_judges_it(tool, end):
    whole, empty = compressed(tool, prose(3000)), compressed(tool, "")
    endings = [whole, empty + whole, b"\n", b"other bytes", bytes(1), bytes(512), bytes(8) + b"x",
               *(whole[:size] for size in [1, 2, 3, 4, 11])]
    verdicts = set()
    for data in [empty, *(whole + ending for ending in endings),
                 *(whole[:-cut] for cut in [1, 4, 28, 40, 500])]:
        name = write(f"in.{end}", data)
        # bgzip's files are gzip's too, and it adds a warning about its end marker.
        theirs = run(tool.replace("bgzip", "gzip"), "-dc", name, status=(0, 1, 2))
        lacks_marker = tool == "bgzip" and data == whole[:-28]
        if lacks_marker:
            assert "EOF marker" in run("bgzip -dc", name).err
        accepts = theirs.status == 0 or "trailing garbage" in theirs.err
        ours = calzone("build -o index", name, status=0 if accepts else 2)
        assert bool(ours.err) == (bool(theirs.err) or lacks_marker), (ours.err, theirs.err)
        if accepts:
            assert calzone.quietly("cat index") == theirs
        verdicts.add(accepts)
    assert verdicts == {True, False}


def test_plain_text_keeps_its_bytes_whatever_its_name():
    write_all({"a.bz2": "BZh9\n", "b.xz": "b\n", "big.xz": compressed("xz -9", "a\n")})
    assert indexed("a.bz2", "b.xz") == b"BZh9\nb\n"
    assert "cannot be used with" in refusal("build b.xz --raw --unpack -o index")
    assert "budget" in refusal("build big.xz --memory 30M -o index")


def test_keep_going_leaves_out_a_whole_file_that_cannot_be_read():
    write_all({"d/a": "a\n", "d/b.gz": compressed("gzip", prose(500_000))[:90_000], "d/c": "c\n"})
    assert "'d/b.gz'" in refusal("build d -o index")
    warning = calzone("build d --keep-going -o index").err
    assert "'d/b.gz' as gzip: it is cut short; it is left out" in warning
    assert calzone("list index") == "d/a\t2\nd/c\t2\n"
    assert "'d/b.gz'" in refusal("build d/a d/b.gz --keep-going -o index")


def test_the_wrong_kind_of_file_gets_a_warning_with_the_remedy():
    fasta = ">chr 1\nACGT\nGG\n"
    write_all({"g.fa": fasta, "g.fa.gz": compressed("gzip", fasta), "r.fq": "@r\nACGT\n+\nIIII\n",
               "mail": "> a quotation\nand its reply\n"})
    for inputs in ["g.fa", "g.fa.gz", "-", "mail g.fa"]:
        assert "Use --fasta" in calzone(f"build -o index {inputs}", input=fasta).err
    calzone.quietly("build -o index mail")
    calzone.quietly("build -o index --raw g.fa")
    assert "looks like FASTA" in calzone("count index --patterns g.fa").err
    assert "looks like FASTQ" in calzone("locate index --patterns r.fq").err
    calzone.quietly("count index --patterns mail")


@pytest.mark.parametrize("search", ["locate -E", "display --both-strands", "locate --edits 2"])
def test_an_error_in_a_batch_names_its_line(search):
    calzone("build - -o index", input="ACGT\n")
    write("list", "ACG\n\r\nA(\n")
    assert "'list', line 3: " in refusal(f"{search} index --patterns list")
