"""Indexes of nucleotides and of proteins, and the choice of alignments."""

import pytest
from support.files import read_text, write, write_all
from support.programs import calzone, refusal, run
from support.texts import random_text


def sam_record(words, **options):
    """Returns the fields of the only record that a search prints."""
    record, = (row for row in calzone(f"{words} --format sam", **options).rows if row[0][0] != "@")
    return record


@pytest.mark.parametrize("layout", [
    "--shard-size 1M", "--index dyn", "--shard-size 20 --index rlfm"])
def test_case_and_uracil_do_not_matter_and_come_back(layout):
    write_all({"a.fa": ">rna one\nCCGAUuacaG\nGCUUAACGtT\nNNNu\n>empty\n",
               "b.fa": f">dna\nTTCGTTAAGCCTGTAATCAA{'acgtC' * 20}\n"})
    quietly = calzone.quietly
    quietly(f"build a.fa -o i --fasta {layout}")
    quietly("add i b.fa")
    quietly("compact i")
    for pattern in ["GATTACAGG", "gauuacagg", "GAT TAC 7 AGG"]:
        assert quietly("count i", pattern) == "1\n"
        assert quietly("count i --both-strands --mismatches 1", pattern) == "2\n"
    assert quietly("count i -E gau+[[:upper:]]c") == "1\n"
    assert quietly("grep i -c gauu") == "rna one:1\nempty:0\ndna:0\n"
    assert quietly("list i --with uuaacg").column(0) == ["rna one"]
    assert quietly("longest i uugauu") == "gauu\t1\n"
    assert quietly("spans i ggauuacagu --min-length 8 --places 0") == "1\t1\t9\t1\tgauuacag\n"
    assert quietly("faidx i rna:3-8") == ">rna:3-8\nGAUuac\n"
    assert quietly("cat i --fasta") == read_text("a.fa") + read_text("b.fa")


def test_no_hit_with_errors_covers_an_n():
    calzone("build - -o i --fasta",
            input=">a\n  1 gattacangg cttaacg\n 18 ttttgattac atggcttaac g\n//\n")
    for errors in ["--mismatches=1", "--edits=1 --loci"]:
        assert calzone(f"locate i GATTACANGGCTTAACG {errors}") == "a\t21\t38\t1\n"
        hit, = calzone(f"locate i --reads - {errors}", input=">r\n1 gattacangg cttaacg\n").rows
        assert hit[1:5] == ["a", "21", "38", "1"]
    assert calzone("locate i cang") == "a\t5\n"
    assert calzone("count i /") == "0\n"


def test_reads_on_proteins_are_peptides():
    write_all({"p.fa": ">p\nMKVLAUGEEfilpqTWACGT\n",
               "q.fa": ">one\nlaugee\n>stop\nTWACGT*\n>t\nLATGEE\n>short\nM\n"})
    quietly = calzone.quietly
    quietly("build p.fa -o i --preset genome")
    assert "text: proteins" in quietly("info i").lines
    assert quietly("cat i --fasta") == read_text("p.fa")
    assert quietly("locate i --reads q.fa --mismatches 1").lines == [
        "one\tp\t3\t9\t0", "stop\tp\t14\t20\t0", "t\tp\t3\t9\t1"]
    assert quietly("locate i ACGT --format bed") == "p\t16\t20\tACGT\t0\t.\n"
    assert [row[:4] for row in quietly("mems i --reads q.fa --min-length 6").rows] == [
        ["one", "0", "6", "1"], ["stop", "0", "6", "1"]]
    for query in ["count i ACGT --both-strands", "count i ACGT --pam NGG",
                  "locate i ACGT --format sam", "faidx i p -i"]:
        assert "contains proteins" in refusal(query)


def test_nucleotides_and_proteins_do_not_share_an_index():
    write("n", ">n\n" + random_text("ACGT", 300))
    write("p", ">p\n" + random_text("ACDEFGHIKLMNPQRSTVWY", 300))
    assert "'n' contains nucleotides" in refusal("build p n -o i --fasta")
    calzone("build n -o i --fasta --shard-size 1M")
    assert "'p' contains proteins" in refusal("add i p")
    calzone("build p -o j --fasta")
    assert "'j' contains proteins" in refusal("join i j -o k")
    calzone("build p n -o j --fasta --options text_kind=proteins")
    assert "text: proteins" in calzone("info j").lines


def test_a_plain_document_among_sequences_stays_searchable():
    calzone("build - -o i --fasta --shard-size 1M", input=">a\nGATTACA\n")
    write("t", "a cat 1\n")
    calzone("add i t --raw")
    counted = calzone("count i --mismatches 1", "a cut 1")
    assert counted == "1\n" and "letter case matters" in counted.err
    calzone("remove i t")
    assert calzone("count i gauu") == "1\n"


@pytest.mark.parametrize("read, cigar", [
    ("CATTACAGGCTTAAAACGATCGGAATCCGTAA", "32M"), ("GATTACAGGCTTAAACGATCGGAATCCGTAG", "12M1D19M"),
    ("GATTACAGGCTTAAAAAACGATCGGAATCCGTAG", "12M2I20M"),
    ("CTACGGATTCCGATCGTTTAAGCCTGTAATC", "12M1D19M")])
def test_equal_alignments_have_the_fewest_gaps_and_then_the_leftmost(read, cigar):
    write("g", ">c\nTTGACCGATTACAGGCTTAAAACGATCGGAATCCGTAGCTAAGGCTAGTCC\n")
    calzone("build g -o i --preset genome")
    record = sam_record("locate i --reads - --edits 2 --max 1", input=f">r\n{read}\n")
    assert record[3:6] == ["7", "255", cigar]


def test_mapq_counts_the_overlapping_hits_that_loci_drops():
    write("tandem.fa", ">a\nCCCC" + "GATTACA" * 4 + "CCCC\n")
    calzone("build tandem.fa -o tandem --preset genome")
    for copies, quality in (3, "0"), (4, "255"):
        sam = calzone(f"locate tandem {'GATTACA' * copies} --edits 1 --loci --format sam")
        assert [row[4] for row in sam.rows if row[0][0] != "@"] == [quality]


def test_mapq_and_unique_are_decided_before_max():
    calzone("build - -o i --preset genome",
            input=">a\nCCGATTACAGGCTTAACGATCC\n>b\nTTGATTACAGGCTTAACGATTT\n")
    shared, unique = "GATTACAGGCTTAACGAT", "GATTACAGGCTTAACGATT"
    for flags in ["", "--mismatches 1", "--edits 1 --best", "--unique"]:
        assert sam_record(f"locate i {shared} {flags} --max 1")[4] == "0"
        assert sam_record(f"locate i {unique} {flags} --max 1")[4] == "255"
    assert sam_record(f"locate i {unique} --mismatches 1 --max 1")[2] == "b"
    assert sam_record("locate i GATTACAGG --sample 1")[4] == "0"


def test_sam_has_only_valid_reference_names():
    calzone("build - -o i --fasta", input=">c:1-9(+)\nGATTACAGG\n>*a,b\nCC\n")
    sam = calzone("locate i GATTACA --format sam")
    assert "is written as 'c:1-9_+_'" in sam.err
    rows = run("samtools view -h --no-PG", input=sam).rows
    assert [row[1:3] for row in rows if row[0] not in ["@HD", "@PG"]] == [
        ["SN:c:1-9_+_", "LN:9"], ["SN:_a_b", "LN:2"], ["0", "c:1-9_+_"]]
    calzone("build - -o i --fasta", input=">a,\nA\n>a(\nC\n")
    assert "several have 'a_'" in refusal("locate i A --format sam")


def test_every_flag_that_names_an_input_or_a_motif_accumulates():
    write_all({"a": ">a\nGATTACAGGTTGATTACTAGCC\n", "b": ">b\nCCCC\n", "1": "a\n", "2": "b\n"})
    calzone("build --files-from 1 --files-from 2 -o i --preset genome --shard-size 1M")
    assert calzone("update i") == ""
    assert calzone("count i --reads b --reads a") == "b\t1\na\t1\n"
    assert calzone("count i --patterns 1 --patterns 2") == "6\n0\n"
    assert calzone("faidx i -r 2 -r 1") == read_text("b") + read_text("a")
    assert calzone("mems i --reads a --reads b --min-length 4").column(0) == ["a", "b"]
    assert calzone("extract i 0 1 --document b --document a") == "CCGA"
    assert calzone("locate i GATTAC --pam NGG --pam NAG --pam AGG") == "a\t0\na\t11\n"
    assert calzone("count i ATTAC --pam5 TG --pam5 G --pam NAG --pam NGG") == "2\n"
    assert "need --query-file" in refusal("overlap i GATT --ngram 1 --text-field q")
