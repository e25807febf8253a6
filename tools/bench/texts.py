"""The texts, cut to a size, and other inputs that are made from them."""

import os
import random
import subprocess
from pathlib import Path

from entrants import REPOSITORY

MIB = 2**20


def cut(name: str, folder: Path, size: int, to: Path) -> None:
    """Copies the start of a text, which is first made if `folder` lacks it.

    Of a folder, it links the files that start within the size.
    """
    subprocess.run([REPOSITORY / "collections" / "debian.sh", folder, name], check=True)
    to.parent.mkdir(parents=True, exist_ok=True)
    if not (folder / name).is_dir():
        with open(folder / name, "rb") as text:
            to.write_bytes(text.read(size))
        return
    for file in files_in(folder / name):
        if size <= 0:
            break
        link = to / file.relative_to(folder / name)
        link.parent.mkdir(parents=True, exist_ok=True)
        os.link(file, link)
        size -= file.stat().st_size


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def split(text: Path, size: int, folder: Path) -> list[str]:
    """Writes the text as files of `size` bytes. Returns their paths from the folder's parent."""
    folder.mkdir(exist_ok=True)
    data = text.read_bytes()
    names = [f"{folder.name}/{number:05}" for number in range(-(-len(data) // size))]
    for number, name in enumerate(names):
        (folder.parent / name).write_bytes(data[number * size:(number + 1) * size])
    return names


def with_changes(read: bytes, changes: int, chance: random.Random) -> bytes:
    """Replaces up to `changes` letters with random bases."""
    changed = bytearray(read)
    for _ in range(changes):
        changed[chance.randrange(len(read))] = chance.choice(b"ACGT")
    return bytes(changed)


def bases_of(fasta: Path) -> bytes:
    return b"".join(line for line in fasta.read_bytes().upper().split(b"\n") if line[:1] != b">")


def fastq(bases: bytes, number: int, length: int, changes: int) -> bytes:
    """Returns seeded reads from both strands."""
    chance = random.Random(1)
    complement = bytes.maketrans(b"ACGT", b"TGCA")
    records: list[bytes] = []
    for _ in range(100 * number):
        start = chance.randrange(len(bases) - length)
        read = bases[start:start + length]
        if read.translate(None, b"ACGT"):
            continue
        read = with_changes(read, changes, chance)
        read = read[::-1].translate(complement) if len(records) % 2 else read
        records.append(b"@r%d\n%s\n+\n%s\n" % (len(records), read, b"I" * length))
        if len(records) == number:
            break
    return b"".join(records)
