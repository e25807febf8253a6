"""Every kind of query on every layout of an index. It is the part to run against another commit."""

import random
import re
from collections.abc import Mapping
from pathlib import Path

import texts
from session import Query, Session

# Each pass has new processes, so that no ratio depends on where an index happens to lie in memory.
PASSES = 3
ROUNDS = 7
SECONDS_PER_PASS = 0.6


def phrase(piece: bytes) -> bytes:
    """Keeps only a part of a line. A run of blanks would match nearly everywhere."""
    return b"" if re.search(rb"[^ -~]|  ", piece) else piece


def expression(piece: bytes) -> bytes:
    literal = re.sub(rb"[^\w ]", b".", phrase(piece))
    return literal and b"(%s|%s).*%s" % (literal[:9], literal[:9].upper(), literal[11:])


def bases(piece: bytes) -> bytes:
    return b"" if piece.translate(None, b"ACGT") else piece


def changed(piece: bytes) -> bytes:
    """Replaces one byte in 50."""
    return piece and texts.with_changes(piece, len(piece) // 50, random.Random(piece))


def read(piece: bytes) -> bytes:
    return changed(bases(piece))


def on_phrases(name: str, options: str) -> Query:
    return Query(name, "counted", "pattern", options, edit=phrase)


def whole(name: str, options: str = "", pattern: bytes = b"-") -> Query:
    return Query(name, "symbols", "call", options, 1, lambda _: pattern)


ON_ANY = {
    "count": Query("count", "counted", "byte"),
    "batch count": Query("count_batch", "counted", "byte"),
    "batch count, 2 threads": Query("count_many", "counted", "byte", "threads=2"),
    "locate": Query("locate", "located", "result", amount=15_000),
    "locate, rare": Query("locate", "rare", "result"),
    "locate, at most 100": Query("locate_some", "located", "pattern", amount=100_000),
    "locate, frequent": Query("locate_each", "frequent", "result", amount=3),
    "hits, frequent": Query("locate_many", "frequent", "result", amount=3),
    "hits, frequent, 2 threads": Query("locate_many", "frequent", "result", "threads=2", 3),
    "hits, rare": Query("locate_many", "rare", "result"),
    "hits, rare, 2 threads": Query("locate_many", "rare", "result", "threads=2"),
    "extract": Query("extract", "extracted", "byte"),
    "batch extract, short": Query("extract_many", "counted", "byte"),
    "2 mismatches": on_phrases("approximate", "mismatches=2"),
    "1 edit": on_phrases("approximate", "edits=1"),
    "ignoring case": on_phrases("regex", "fixed ignore_case"),
    "expression": Query("regex", "counted", "pattern", edit=expression),
    "grep, a string": on_phrases("grep", "fixed matches"),
    "spans": Query("spans", "passages", "byte", "min_length=30 places=1", edit=changed),
    "overlap": Query("overlap", "passages", "byte", "ngram=8", edit=changed),
    "matching statistics": Query("matching_statistics", "reads", "byte", edit=changed),
    "next words": on_phrases("next_words", "max=10"),
    "longest": Query("longest", "reads", "byte"),
    "extensions": Query("extensions", "counted", "pattern"),
    "cursor, locate": Query("cursor_locate", "rare", "result")}
ON_TREE = {
    "suffix links": Query("links", "symbols", "result"),
    "traversal with depths": whole("traverse", "depths"),
    "repeats": whole("repeats", "200")}
ON_DOCUMENTS = {
    "tallies": Query("tally_many", "located", "result", amount=15_000),
    "top documents": Query("count_documents", "located", "result", amount=15_000),
    "grep, numbered lines": on_phrases("grep", "fixed numbers")}
ON_STORE = {
    "grep, a scan": whole("grep", "bytes", b"^.{77}$"),
    "duplicates": whole("duplicates", "min_length=50")}
ON_GENOME = {
    "reads, exact": Query("locate_many", "reads", "pattern", "reads", edit=bases),
    "reads, 2 mismatches":
        Query("locate_many", "reads", "pattern", "reads mismatches=2", edit=read),
    "reads, 2 edits": Query("locate_many", "reads", "pattern", "reads edits=2 loci", edit=read),
    "reads as SAM": Query("write_hits", "reads", "pattern", "reads mismatches=2", edit=read),
    "reads as SAM, 2 threads":
        Query("write_hits", "reads", "pattern", "reads mismatches=2 threads=2", edit=read),
    "guides": Query("locate_many", "counted", "pattern", "reads mismatches=3 pam=NGG", edit=bases),
    "mems": Query("spans", "passages", "byte", "reads min_length=19", edit=changed),
    "cursor, to the right": Query("longest", "reads", "byte", "right")}
COMMANDS = ["count", "locate --max 10", "display --max 1", "longest", "extensions"]


def measure(session: Session, text: Path, jobs: Mapping[str, Query]) -> None:
    for start in range(0, PASSES * ROUNDS, ROUNDS):
        servers = {one.name: session.server(one, [text, session.written(one), ""])
                   for one in session.ours}
        for job, query in jobs.items():
            session.query(job, query, text, servers, range(start, start + ROUNDS),
                          SECONDS_PER_PASS * query.turn_factor())
        for server in servers.values():
            server.close()


def measure_commands(session: Session, text: Path) -> None:
    session.write_patterns("patterns", text, "rare", 30_000)
    for command in COMMANDS:
        session.command(f"`calzone {command}`", command + " {index} --hex --patterns patterns",
                        rounds=PASSES * ROUNDS, seconds=3)


def on_text(session: Session, text: Path, mode: str) -> None:
    backend, _, options = mode.partition(" ")
    length = text.stat().st_size
    session.section(f"{text.name}, one text in `{mode} lcp`")
    session.prepare(f"build '{text}' -o {{index}} --index {backend} --options '{options} lcp'")
    measure(session, text, ON_ANY | ON_TREE)
    measure_commands(session, text)

    session.section(f"{text.name}, shards of `{mode}` with removals")
    names = texts.split(text, length // 256, session.folder / "pieces")
    session.prepare(f"build pieces -o {{index}} --index {backend} --options '{options}' "
                    f"--shard-size {length // 7}")
    session.prepare("remove {index} " + " ".join(names[5::20]))
    measure(session, text, ON_ANY | ON_DOCUMENTS)
    measure_commands(session, text)


def on_code(session: Session, text: Path) -> None:
    session.section(f"{text.name}, documents in one file with `--preset code`")
    texts.split(text, text.stat().st_size // 256, session.folder / "pieces")
    session.prepare("build pieces -o {index} --preset code --no-gitignore --shard-size 0")
    measure(session, text, ON_ANY | ON_DOCUMENTS | ON_STORE)


def on_genome(session: Session, text: Path, shard_size: int) -> None:
    session.section(f"{text.name}, {'shards' if shard_size else 'one file'} with `--preset genome`"
                    + (", and removals" if shard_size else ""))
    lines = text.read_bytes().split()
    (session.folder / "genome.fa").write_bytes(b"".join(
        b">r%d\n%s\n" % record for record in enumerate(lines)))
    session.prepare(f"build genome.fa -o {{index}} --preset genome --shard-size {shard_size}")
    if shard_size:
        session.prepare("remove {index} " + " ".join(f"r{at}" for at in range(len(lines))[5::20]))
    measure(session, text, ON_GENOME)


def kinds(session: Session) -> None:
    """Every kind of query, on one file and on shards with removals.

    The text is indexed whole, and as 256 documents. A sharded index has eight shards, from which
    one document in 20 has been removed. A text of bases is indexed as FASTA, with a record for each
    line. Calls run on one thread unless the job says otherwise. Commands have 30,000 occurrences of
    rare patterns, and use all processors. There are up to 21 rounds of about 12 ms, or 48 ms
    with threads, in three processes that follow each other. A longer job has fewer rounds.
    """
    for text in session.texts("english", "dna"):
        data = text.read_bytes()
        if len(data.translate(None, b"ACGTN\n")) < len(data) / 100:
            on_genome(session, text, 0)
            on_genome(session, text, len(data) // 7)
            continue
        for mode in session.modes("ssa"):
            on_text(session, text, mode)
        on_code(session, text)
