"""Parts about an index that is larger than memory, or damaged."""

import contextlib
import json
import os
import random
import shutil
import string
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import texts
from entrants import Entrant, Failure
from race import Absent, Sample
from session import Session, size_of

PAGE = 4096
FLIPS = 1000
# The index's size as a share of english.
SHARES = {"ssa": 0.8, "af": 0.4}


def write_rotations(text: Path, size: int, path: Path) -> None:
    """Writes copies of a text, each with its letters rotated further, so that none repeats."""
    data = text.read_bytes()
    lower, upper = string.ascii_lowercase.encode(), string.ascii_uppercase.encode()
    with open(path, "wb") as out:
        for turn in range(-(-size // len(data))):
            rotated = [letters[by:] + letters[:by]
                       for letters, by in [(lower, turn % 26), (upper, (turn + turn // 26) % 26)]]
            out.write(data.translate(bytes.maketrans(lower + upper, b"".join(rotated))))


def write_pieces(text: Path, amount: int, path: Path) -> None:
    chance = random.Random(amount)
    with open(text, "rb") as file:
        pieces = [os.pread(file.fileno(), 30, chance.randrange(size_of(text) - 30))
                  for _ in range(amount)]
    path.write_text("".join(piece.hex() + "\n" for piece in pieces))


def evict(path: Path) -> None:
    with open(path, "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def reread(path: Path) -> None:
    """Caches a file in the same way, whichever program wrote it."""
    evict(path)
    with open(path, "rb") as file:
        while file.read(texts.MIB):
            pass


@contextlib.contextmanager
def capped(size: int) -> Iterator[list[str]]:
    """Yields the words that run a program with that much memory, its cached files included."""
    lines = [line.split(":", 2) for line in Path("/proc/self/cgroup").read_text().splitlines()]
    own = [path for _, controllers, path in lines if controllers == "memory"]
    if not own:
        yield ["systemd-run", "--quiet", "--scope", *(["--user"] if os.getuid() else []),
               "-p", f"MemoryMax={size}", "-p", "MemorySwapMax=0"]
        return
    group = Path(f"/sys/fs/cgroup/memory{own[0]}/calzone-bench-{os.getpid()}")
    try:
        group.mkdir()
    except OSError as error:
        raise Absent(f"cannot cap the memory: {error}") from None
    try:
        (group / "memory.limit_in_bytes").write_text(str(size))
        yield ["sh", "-ec", 'echo $$ >"$0"; exec "$@"', str(group / "cgroup.procs")]
    finally:
        group.rmdir()


def disk_time(path: Path, _: int) -> Sample:
    report = subprocess.check_output([
        "fio", "--name=disk", f"--filename={path.name}", "--readonly", "--rw=randread",
        f"--bs={PAGE}", "--iodepth=64", "--ioengine=libaio", "--direct=1", "--runtime=1",
        "--iodepth_batch_submit=64", "--iodepth_batch_complete_max=64",
        "--output-format=json"], cwd=path.parent)
    return Sample(1e6 / json.loads(report)["jobs"][0]["read"]["iops"])


def memory(session: Session) -> None:
    """The command on an index of over 500 MiB.

    The text consists of copies of english, each with its letters rotated further. Patterns have
    30 bytes. A cold query starts with none of the index in the system's cache. A capped query is
    cold too, and runs in a cgroup whose memory is a tenth of the index's size. Its time is
    divided by the blocks of 4 KiB that it reads. The peer is fio, which reads random blocks of the
    same file with 64 direct reads in flight. Warm batches run on one thread. The last rows flip
    1,000 random bits in turn, and count the runs that give a wrong answer with status 0.
    """
    def cold(line: str, entrant: Entrant, before: list[str]) -> tuple[float, int]:
        """Returns the seconds, and the bytes that were read from the disk."""
        evict(session.written(entrant))
        seconds = entrant.run(line, session.folder,
                              [*before, "/usr/bin/time", "-qo", "reads", "-f", "%I"])
        return seconds, 512 * int((session.folder / "reads").read_text())

    def cold_figure(line: str, is_time: bool, entrant: Entrant, _: int) -> Sample:
        seconds, size = cold(line, entrant, [])
        return Sample(1000 * seconds if is_time else size / texts.MIB)

    def block_time(line: str, _: int) -> Sample:
        with capped(size_of(index) // 10) as before:
            seconds, size = cold(line, session.ours[0], before)
        return Sample(1e6 * seconds / max(1, size // PAGE))

    english = session.texts("english")[0]
    for backend, share in SHARES.items():
        session.section(backend)
        text = session.folder / "text"
        size = int((session.settings.mib or session.mib) * texts.MIB / share)
        write_rotations(english, size, text)
        session.prepare(f"build text -o {{index}} --index {backend} --shard-size 0")
        index = session.written(session.ours[0])
        session.figure("size", "MiB", session.ours,
                       lambda one: size_of(session.written(one)) / texts.MIB)
        for amount in 1, 10, 100, 1000, 10_000, 100_000:
            write_pieces(text, amount, session.folder / f"{amount}")
        text.unlink()

        one = "{index} --hex --patterns 1"
        for job, line in [("`count`", f"count {one}"), ("`display`", f"display {one} --max 1")]:
            for unit in "MiB read", "ms":
                session.row(f"one cold {job}", unit,
                            {entrant.name: partial(cold_figure, line, unit == "ms", entrant)
                             for entrant in session.ours}, range(3))
        for job, line in [("10,000 counts", "count {index} --hex --patterns 10000"),
                          ("locating the first 10,000", "locate {index} ' the ' --max 10000"),
                          ("locating a sample of 10,000", "locate {index} e --sample 10000")]:
            for flag in "", " --threads 1":
                session.row(f"capped: {job}{', one thread' if flag else ''}", "µs per block",
                            {session.ours[0].name: partial(block_time, line + flag),
                             "fio": partial(disk_time, index)}, range(3))

        for entrant in session.ours:
            reread(session.written(entrant))
        for amount in 1, 10, 100, 1000, 10_000, 100_000:
            session.command(f"warm: {amount:,} counts",
                            f"count {{index}} --hex --patterns {amount} --threads 1", rounds=15)
        for line in ["count {index} --hex --patterns 100", "locate {index} ' the ' --max 100",
                     "display {index} ' the ' --max 30", "extract {index} 1000000 1003000"]:
            add_flips(session, line, index, partial(printed, session, line))


def printed(session: Session, line: str) -> object:
    session.ours[0].run(line, session.folder)
    return (session.folder / "output").read_bytes()


def add_flips(session: Session, line: str, path: Path, answer: Callable[[], object]) -> None:
    """Adds rows for the outcomes of `answer` with flipped bits in a file."""
    sound = answer()
    chance = random.Random(line)
    outcomes = {"errors": 0, "wrong answers": 0}
    with open(path, "r+b") as file:
        for _ in range(FLIPS):
            at = chance.randrange(size_of(path))
            byte = os.pread(file.fileno(), 1, at)
            os.pwrite(file.fileno(), bytes([byte[0] ^ 1 << chance.randrange(8)]), at)
            try:
                outcomes["wrong answers"] += answer() != sound
            except Failure as failure:
                if "exits with 2" not in str(failure):
                    raise
                outcomes["errors"] += 1
            os.pwrite(file.fileno(), byte, at)
    for unit, count in outcomes.items():
        session.figure(f"flips: `{line.replace(' {index}', '')}`", unit, session.ours[:1],
                       lambda _: count)
    if outcomes["wrong answers"]:
        session.problems.append(f"flipped bits give wrong answers to: {line}")


def damage(session: Session) -> None:
    """Flipped bits under every kind of query and change.

    The index is a folder with one shard, whose documents are pieces of english of 16 KiB. It is
    small, so that most flips hit something. For each command, 1,000 random bits of the shard are
    flipped in turn. A run must exit with status 2, or else give the answer of the sound index. The
    answer of a change is the content of the shards that it writes.
    """
    def changed(line: str) -> object:
        for old in "copy", "joined":
            shutil.rmtree(session.folder / old, ignore_errors=True)
        shutil.copytree(index, session.folder / "copy", copy_function=os.link)
        session.ours[0].run(line, session.folder)
        return {path.read_bytes() for folder in ("copy", "joined")
                for path in (session.folder / folder).glob("*.shard") if not path.samefile(shard)}

    for backend in SHARES:
        session.section(backend)
        text = session.texts("english")[0]
        names = texts.split(text, 16 * 1024, session.folder / "pieces")
        session.prepare(f"build pieces -o {{index}} --index {backend} --options bidirectional "
                        "--shard-size 64M")
        index = session.written(session.ours[0])
        shard, = index.glob("*.shard")
        for query in ["count {index} which", "locate {index} which", "display {index} which",
                      "locate {index} 'of whch the' --edits 1", "locate {index} 'wh[a-z]+ch' -E",
                      "grep {index} -n which", "list {index} which", "sources {index}",
                      "extensions {index} 'which ' --right", "longest {index} 'any of which'",
                      f"spans {{index}} --query-file {names[1]} --min-length 50",
                      "extract {index} 5000 9000", f"cat {{index}} {names[2]}"]:
            add_flips(session, query, shard, partial(printed, session, query))
        (session.folder / names[0]).write_text("changed\n")
        for change in [f"remove copy {names[3]}", f"add copy {names[0]} --replace", "update copy",
                       "join copy -o joined"]:
            add_flips(session, change, shard, partial(changed, change))
