"""JSON Lines, spans, duplicates and updates.

Usage: corpus_targets.py FOLDER INPUT_LIBRARY COMMAND. `make bench-corpus` runs it.
"""

import ctypes
import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import calzone
from timing import least_seconds, patterns_from, print_head, print_row

RECORD = 4096


def read_without_building(library: Any, path: Path) -> None:
    """The receiver's functions are the C library's sched_yield, which takes nothing and gives 0."""
    nothing = ctypes.cast(ctypes.CDLL(None).sched_yield, ctypes.c_void_p).value
    receiver = (ctypes.c_void_p * 6)(48, None, nothing, nothing, None, nothing)
    paths = (ctypes.c_char_p * 1)(bytes(path))
    if library.calzone_read_inputs(paths, ctypes.c_size_t(1), b"jsonl", receiver) != 0:
        sys.exit("the records cannot be read")


def measure(name: str, texts: Path, scratch: Path) -> None:
    print_head(name)
    text = (texts / name).read_bytes()
    # The last MiB stays out of the index, for queries that were not copied.
    text, fresh = text[:-2**20], text[-2**20:]
    records = "".join(
        json.dumps({"id": at, "text": text[at:at + RECORD].decode(errors="replace")}) + "\n"
        for at in range(0, len(text), RECORD))
    path = scratch / "records.jsonl.zst"
    subprocess.run(["zstd", "-qfo", path], input=records.encode(), check=True)
    shutil.rmtree(scratch / "index", ignore_errors=True)
    library = ctypes.CDLL(sys.argv[2])
    building, reading = least_seconds(
        lambda: calzone.build(path, scratch / "index", preset="corpus", threads=1),
        lambda: read_without_building(library, path), runs=1)
    index = calzone.open(scratch / "index")
    print_row("building on one thread, MiB a second", len(text) / 2**20 / building)
    print_row("the index's share of the text", index.nbytes / len(text))
    print_row("reading, as a share of the build", reading / building, "<=", 0.2)

    patterns = patterns_from(text, 200_000, 20)
    batch = least_seconds(lambda: index.count_batch(patterns))[0] / patterns.nbytes
    print_row("`calzone_count_batch`, nanoseconds a byte", batch * 1e9)
    new = [fresh[at:at + 1024] for at in range(0, len(fresh), 1024)]
    for kind, queries in ("new", new), ("copied", patterns_from(text, 1024, 1024).tolist()):
        spans, overlap = least_seconds(lambda: list(index.spans(queries, 50)),
                                       lambda: index.overlap(queries, 50))
        print_row(f"spans of {kind} text, over that", spans / 2**20 / batch, "<=", 2)
        print_row(f"overlap of {kind} text, over that", overlap / 2**20 / batch, "<=", 2)
    for memory in (None, "1G", "256M") if name == "sources" else ():
        seconds, = least_seconds(lambda: list(index.duplicates(50, memory=memory)), runs=1)
        print_row(f"duplicates in {memory or 'any memory'}, over that",
                  seconds / len(text) / batch, "<=", 3)
    print()


def measure_update(tree: Path, scratch: Path) -> None:
    def run(*words: object) -> None:
        subprocess.run([sys.argv[3], *map(str, words)], check=True, capture_output=True)

    def update() -> None:
        for path, text in texts.items():
            path.write_bytes(text if path.stat().st_size > len(text) else text + b"\n")
        run("update", scratch / "tree")

    print_head("the Linux tree")
    run("build", tree, "-o", scratch / "tree", "--preset", "code")
    texts = {path: path.read_bytes() for path in sorted(tree.glob("*/*/*.c"))[::500][:10]}
    # An even number of runs leaves the files as they were.
    seconds, = least_seconds(update, runs=4)
    print_row(f"`update` after {len(texts)} edits, seconds", seconds, "<=", 1)
    print()


def main() -> None:
    texts, scratch = Path(sys.argv[1], "texts"), Path(sys.argv[1], "corpus")
    scratch.mkdir(exist_ok=True)
    for name in "english", "sources":
        measure(name, texts, scratch)
    measure_update(texts / "linux.d", scratch)


if __name__ == "__main__":
    main()
