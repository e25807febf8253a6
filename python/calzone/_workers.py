"""The functions that run on a Dask worker. They query the shards that the worker keeps open."""

import os
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import distributed
import numpy as np
from numpy.typing import NDArray

from . import _core
from ._index import Index, open
from ._options import option_string
from ._results import Chunk
from ._streams import gathered


class Shard(NamedTuple):
    """The description of a shard at the time when the client opened the index."""

    owner: str  # identifies the client's DistributedIndex
    folder: str
    number: int
    file_name: str
    start: int
    removed: int
    size: int  # in memory
    mmap: bool


Packed = tuple[bytes, bytes]
_open_shards: dict[Shard, Index] = {}
_cache_sizes: dict[Shard, int] = {}  # of the open shards that are read on demand
_opening = threading.Lock()

# By default, Dask warns at 0.7 of a worker's memory limit, and pauses the worker at 0.8.
_SHARE_OF_LIMIT = 0.6
_LEAST_CACHE = 16 << 10
# What an open shard takes apart from its cache, with some margin.
_OVERHEAD = 128 << 10


def _spare_memory() -> int:
    """Returns the memory that this worker can give to further shards."""
    worker = distributed.get_worker()
    limit = worker.memory_manager.memory_limit or distributed.system.MEMORY_LIMIT
    used = worker.monitor.get_process_memory() + sum(_cache_sizes.values())
    return int(_SHARE_OF_LIMIT * limit - used)


def _caches_for(shards: list[Shard]) -> dict[Shard, int]:
    """Chooses the shards that are not loaded, and returns the size of the cache of each."""
    sizes = {shard: shard.size for shard in shards if not shard.mmap}
    spare = max(0, _spare_memory() - _OVERHEAD * len(shards))
    if sum(sizes.values()) <= spare:
        return {}
    for_caches = spare // 4
    for shard in list(sizes):
        if shard.size <= spare - for_caches:
            spare -= sizes.pop(shard)
    total = sum(sizes.values())
    return {shard: max(_LEAST_CACHE, spare * size // total) for shard, size in sizes.items()}


def _open(shard: Shard, cache: int | None) -> None:
    index = open(shard.folder, mmap=shard.mmap, shard=shard.number, memory=cache, cache=cache)
    (path, _, _, removed, _), = index._handle.shards()
    if (os.path.basename(path), removed) != (shard.file_name, shard.removed):
        raise OSError(f"{shard.folder!r} has changed since it was opened; open it again")
    _open_shards[shard] = index
    if cache is not None:
        _cache_sizes[shard] = cache


def _indexes_of(shards: list[Shard]) -> list[Index]:
    with _opening:
        if new := [shard for shard in shards if shard not in _open_shards]:
            caches = _caches_for(new)
            for shard in new:
                _open(shard, caches.get(shard))
        return [_open_shards[shard] for shard in shards]


class Call:
    """A task. Dask does not search its arguments for nested tasks."""

    def __init__(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.task = task
        self.arguments = arguments


def run(call: Call) -> tuple[Any, list[str]]:
    """Returns the result of a task, and the warnings that it gave."""
    return _core.with_warnings(lambda: call.task(*call.arguments))


def load(shards: list[Shard]) -> None:
    _indexes_of(shards)


def close(owner: str) -> None:
    with _opening:
        for shard in [shard for shard in _open_shards if shard.owner == owner]:
            del _open_shards[shard]
            _cache_sizes.pop(shard, None)


def count(shards: list[Shard], patterns: Packed, options: dict[str, Any]) -> NDArray[np.int64]:
    batch: Any = _core.Batch(*patterns)
    total = np.zeros(len(batch), np.int64)
    for index in _indexes_of(shards):
        total += index.count_batch(batch, **options)
    return total


def locate(shards: list[Shard], patterns: Packed, options: dict[str, Any]) -> list[NDArray[Any]]:
    batch: Any = _core.Batch(*patterns)
    found = [index.locate_batch(batch, **options) for index in _indexes_of(shards)]
    for shard, hits in zip(shards, found):
        hits["position"] += shard.start
    return found


def _chunks(search: Callable[..., None], query: Any, options: dict[str, Any]) -> list[Chunk]:
    return gathered(lambda take, stop: search(query, option_string(options), take, stop))


def spans(shards: list[Shard], queries: Packed, options: dict[str, Any]) -> list[tuple[bytes, int]]:
    batch = _core.Batch(*queries)
    return [(packed, shard.start) for shard, index in zip(shards, _indexes_of(shards))
            for packed, _ in _chunks(index._handle.spans, batch, options)]


def grep(shards: list[Shard], expression: bytes, options: dict[str, Any]) -> list[Chunk]:
    return [chunk for index in _indexes_of(shards)
            for chunk in _chunks(index._handle.grep, expression, options)]
