"""Parts that time the command as whole processes, with a warm cache."""

import json
import os
import random
import re
import shutil
import subprocess
from functools import partial
from pathlib import Path

import texts
from entrants import Entrant
from race import Sample
from session import Query, Session, size_of, unchecked

RARE = ["kvm_mmu_unload", "acpi_get_devices", "get_random_bytes", "register_(reboot|die)_notifier",
        r"if \(.*kthread_should_stop", r"\bioremap_w[ct]\b",
        r"static .* kvm_vcpu_ioctl_\w+_debugregs"]
FREQUENT = ["-n struct", "-l e", "-no '[0-9a-f]{40}'", "-ci error", "'[[:space:]]+$'",
            "-F -f words", "-c kmalloc", "-nw if", "-n '^.{101,}$'", "-c e"]
# The number of reads, their length, and the most mismatches.
READS = [(1000, 20, 2), (200, 20, 3), (2000, 22, 2), (300, 22, 3), (10_000, 36, 2), (5000, 36, 3),
         (100_000, 100, 0), (50_000, 100, 1), (25_000, 100, 2), (10_000, 100, 3)]


def add_size(session: Session, job: str, length: int, suffix: str = "") -> None:
    session.figure(job, "share of the text", session.ours,
                   lambda one: size_of(session.written(one, suffix)) / length)


def search(session: Session) -> None:
    """`calzone grep` against ripgrep, and updates.

    Both search the files of sources as a folder, on all processors. They must print the same lines.
    One index is `ssa`, and the other is a single file built with `--preset code`. `update` follows
    ten edits, in a sharded index with that preset.
    """
    def lines(output: bytes) -> int:
        """ripgrep prints files in any order, and omits counts of 0."""
        return sum(hash(line) for line in output.split(b"\n")
                   if not re.fullmatch(rb"[^:]*:0", line))

    def grep(index: str, arguments: str, rounds: int) -> None:
        session.command(f"{index}: `{arguments}`", f"grep {{index}}.{index} {arguments}",
                        {"ripgrep": f"rg -uu {arguments} sources"}, rounds, lines, 3)

    def update(entrant: Entrant, _: int) -> Sample:
        # The files are hard links to the texts, so they are replaced and never written in place.
        for file in edited:
            data = file.read_bytes()
            file.unlink()
            file.write_bytes(data + b"\n")
        return Sample(1000 * entrant.run("update {index}.shards", session.folder))

    for folder in session.texts("sources.d"):
        session.section(folder.name)
        shutil.copytree(folder, session.folder / "sources", copy_function=os.link)
        files = texts.files_in(session.folder / "sources")
        words = sorted({word for file in files[::10]
                        for word in re.findall(rb"[A-Za-z_]{6,}", file.read_bytes())})
        (session.folder / "words").write_bytes(
            b"\n".join(random.Random(1).sample(words, min(len(words), 2000))) + b"\n")
        code = "--preset code --no-gitignore --skip-binary=no"
        session.prepare("build sources -o {index}.ssa")
        session.prepare(f"build sources -o {{index}}.code {code} --shard-size 0")
        for index in "ssa", "code":
            add_size(session, f"{index}: size", size_of(folder), f".{index}")
            for expression in RARE:
                grep(index, f"-n '{expression}'", 5)
        for arguments in FREQUENT:
            grep("code", arguments, 3)
        grep("ssa", "'^.{81,}$'", 1)
        session.prepare(f"build sources -o {{index}}.shards {code}")
        edited = files[::len(files) // 10 + 1]
        session.row("`update`", "ms", {one.name: partial(update, one) for one in session.ours},
                    range(5))


def genome(session: Session) -> None:
    """Reads against bowtie and bwa.

    Every program runs on one thread. The genomes are the first 25 Mb of the human chromosome X, and
    *E. coli*. The reads come from both strands, and each has at most as many changed bases as the
    search allows.

    `calzone locate --format sam` runs against `bowtie -v K -a -S`, and their hits must be equal.
    `bwa aln -n 2 -o 0 -l 1000 -N` stops at rows of its index, whereas Calzone also computes the
    positions. `calzone mems` runs against `bwa fastmap`, on reads in which 2% of the bases are
    replaced at random. The output of bwa is not compared, because bwa replaces each N with a random
    base and joins the records.
    """
    def hits(sam: bytes) -> int:
        rows = (line.split(b"\t", 4) for line in sam.splitlines() if line[:1] != b"@")
        return sum(hash((row[0], int(row[1]) % 32, row[2], row[3]))
                   for row in rows if row[1] != b"4")

    def size(entrant: Entrant) -> float:
        files = ([session.written(entrant)] if entrant.build
                 else session.folder.glob(f"{entrant.name}.*"))
        return sum(map(size_of, files)) / len(bases)

    for fasta in session.texts("bacterium.fa", "chrx.fa"):
        session.section(fasta.name)
        bases = texts.bases_of(fasta)
        reads = session.folder / "reads.fq"
        session.command("building", f"build '{fasta}' -o {{index}} --preset genome --threads 1",
                        {"bowtie": f"bowtie-build -q '{fasta}' bowtie",
                         "bwa": f"bwa index -p bwa '{fasta}'"}, 1, unchecked)
        session.figure("size", "bytes per base", session.entrants("bowtie", "bwa"), size)
        locate = "locate {index} --threads 1 --reads reads.fq --mismatches"
        for number, length, most in READS:
            reads.write_bytes(texts.fastq(bases, number, length, most))
            session.command(f"{number} reads of {length}, {most} mismatches",
                            f"{locate} {most} --format sam",
                            {"bowtie": f"bowtie --quiet -v {most} -a -S -x bowtie reads.fq"},
                            answer=hits, seconds=2)
        reads.write_bytes(texts.fastq(bases, 25_000, 100, 2))
        session.command("25000 reads of 100, 2 mismatches, not as SAM", f"{locate} 2",
                        {"bwa": "bwa aln -t 1 -n 2 -o 0 -l 1000 -N bwa reads.fq"}, 3, unchecked, 2)
        reads.write_bytes(texts.fastq(bases, 500, 5000, 100))
        session.command("maximal matches of 500 reads of 5000",
                        "mems {index} --threads 1 --reads reads.fq",
                        {"bwa": "bwa fastmap bwa reads.fq"}, 3, unchecked, 2)


def shards(session: Session) -> None:
    """Shards, batches and threads in the command.

    The index is `ssa`. Batches have 300,000 patterns of 20 bytes. The documents are pieces of
    256 KiB. Changes are timed on shards of a quarter of the text. A change sometimes merges shards,
    so the table has the median and the worst of 20 changes.
    """
    def peak_mib(line: str, entrant: Entrant) -> float:
        entrant.run(line, session.folder, ["/usr/bin/time", "-qo", "peak", "-f", "%M"])
        peak = 1024 * int((session.folder / "peak").read_text())
        return (peak - size_of(session.written(entrant))) / texts.MIB

    def change(verb: str, entrant: Entrant, number: int) -> Sample:
        milliseconds = 1000 * entrant.run(f"{verb} {{index}}.2 {names[number]}", session.folder)
        worst[verb, entrant] = max(worst.get((verb, entrant), 0), milliseconds)
        return Sample(milliseconds)

    for text in session.texts("dna", "sources"):
        session.section(text.name)
        session.prepare(f"build '{text}' -o {{index}}")
        session.write_patterns("patterns", text, "counted", 300_000)
        for query in "count", "locate --max 1":
            line = query + " {index} --hex --patterns patterns"
            for threads in 1, 2:
                session.command(f"`{query} --threads {threads}`", f"{line} --threads {threads}")
            session.figure(f"`{query}`", "peak MiB beyond the index", session.ours,
                           partial(peak_mib, line))
        names = texts.split(text, texts.MIB // 4, session.folder / "pieces")
        for threads in 1, 2:
            session.command(f"building shards with `--threads {threads}`",
                            f"build pieces -o {{index}}.{threads} --threads {threads} "
                            f"--shard-size {size_of(text) // 4}", rounds=1)
        session.prepare("build pieces -o {index}.small --shard-size 256K")
        session.command(f"one count on {len(names)} shards", "count {index}.small GATTACA",
                        rounds=9)
        names = names[::max(1, len(names) // 20)][:20]
        worst: dict[tuple[str, Entrant], float] = {}
        for verb in "remove", "add":
            session.row(f"`{verb}`", "ms", {one.name: partial(change, verb, one)
                                            for one in session.ours}, range(len(names)))
            session.figure(f"`{verb}`, the worst", "ms",
                           [one for one in session.ours if (verb, one) in worst],
                           lambda one: worst[verb, one])


def write_records(data: bytes, path: Path) -> None:
    records = "".join(json.dumps({"id": at, "text": data[at:at + 4096].decode(errors="replace")})
                      + "\n" for at in range(0, len(data), 4096))
    subprocess.run(["zstd", "-qfo", path], input=records.encode(), check=True)


def corpus(session: Session) -> None:
    """JSON Lines, spans and duplicates.

    The text is cut into records of 4 KiB, compressed with zstd, and built as one shard with
    `--preset corpus`. Everything runs on one thread. Spans and duplicates have at least 50 bytes,
    and queries have 1 KiB. A query is either copied from the indexed text, or new. New queries come
    from the last fiftieth of the text, which is not indexed.
    """
    for text in session.texts("english", "sources"):
        session.section(text.name)
        data = text.read_bytes()
        length = len(data) - len(data) // 50
        copied, new = session.folder / f"copied {text.name}", session.folder / f"new {text.name}"
        copied.write_bytes(data[:length])
        new.write_bytes(data[length:])
        write_records(data[:length], session.folder / "records.jsonl.zst")
        session.command("building",
                        "build records.jsonl.zst -o {index} --preset corpus --threads 1", rounds=1)
        add_size(session, "size", length)
        servers = {one.name: session.server(one, [text, session.written(one), ""])
                   for one in session.ours}
        session.query("count in a batch", Query("count_batch", "counted", "byte"), copied, servers)
        for kind, source in ("copied", copied), ("new", new):
            for name in "spans", "overlap":
                session.query(f"{name} of {kind} text",
                              Query(name, "passages", "byte", "min_length=50", 100),
                              source, servers)
        for memory in "", f" memory={max(5 * length // texts.MIB, 32)}M":
            session.query(f"duplicates{memory}",
                          Query("duplicates", "symbols", "call", "min_length=50" + memory, 1),
                          copied, servers, [0])
