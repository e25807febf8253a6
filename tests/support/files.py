"""Files in the scratch folder. A str stands for its UTF-8, and "\\udcff" for the byte 0xff."""

import json
import os
from pathlib import Path


def as_bytes(data):
    return data.encode(errors="surrogateescape") if isinstance(data, str) else bytes(data)


def as_text(data):
    return data.decode(errors="surrogateescape")


def write(path, data):
    """Writes a file, and makes the folders above it."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(data))
    return path


def write_all(files):
    for path, data in files.items():
        write(path, data)


def append(path, data):
    with open(path, "ab") as file:
        file.write(as_bytes(data))


def read(path):
    return Path(path).read_bytes()


def read_text(path):
    return as_text(read(path))


def flip_bit(path, at, bit=0):
    data = bytearray(read(path))
    data[at] ^= 1 << bit
    write(path, data)


def files_in(folder="."):
    return sorted(os.listdir(folder))


def as_lines(items):
    return "".join(f"{item}\n" for item in items)


def json_lines(*records):
    """Returns the records as the command prints them."""
    return as_lines(json.dumps(one, separators=(",", ":"), ensure_ascii=False) for one in records)
