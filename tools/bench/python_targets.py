"""The Python package against the C calls, and on two threads and workers.

Usage: python_targets.py FOLDER LIBRARY. `make bench-python` runs it.
"""

import ctypes
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import distributed
import numpy as np

import calzone
import calzone.distributed
from timing import least_seconds, patterns_from, print_head, print_row


def against_c(index: calzone.Index, library: Any, patterns: Any) -> None:
    handle = ctypes.c_void_p()
    if library.calzone_open(str(index.path).encode(), None, ctypes.byref(handle)) != 0:
        sys.exit("the library cannot open the index")
    starts = patterns.ctypes.data + np.arange(len(patterns), dtype=np.uint64) * patterns.itemsize
    lengths = np.full(len(patterns), patterns.itemsize, np.uint64)
    counts = np.zeros(len(patterns), np.int64)
    listed = patterns.tolist()
    in_c, from_list, from_array = least_seconds(
        lambda: library.calzone_count_batch(handle, starts.ctypes, lengths.ctypes,
                                            ctypes.c_size_t(len(patterns)), counts.ctypes),
        lambda: index.count_batch(listed), lambda: index.count_batch(patterns))
    if (counts != index.count_batch(listed)).any():
        sys.exit("the counts differ")
    print_row("`count_batch` of a list of a million, over the C call", from_list / in_c, "<=", 1.25)
    print_row("`count_batch` of an array, over the C call", from_array / in_c, "<=", 1.25)
    # The C call's own time for one byte is counted too, so this is an upper bound.
    each, = least_seconds(lambda: [index.count("e") for _ in range(200_000)])
    print_row("one `count`, microseconds", each / 0.2, "<=", 1)
    with ThreadPoolExecutor(2) as pool:
        halves = np.array_split(patterns, 2)
        one, two = least_seconds(lambda: index.count_batch(patterns),
                                 lambda: list(pool.map(index.count_batch, halves)))
    print_row("two threads over one", one / two, ">=", 1.7)


def on_cluster(workers: int, texts: Path, folder: Path, patterns: Any) -> tuple[float, float]:
    def build() -> None:
        shutil.rmtree(folder, ignore_errors=True)
        calzone.distributed.build(client, texts / "sources.d", folder, shard_size="26M")

    with distributed.LocalCluster(n_workers=workers, threads_per_worker=1,
                                  dashboard_address=None) as cluster:
        with distributed.Client(cluster) as client:
            building, = least_seconds(build, runs=2)
            with calzone.distributed.open(client, folder) as index:
                return building, least_seconds(lambda: index.count_batch(patterns))[0]


def main() -> None:
    texts, scratch = Path(sys.argv[1], "texts"), Path(sys.argv[1], "python")
    scratch.mkdir(exist_ok=True)
    text = (texts / "sources").read_bytes()
    patterns = patterns_from(text, 1_000_000, 20)
    print_head("sources")
    against_c(calzone.build(text, scratch / "index"), ctypes.CDLL(sys.argv[2]), patterns)
    one, two = (on_cluster(workers, texts, scratch / "shards", patterns) for workers in (1, 2))
    print_row("two Dask workers over one, building", one[0] / two[0], ">=", 1.7)
    print_row("two Dask workers over one, a million counts", one[1] / two[1], ">=", 1.7)
    print()


if __name__ == "__main__":
    main()
