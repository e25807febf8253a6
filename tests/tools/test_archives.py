"""Archives as folders, and files that cannot be used."""

import os
from pathlib import Path

import pytest
from support.files import read, write, write_all
from support.programs import calzone, compressed, names_in, refusal, run
from support.texts import numbers

MACOS_METADATA = b"\0\5\26\7\0\2"


@pytest.mark.parametrize("packer", [
    "tar cf x ./d", "tar --format=pax -czf x d", "zip -qry - d", "zip -qry x.zip d"])
def test_an_archive_is_read_as_its_folder_is(packer):
    long = numbers(400_000)
    write_all({"d/a.txt": "alpha\n", "d/sub/bé.xz": compressed("xz", "beta\n"), "d/sub/long": long})
    os.symlink("a.txt", "d/link")
    with open("x", "w") as archive:
        run(packer, stdout=archive)
    if "x.zip" in packer:
        os.rename("x.zip", "x")
    assert "1 file reached by a symbolic link" in calzone("build x -o i --index sa").err
    assert sorted(names_in("i")) == ["x/d/a.txt", "x/d/sub/bé.xz", "x/d/sub/long"]
    assert calzone("cat i x/d/sub/bé.xz") == "beta\n"
    assert calzone("cat i x/d/sub/long") == long
    calzone("build x -o i --index sa --skip-binary --include *g")
    assert calzone("cat i") == long
    calzone("build x -o i --exclude-dir sub")
    assert names_in("i") == ["x/d/a.txt"]
    calzone("build x -o i --max-filesize 1K")
    assert sorted(names_in("i")) == ["x/d/a.txt", "x/d/sub/bé.xz"]
    calzone("build x -o i --raw --index sa")
    assert calzone("cat i").bytes == read("x")


def test_the_members_of_an_archive_are_sources():
    write_all({"A.fa": ">contig_1\nGATTACA\n", "B.fa": ">contig_1\nGATTACAGATTACA\n",
               "._A.fa": MACOS_METADATA})
    run("tar czf s.tgz ._A.fa A.fa B.fa")
    calzone("build - -o p --preset genome", input=read("s.tgz"))
    assert calzone("sources p") == "A.fa\t1\nB.fa\t1\n"
    calzone("build s.tgz -o i --preset genome --shard-size 1M")
    assert calzone("list i --by-file GATTACA") == "pattern\ts.tgz/A.fa\ts.tgz/B.fa\nGATTACA\t1\t2\n"
    assert calzone("cat i --fasta --source s.tgz/A.fa") == ">contig_1\nGATTACA\n"
    assert "--replace" in refusal("add i s.tgz")
    calzone("add i s.tgz --replace")
    assert calzone("count i GATTACA") == "3\n"
    calzone("add i A.fa")
    calzone("remove i --source s.tgz")
    assert calzone("sources i") == "A.fa\t1\n"


@pytest.mark.parametrize("inputs", ["x.tar", "--files-from list", "--files-from -"])
def test_update_follows_the_members_of_an_archive(inputs):
    write_all({"a": "one\n", "b": "two\n", "c": "six\n", "list": "x.tar\n"})
    run("tar cf x.tar a b c")
    calzone(f"build -o i --shard-size 1M {inputs}", input="x.tar\n")
    assert calzone.quietly("update i") == ""
    Path("x.tar").touch()
    assert calzone.quietly("update i") == ""

    write_all({"b": "ten\n", "d": "new\n"})
    run("tar cf x.tar a b d")
    stale = calzone("grep i -h one")
    assert stale == "one\n" and stale.err.count("has changed") == 1
    assert calzone.quietly("update i") == "changed\tx.tar/b\ndeleted\tx.tar/c\nnew\tx.tar/d\n"
    assert calzone.quietly("grep i -h one") == "one\n"
    assert calzone.quietly("update i") == ""
    assert calzone.quietly("cat i") == "one\nten\nnew\n"

    os.truncate("x.tar", 1030)
    assert "x.tar" in refusal("update i")
    assert calzone("update i --keep-going") == ""
    assert calzone.quietly("cat i") == "one\nten\nnew\n"
    os.remove("x.tar")
    assert "lost all" in refusal("update i")


def test_update_keeps_an_archive_that_was_added():
    write_all({"d/a": "one\n", "b": "two\n"})
    calzone("build d -o i --shard-size 1M")
    run("tar cf d/in.tar b")
    run("tar cf out.tar b")
    calzone("add i d/in.tar out.tar")
    assert calzone("update i") == ""
    write("b", "ten\n")
    run("tar cf d/in.tar b")
    os.remove("out.tar")
    assert calzone("update i") == "changed\td/in.tar/b\n"
    assert calzone("cat i") == "one\ntwo\nten\n"


@pytest.mark.parametrize("layout", ["--shard-size 1M", "--index dyn"])
def test_an_archive_is_replaced_as_a_whole(layout):
    write_all({"a": "one\n", "b": "two\n", "c": "six\n"})
    run("tar cf x a b")
    calzone(f"build x -o i {layout}")
    write("x", run("tar c c").bytes + run("tar c a").bytes)
    assert "--replace" in refusal("add i x")
    calzone("add i ./x --replace")
    assert calzone("cat i") == "six\none\n"
    assert calzone("update i") == ""
    run("tar cf x b")
    assert "--replace" in refusal("add i x")


def test_a_damaged_or_ambiguous_archive_is_refused():
    write("a", numbers(9000))
    os.mkdir("d")
    run("zip -qP word locked.zip a")
    run("tar cf twice a")
    run("tar rf twice a")
    for archive, cause in [
            (run("tar c a").bytes[:9000], "cannot read the archive 'x'"),
            (run("tar cz a").bytes[:-3], "cut short"),
            (run("zip -q0 - a").replace("\n8000\n", "\n8001\n"), "cannot read the archive 'x'"),
            (read("locked.zip"), "assphrase"),
            (read("twice"), "several versions of 'a'"),
            (run("tar cP ../a", cwd="d").bytes, "does not lie within")]:
        write("x", archive)
        assert cause in refusal("build x -o i")


def test_a_file_that_cannot_be_used_is_named():
    write_all({"g.fa": ">g\nGATTACA\n", "u": compressed("bgzip", "BAM\1\0\0\0\0"), "d/t": "text\n",
               "d/p": "PAR1\25\4\0", "._m": MACOS_METADATA, "blob": "\1\2\0\0\3"})
    calzone("build g.fa -o g --fasta")
    assert "'u' is a BAM file" in refusal("count g --reads u")
    assert "samtools fasta" in refusal("build u -o i --preset genome")
    assert "'d/p' is a Parquet file" in refusal("build d -o i --preset corpus")
    assert "Parquet" in refusal("overlap g --query-file d/p --ngram 2")
    assert "metadata file of macOS" in refusal("build ._m -o i --jsonl")
    assert "binary data" in refusal("count g --patterns blob")
    write("e/x", run("tar c g.fa").bytes)
    assert "named as an input" in refusal("build e -o i --fasta")
    assert "'d/p' is a Parquet file" in calzone("build d -o plain").err
    write("d/cut.gz", read("u")[:20])
    calzone("build d -o i --preset corpus --skip-binary")
    assert calzone("cat i") == "text\n"
    assert calzone("count i --patterns -", input="PAR1\n") == "0\n"
