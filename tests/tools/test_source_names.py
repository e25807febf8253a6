"""Sources, the kinds of names, and the recipe."""

import os
import re
from pathlib import Path

import pytest
from support.files import append, json_lines, write, write_all
from support.programs import calzone, refusal, run

STRAINS = {"A.fa": ">contig_1 of A\nGATTaca\n>contig_2\nAAAA\n",
           "B.fa": ">contig_1 of B\nCCggTT\n>contig_3\nTTTT\n"}

each_layout_that_changes = pytest.mark.parametrize("layout", [
    "--shard-size 20", "--index dyn", "--index dyn --shard-size 1M"])


@each_layout_that_changes
def test_a_file_replaces_all_its_records_and_no_others(layout):
    write_all(STRAINS)
    calzone(f"build A.fa --fasta -o i {layout}")
    calzone.quietly("add i B.fa")
    write("B.fa", ">contig_1 new\nGG\n")
    os.symlink("B.fa", "link")
    calzone("add i --replace link")
    calzone("compact i")
    assert calzone("list i") == "contig_1 of A\t7\ncontig_2\t4\ncontig_1 new\t2\n"
    assert calzone("sources i") == "A.fa\t2\nlink\t1\n"
    assert "already; use --replace" in refusal("add i", os.path.abspath("A.fa"))


@each_layout_that_changes
def test_a_source_chooses_among_repeated_names(layout):
    write_all(STRAINS)
    calzone(f"build A.fa --fasta -o i {layout}")
    calzone("add i B.fa")
    os.remove("B.fa")
    os.mkdir("far")
    os.chdir("far")
    assert calzone("faidx ../i contig_1:2-5 --source ../B.fa") == ">contig_1:2-5\nCggT\n"
    assert calzone("list ../i --source A.fa A") == "contig_2\t4\ncontig_1 of A\t3\n"
    assert calzone("cat ../i --source B.fa") == "CCGGTTTTTT"
    assert calzone("extract ../i 0 3 --document contig_1 --source A.fa") == "GATT"
    assert calzone("locate ../i CCGG --json") == json_lines(
        dict(document=2, name="contig_1 of B", source="B.fa", offset=0, end=4))
    os.chdir("..")
    for words in ["remove i contig_2 contig_1", "faidx i contig_1"]:
        assert "in 2 sources: 'A.fa', 'B.fa'" in refusal(words)
    assert "no document 'contig_2' from 'B.fa'" in refusal("remove i contig_2 --source B.fa")
    assert "use --source" in refusal("remove i A.fa")
    calzone("remove i contig_1 --source A.fa")
    assert calzone("cat i contig_1") == "CCGGTT"
    calzone("remove i --source B.fa")
    assert calzone("list i") == "contig_2\t4\n"


@each_layout_that_changes
def test_ids_match_exactly_and_removed_records_stay_removed(layout):
    for path, names in [("web/a", ["web/1", "web/2", "./c"]), ("b", ["late"])]:
        write(path, json_lines(*(dict(id=name, body="text", n=7) for name in names)))
    calzone(f"build web -o i --jsonl --text-field body --name-field id {layout}")
    for name in ["web", "web/", "web//1", "c", "."]:
        assert "no document" in refusal("remove i", name)
    calzone("remove i ./c web/1")
    Path("web/a").touch()
    for words in ["update i", "add i b", "compact i", "update i"]:
        assert calzone(words) == ""
    assert calzone("list i --json") == json_lines(
        dict(document=1, name="web/2", source="web/a", fields=dict(id="web/2", n=7), bytes=4),
        dict(document=3, name="late", source="b", fields=dict(id="late", n=7), bytes=4))
    append("web/a", "\n")
    assert calzone("update i") == "changed\tweb/a\n"
    assert calzone("count i text") == "4\n"


def test_two_files_of_one_name_are_two_sources():
    write_all({"x/a": "1\n", "y/a": "2\n"})
    calzone("build a --documents -o ../i --shard-size 1M", cwd="x")
    calzone("add ../i a", cwd="y")
    write("y/a", "3\n")
    calzone("add ../i a --replace", cwd="y")
    assert calzone("cat i") == "1\n3\n"
    calzone("remove ../i --source a", cwd="y")
    assert calzone("cat i") == "1\n"


def test_a_source_keeps_its_own_format_and_a_join_keeps_the_recipe():
    write_all(STRAINS | {"notes": ">not a header\n"})
    calzone("build A.fa --fasta -o i --shard-size 20")
    calzone("add i notes --raw")
    calzone("build B.fa --fasta -o b")
    calzone("join i b -o j")
    calzone("add j notes --replace")
    write_all(dict.fromkeys(["B.fa", "C.fa"], ">new\nacgt\n"))
    assert calzone("update j") == "changed\tB.fa\n"
    calzone("add j C.fa")
    assert {"recipe: fasta=1", "text: nucleotides"} <= set(calzone("info j").lines)
    assert re.sub('"place":"[^"]*",', "", calzone("sources j --json")) == json_lines(
        dict(source="A.fa", names="headers", format="fasta=1", documents=2),
        dict(source="notes", names="paths", format="raw=1", documents=1),
        dict(source="B.fa", names="headers", format="fasta=1", documents=1),
        dict(source="C.fa", names="headers", format="fasta=1", documents=1))


def test_an_index_follows_its_tree_but_not_a_move_of_its_own():
    write("a/f", "old\n")
    calzone("build . -o .code --preset code", cwd="a")
    run("cp -a a b")
    write("b/f", "copied\n")
    assert calzone("update b/.code") == "changed\t./f\n"
    assert calzone("cat b/.code") == "copied\n"
    os.renames("a/.code", "far/.code")
    write("a/f", "stayed\n")
    assert calzone("update far/.code") == "changed\t./f\n"
    assert calzone("cat far/.code") == "stayed\n"
    os.rename("a", "c")
    write("c/f", "moved\n")
    assert calzone("update far/.code --root c") == "changed\t./f\n"
    assert calzone("update far/.code") == ""
    assert calzone("cat far/.code c/f") == "moved\n"
