"""python_subject.py FOLDER: answers the requests of main.cpp with the package in FOLDER.

In `build` and `open`, the options are a number of Dask workers, or empty for none. `build` takes
the size of a shard after them.
"""

import importlib
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np


def time_turn(index: Any, query: str, options: str, path: str, callers: str) -> str:
    patterns = [bytes.fromhex(line.split()[1]) for line in Path(path).read_text().splitlines()]
    shares: list[Any] = [patterns[at::int(callers)] for at in range(int(callers))]
    if options == "array":
        shares = [np.array(share) for share in shares]

    def answer(share: Any) -> Any:
        return [index.count(one) for one in share] if query == "count" else index.count_batch(share)

    with ThreadPoolExecutor() as pool:
        start = time.perf_counter()
        others = [pool.submit(answer, share) for share in shares[1:]]
        counts = [answer(shares[0]), *(other.result() for other in others)]
        seconds = time.perf_counter() - start
    return f"{seconds} {len(patterns)} {np.concatenate(counts).sum()} 0"


def main(stack: ExitStack) -> None:
    def cluster(workers: str) -> tuple[Any, Any]:
        import distributed
        local = stack.enter_context(distributed.LocalCluster(
            n_workers=int(workers), threads_per_worker=1, dashboard_address="127.0.0.1:0"))
        client = stack.enter_context(distributed.Client(local))
        return importlib.import_module("calzone.distributed"), client

    sys.path.insert(0, sys.argv[1])
    index = None
    for line in sys.stdin:
        request, *fields = line.rstrip("\n").split("\t")
        if request == "run":
            print(time_turn(index, *fields), flush=True)
        elif request == "build":
            module, client = cluster(fields[2])
            start = time.perf_counter()
            module.build(client, Path(fields[0]), fields[1], shard_size=int(fields[3]))
            print(time.perf_counter() - start, flush=True)
        else:
            if fields[2]:
                module, client = cluster(fields[2])
                index = stack.enter_context(module.open(client, fields[1]))
            else:
                index = importlib.import_module("calzone").open(fields[1])
            print(len(index), flush=True)


if __name__ == "__main__":
    with ExitStack() as closing:
        main(closing)
