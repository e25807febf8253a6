"""Indexes of several files or FASTA records."""

import os

import pytest
from support.files import json_lines, write, write_all
from support.programs import calzone, compressed, refusal
from support.texts import ALL_BYTES


def test_files_folders_and_gzip_come_back_exactly():
    awkward = 'd/sub/q"\udcff\t'
    write_all({"all": ALL_BYTES, awkward: "abab", "d/empty": "",
               "d/one.gz": compressed("gzip", "xab\n")})
    os.symlink("../all", "d/link")
    assert "'d/link' is a symbolic link" in calzone("build d all -o d/index").err
    assert "'d/index' is the index itself" in calzone("build d all -o d/index").err
    assert calzone("list d/index") == 'd/empty\t0\nd/one.gz\t4\nd/sub/q"\\xff\\t\t4\nall\t256\n'
    assert calzone("cat d/index").bytes == b"xab\nabab" + ALL_BYTES
    assert calzone("cat d/index all d/empty", awkward).bytes == ALL_BYTES + b"abab"
    assert calzone("locate d/index xa") == "d/one.gz\t0\n"
    assert calzone("display d/index xa") == "d/one.gz\t0\txab\\n\n"
    shown, exact = r'"d/sub/q\"\ufffd\u0009"', os.fsencode(awkward).hex()
    assert calzone("list d/index ab --top 1 --json") == (
        f'{{"document":2,"name":{shown},"name_hex":"{exact}",'
        f'"source":{shown},"source_hex":"{exact}","count":2}}\n')
    assert calzone("count d/index ab --json") == json_lines(dict(pattern="ab", count=4))
    assert calzone("list d/index absent", status=1) == ""
    assert "no document 'absent'" in refusal("cat d/index absent")
    assert "is the input" in refusal("build d -o d/empty")
    assert "'absent'" in refusal("build all absent -o index")
    os.mkdir("none")
    assert "no files in 'none'" in refusal("build none -o index")


@pytest.mark.parametrize("fasta", [
    ">first one\nACGTN\nAC-*\n>empty\n>last\nTTGA\n",
    "\ufeff\r\n;note\r\n>first one \r\nacgTn \r\n\r\nAC -*\r\n>empty\r\n\r\n>last\r\nttga",
    ">first one\rACGTNAC-*\r\ufeff>empty\r>last\rTTGA\r"])
def test_fasta_as_people_save_it(fasta):
    write("in.gz", compressed("gzip", fasta))
    calzone("build --fasta in.gz -o index")
    assert calzone("list index") == "first one\t9\nempty\t0\nlast\t4\n"
    assert calzone("cat index") == "ACGTNAC-*TTGA"
    assert calzone("cat index first") == "ACGTNAC-*"
    assert calzone("locate index TCAT --mismatches 1 --both-strands") == "last\t0\t4\t1\t-\n"
    assert calzone("locate index ACGN --edits 1 --json -m1") == json_lines(
        dict(document=0, name="first one", source="in.gz", offset=0, end=4, distance=1))
    assert calzone("locate index -E T+G --all") == "last\t0\t3\nlast\t1\t3\n"


@pytest.mark.parametrize("data, cause", [
    (">a\n".encode("utf-16-be"), "UTF-16"), ("ACGT\n", "before any header"), ("@read\n", "FASTQ"),
    (">a\nAC>b", "line 2 has a >"), ("\n", "no FASTA record")], ids=ascii)
def test_what_is_not_fasta_is_refused(data, cause):
    assert cause in refusal("build --fasta - -o index", input=data)


def test_cursors():
    write("text", "abracadabra\n")
    calzone("build text -o index --options bidirectional")
    assert calzone("extensions index a") == "c\t1\nd\t1\nr\t2\n"
    assert calzone("extensions index ra --right") == "\\n\t1\nc\t1\n"
    assert calzone("longest index cobra") == "bra\t2\n"
    assert calzone("longest index cadet --right --json") == json_lines(
        dict(pattern="cadet", text="cad", count=1))
    calzone("extensions index xa", status=1)
    calzone("longest index ax", status=1)


def test_utf16_gets_a_warning():
    bare = "some words\n".encode("utf-16-le")
    write_all({"marked": "some words\n".encode("utf-16"), "bare": bare, "plain": "plain\n"})
    for inputs in ["marked", "bare", "plain marked", "-"]:
        warning = calzone(f"build -o index {inputs}", input=bare).err
        assert "patterns in UTF-8 will miss it" in warning
    calzone.quietly("build plain -o index")
