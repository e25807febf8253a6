"""The commands for genomes, with bowtie, bwa, samtools and bedtools as judges."""

import random
import re
import textwrap

import pytest
from support.files import append, as_lines, json_lines, write, write_all
from support.programs import calzone, compressed, refusal, run
from support.texts import other_strand, random_text

PALINDROME = "GAATTCGGATCCGGATCCGAATTC"


def make_chromosomes():
    """Returns one sequence with a family of repeats, and one with soft-masking and other codes."""
    below = random.Random(1).randrange
    first = random_text("ACGT", 6000)
    for copy in range(20):
        at = 100 + below(150)
        family = first[100:at] + "A" + first[at + 1:250]
        first += (family if copy % 3 else other_strand(family)) + random_text("ACGT", 30, 3 + copy)
    second = random_text("ACGT", 900, 2) + first[90:190]
    second = second[:400] + "NNR" + second[403:]
    return first + PALINDROME, "".join(
        base.lower() if at % 200 < 70 or at > 990 else base for at, base in enumerate(second))


def make_reads():
    generator = random.Random(2)
    below = generator.randrange
    reads = {"palindrome": PALINDROME}
    for number in range(150):
        source = FIRST if number % 3 else SECOND
        start = below(len(source) - 60 if number % 2 else 450)
        bases = list(re.sub("[Rr]", "A", source[start:start + 18 + below(40)]))
        for _ in range(below(5)):
            bases[below(len(bases))] = generator.choice("ACGTN")
        reads[f"r{number}"] = "".join(bases) if number % 4 else other_strand("".join(bases))
    reads["insertion"] = FIRST[3000:3020] + "TT" + FIRST[3020:3040]
    return reads


FIRST, SECOND = make_chromosomes()
READS = make_reads()


@pytest.fixture
def genome():
    write("genome.fa", as_lines([">chr1 the first", *textwrap.wrap(FIRST, 70),
                                 ">chr:2", *textwrap.wrap(SECOND, 70)]))
    write("reads.fq", "".join(
        f"@{name} more\n{bases}\n+\n{random_text('@+>5I', len(bases), name)}\n"
        for name, bases in READS.items()))
    calzone("build genome.fa -o genome --preset genome")


def alignments(sam):
    """Returns the fields of each record that two aligners must agree on."""
    def agreed(row):
        tags = [] if row[1] == "4" else [tag for tag in row[11:] if tag[:2] in ["NM", "MD"]]
        return row[0], int(row[1]) % 32, row[2], row[3], row[5], row[9], row[10], sorted(tags)

    return sorted(agreed(row) for row in sam.rows if not row[0].startswith("@"))


def test_the_hits_equal_those_of_bowtie(genome):
    run("bowtie-build -q -t 4 genome.fa bowtie")
    calzone("build genome.fa -o shards --preset genome --shard-size 2K")
    for errors in range(4):
        expected = alignments(run(f"bowtie --quiet -v {errors} -a -S -x bowtie reads.fq"))
        assert len(expected) > 200
        for index in ["genome", "shards"]:
            ours = calzone(f"locate {index} --reads reads.fq --mismatches {errors} --format sam")
            assert alignments(ours) == expected


def mismatches_outside_n(chromosome, start, end, read, _score, strand):
    found = {"chr1": FIRST, "chr:2": SECOND}[chromosome][int(start):int(end)].upper()
    pairs = zip(READS[read].upper(), found if strand == "+" else other_strand(found), strict=True)
    return sum(base not in ["N", other] for base, other in pairs)


@pytest.mark.parametrize("flags", [
    "--mismatches 3", "--edits 3", "--edits 2 --loci --best", "--iupac --mismatches 1 --pam N"])
def test_samtools_and_bedtools_accept_the_output(genome, flags):
    append("reads.fq", "@empty\n\n+\n\n@a@b\nA\n+\nI\n")
    sam = calzone(f"locate genome --reads reads.fq {flags} --format sam")
    write("hits.sam", sam)
    assert run("samtools sort -o hits.bam hits.sam").err == ""
    run("samtools index hits.bam")
    assert run("samtools calmd hits.bam genome.fa").err == ""
    assert run("samtools view -c -F 256 hits.bam") == f"{len(READS) + 2}\n"
    assert "@SQ\tSN:chr:2\tLN:1000" in sam.lines
    assert re.search(f"(?m)^@PG\tID:calzone.*{flags}", sam)
    assert sam.lines[-2:] == ["empty\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*",
                              "a_b\t4\t*\t0\t0\t*\t*\t0\t0\tA\tI"]
    if "--edits" in flags:
        assert re.search(r"\t\d+M\d+I", sam)

    expected = run("bedtools bamtobed -i hits.bam -ed").rows
    assert len(expected) > 50
    if "--iupac" in flags:
        # bedtools scores a hit by NM, which counts every N of a read. The search lets N match.
        for row in expected:
            row[4] = str(mismatches_outside_n(*row))
    assert sorted(calzone(f"locate genome --reads reads.fq {flags} --format bed").rows) == sorted(
        expected)


def test_bedtools_finds_the_pattern_at_each_hit(genome):
    bed = calzone("locate genome GGATCCGAATTC --both-strands --format bed")
    assert run("bedtools getfasta -fi genome.fa -bed - -s -tab", input=bed) == (
        "chr1:9600-9612(-)\tGGATCCGAATTC\nchr1:9612-9624(+)\tGGATCCGAATTC\n")


def test_the_maximal_matches_equal_those_of_bwa():
    write("one.fa", f">chr1\n{FIRST}\n")
    reads = READS | {"long": FIRST[9:9000].replace("ACGT", "AGT").replace("CCC", "CNC")}
    write("reads.fa", "".join(f">{name}\n{bases}\n" for name, bases in reads.items()))
    run("bwa index one.fa")
    expected = []
    for kind, *fields in run("bwa fastmap -l 12 -w 99 one.fa reads.fa").rows:
        if kind == "SQ":
            name = fields[0]
        elif kind == "EM":
            # bwa counts positions from 1, after "chr1:+" or "chr1:-".
            places = [f"{place[:6]}{int(place[6:]) - 1}" for place in fields[3:]]
            expected.append([name, *fields[:3], *sorted(places)])
    assert len(expected) > 120
    for flags in ["--preset genome", "--fasta"]:
        calzone(f"build one.fa -o one {flags}")
        ours = calzone("mems one --reads reads.fa --min-length 12 --places 99")
        assert [row[:4] + sorted(row[4:]) for row in ours.rows] == expected
    places = [dict(document=0, name="chr1", offset=9600, strand=strand) for strand in "+-"]
    assert calzone("mems one --reads reads.fa --json").startswith(
        json_lines(dict(read="palindrome", offset=0, end=24, count=2, places=places)))


def test_faidx_prints_what_samtools_prints_and_survives_changes(genome):
    regions = ["chr1:3-10", "chr1", "chr:2", "{chr:2}:395-410", "chr1:9,000", "chr1:9k-9.1K",
               "chr1:-7", "chr1:9600-", "chr:2:60-120", "chr:2:990-2000", "chr1:99999-100000",
               "chr1:5-5"]
    write("regions", as_lines(regions))
    calzone("build - -o shards --preset genome --shard-size 1M", input=">gone\n")
    calzone("add shards genome.fa --fasta")
    calzone("remove shards gone --fasta")
    calzone("compact shards")
    for flags in ["", "-i", "-n 7", "-i -n 61 -r regions"]:
        expected = run(f"samtools faidx genome.fa -n 60 {flags}", *regions)
        assert expected.count(">") >= len(regions)
        for index in ["genome", "shards"]:
            assert calzone(f"faidx {index} {flags}", *regions) == expected
    assert calzone("extract genome --document chr:2 0 69") == SECOND[:70].upper()
    assert calzone("faidx genome -r -", input=" \r\nchr1:1-2 \r\n") == f">chr1:1-2\n{FIRST[:2]}\n"
    assert "past the end" in calzone("faidx genome chr:2:990-2000").err
    assert "no record 'chr9'" in refusal("faidx genome chr9:1-2")
    assert "FROM <= TO" in refusal("faidx genome chr1:9-2")


@pytest.fixture
def one_record():
    calzone("build - -o index --preset genome", input=">one x\nAACCGGTTACGATT\n")


def test_reads_are_read_as_people_save_them(one_record):
    for reads in [
            ">a b\naacc\nGG\n>e\n>c\nTTTT",
            "\ufeff@a\r\nAACC\r\nGG\r\n+a\r\n@@@\r\n+@I\r\n\r\n"
            "@e\r\n\r\n+\r\n\r\n@c\r\nTTTT\r\n+\r\nIIII",
            compressed("zstd", "@a\nAACCGG\n+\nIIIIII\n@e\n+\n@c\nTTTT\n+\n@III\n"),
            ";x\n> a\nAAC CGG \n>e\n>c\nTTTT\n".encode("utf-16")]:
        assert calzone("count index --reads -", input=reads) == "a\t2\ne\t0\nc\t0\n"


def test_bad_reads_are_refused_with_their_line(one_record):
    for reads, cause in [
            ("@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n", "line 5, does not give the read 'a'"),
            ("@a\nACGT\n+\nII", "line 4, ends the file"),
            ("@a\nACGT\n@b\nAC\n+\nII\n", "line 3, has '@'"),
            ("ACGT\n", "as --patterns"),
            ("@a\nAC\n+\nII\nb\n", "line 5, should be the header"),
            (">a\nAC!T\n", "line 2, has '!'")]:
        assert cause in refusal("count index --reads -", input=reads)
    assert calzone("locate index --reads -", input="@a\nAACC\n+\nIIII\n@b\n?\n", status=2) == (
        "a\tone x\t0\t4\t0\t+\na\tone x\t4\t8\t0\t-\n")
    assert "no records" in calzone("count index --reads /dev/null").err
    assert "PATTERN or --patterns or --reads" in refusal("count index ACGT --reads /dev/null")


def test_a_format_that_cannot_be_written_is_refused(one_record):
    assert "sam|bed" in refusal("locate index ACGT --format bam")
    calzone("build - -o text", input="ACGT\n")
    assert "--fasta" in refusal("locate text ACGT --format sam")
    calzone("build - -o twice --fasta", input=">a\nAC\n>a\nGT\n")
    assert "several have 'a'" in refusal("locate twice AC --format sam")


def test_a_plain_pattern_that_would_miss_gets_a_warning():
    calzone("build - -o dna --fasta", input=">dna\nAACCGGTTACGATT\n")
    calzone("build - -o protein --fasta", input=">protein\nMKRVNHDW\n")
    assert "--iupac" in calzone("locate dna ACRA", status=1).err
    assert "--iupac" in calzone("list dna ACNA", status=1).err
    for search in ["dna acRa --iupac", "dna ACGA", "protein KRVN"]:
        assert calzone.quietly(f"count {search}") == "1\n"
    assert "contains proteins" in refusal("count protein KRVN --iupac")


def test_list_tells_which_files_hold_each_pattern():
    write_all({"a.fa": ">a1\nGATTACA\n>a2\nTGTAATCC\n", "patterns": "GATTACA\nCCCC\nTCAGG\n",
               "b.fa.gz": compressed("gzip", ">b\nGATTTCAGG\n"), "c": "GAGA\n", "d": "T\n"})
    calzone("build a.fa -o index --preset genome --shard-size 9")
    calzone("add index b.fa.gz --fasta")
    assert calzone("list index --by-file --patterns patterns --both-strands").lines == [
        "pattern\ta.fa\tb.fa.gz", "GATTACA\t2\t0", "CCCC\t0\t0", "TCAGG\t0\t1"]
    assert calzone("list index --by-file GATTACA --mismatches 1 --json") == json_lines(
        *(dict(pattern="GATTACA", file=file, count=1) for file in ["a.fa", "b.fa.gz"]))
    assert calzone("list index --reads - --mismatches 1 --best", input=">r\ngattaca\n") == (
        "r\ta1\t1\nr\ta2\t1\n")
    calzone("build c d -o plain")
    assert calzone("list plain --by-file GA") == "pattern\tc\td\nGA\t2\t0\n"
