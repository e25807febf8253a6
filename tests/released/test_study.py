"""Indexes that earlier releases built from files and then changed.

tests/saved/2/study has indexes that the command of release 1.1 built from the files of study.sh,
in a folder that no longer exists:

  code.shards    tree, with --preset code --exclude '*.md'; extra.txt added, lib/map.c removed
  corpus.shards  corpus, with --preset corpus and both fields named; the last record removed
  genome.shards  strains, with --preset genome; the record plasmid removed
  joined.shards  an index of each strain, joined
  dyn.shards     corpus, with --index dyn, which stored no notes
  strains.dyn    strains, with --index dyn

tests/saved/3/study has indexes of format version 3:

  genome.shards  strains/A.fa, with --preset genome; strains/B.fa added, plasmid removed
  corpus.dyn     corpus, with both fields named; the last record removed
  many.ssa       130 records from many.jsonl, with the texts w1 to w130
"""

import json
import os
import shutil

import pytest

from support.build import SOURCE
from support.files import append, json_lines, read, write, write_all
from support.programs import Program, calzone, names_in, refusal


def restore(name, version=2):
    """Writes the files, and a copy of the saved index, which is named i."""
    Program(SOURCE / "tests/released/study.sh")()
    saved = SOURCE / f"tests/saved/{version}/study/{name}"
    if saved.is_dir():
        write_all({f"i/{file.name}": read(file) for file in saved.iterdir()})
    else:
        shutil.copyfile(saved, "i")
    assert calzone("verify i") == "i: OK\n"


def fields_of(pattern):
    return json.loads(calzone("list i --json", pattern))["fields"]


def test_a_saved_source_tree_answers_and_follows_its_files():
    restore("code.shards")
    assert names_in("i") == [
        "tree/lib/list.c", "tree/lib/set.c", "tree/main.c", "tree/util.c", "extra.txt"]
    assert calzone("grep i -n", "set 7") == "tree/lib/set.c:7:line of lib/set 7\n"
    assert calzone("count i map") == "0\n"
    assert calzone("cat i tree/util.c").bytes == read("tree/util.c")
    os.remove("tree/lib/map.c")
    os.remove("extra.txt")
    append("tree/main.c", "more\n")
    write_all({"tree/new.c": "new\n", "tree/new.md": "new\n", "late.txt": "late\n"})
    assert calzone("update i --root .") == "changed\ttree/main.c\nnew\ttree/new.c\n"
    assert calzone("update i") == ""
    calzone("add i late.txt")
    calzone("remove i tree/lib")
    calzone("compact i")
    assert names_in("i") == ["tree/util.c", "extra.txt", "tree/main.c", "tree/new.c", "late.txt"]


def test_a_saved_corpus_keeps_its_fields_through_changes():
    restore("corpus.shards")
    assert calzone("count i story") == "11\n"
    calzone("remove i web/a/2")
    calzone("compact i")
    assert calzone("count i story") == "10\n"
    assert list(fields_of("5 of b").items()) == [("id", "web/b/5"), ("year", 2005)]


def test_a_saved_genome_keeps_its_masking_through_changes():
    restore("genome.shards")
    assert calzone("count i CACACA") == "0\n"
    assert calzone("list i --by-file GATTACA") == (
        "pattern\tstrains/A.fa\tstrains/B.fa\nGATTACA\t1\t1\n")
    calzone("remove i --number 1 3")
    calzone("compact i")
    assert calzone("faidx i contig_1:3-10") == ">contig_1:3-10\nTTacagGC\n"


def test_a_saved_corpus_is_added_to_and_updated_by_its_recipe():
    restore("corpus.shards")
    assert calzone("update i --root .") == ""
    record = json_lines(dict(id="web/a/1", body="story"))
    write_all({"corpus/a.jsonl": record, "late.jsonl": record})
    calzone("add i late.jsonl")
    assert calzone("update i") == "changed\tcorpus/a.jsonl\n"
    assert calzone("sources i") == "corpus/b.jsonl\t5\nlate.jsonl\t1\ncorpus/a.jsonl\t1\n"


def test_a_saved_genome_replaces_one_strain():
    restore("genome.shards")
    assert calzone("update i --root .") == ""
    write_all(dict.fromkeys(["strains/B.fa", "C.fa"], ">contig_1\nACgt\n"))
    calzone("add i C.fa")
    calzone("add i --replace strains/B.fa")
    calzone("remove i contig_2")
    assert calzone("sources i") == "strains/A.fa\t1\nC.fa\t1\nstrains/B.fa\t1\n"
    assert calzone("faidx i contig_1 --source C.fa") == ">contig_1\nACgt\n"


def test_a_saved_join_tells_its_strains_apart():
    restore("joined.shards")
    assert "in 2 sources" in refusal("remove i contig_1")
    write("strains/A.fa", ">contig_1\nACgt\n")
    calzone("add i --replace strains/A.fa")
    calzone("remove i contig_1 --source strains/B.fa")
    calzone("compact i")
    assert names_in("i") == ["contig_2", "contig_1"]


def test_saved_dyn_shards_refuse_what_needs_their_sources():
    restore("dyn.shards")
    refusal("update i --root .")
    assert "no document" in refusal("remove i web/a")
    calzone("remove i web/a/1")
    assert calzone("count i story") == "11\n"


def test_a_saved_dyn_file_refuses_what_needs_its_sources():
    restore("strains.dyn")
    refusal("remove i --fasta contig_1")
    refusal("add i --fasta --replace strains/A.fa")
    refusal("add i strains/A.fa")
    calzone("remove i plasmid")
    calzone("add i --fasta -", input=">new\nAC\n")
    assert names_in("i") == ["contig_1 of A", "contig_2", "contig_1 of B", "contig_2", "new"]


def test_saved_sources_are_read():
    restore("genome.shards", version=3)
    assert calzone("update i") == ""
    assert calzone("sources i") == "strains/A.fa\t2\nstrains/B.fa\t2\n"
    assert calzone("faidx i contig_1:11-14 --source strains/B.fa") == ">contig_1:11-14\nTTaa\n"


def test_a_saved_recipe_is_read():
    restore("corpus.dyn", version=3)
    write("corpus/a.jsonl", json_lines(dict(id="new", body="story")))
    assert calzone("update i") == "changed\tcorpus/a.jsonl\n"
    assert names_in("i") == [*(f"web/b/{number}" for number in range(1, 6)), "new"]
    assert fields_of("5 of b")["year"] == 2005


def test_many_saved_records_keep_their_names():
    restore("many.ssa", version=3)
    assert calzone("cat i many.jsonl:1 many.jsonl:77 many.jsonl:130") == "w1w77w130"
    assert calzone("sources i") == "many.jsonl\t130\n"


@pytest.mark.parametrize("name", ["code.shards", "corpus.shards", "genome.shards", "joined.shards",
                                  "dyn.shards", "strains.dyn"])
def test_upgrading_changes_no_answer(name):
    def answers():
        return [calzone(query, status=(0, 1, 2)) for query in
                ["list i --json", "sources i", "cat i", "status i --root .", "grep i -n e"]]

    restore(name)
    before = answers()
    assert "format version: 3" not in calzone("info i")
    assert calzone("upgrade i").err == ""
    assert "\nformat version: 3\n" in calzone("info i")
    assert answers() == before and before[2] != ""
    assert "already has the current format" in calzone("upgrade i").err
