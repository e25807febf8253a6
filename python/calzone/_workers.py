"""The functions that run on a Dask worker. They query the shards that the worker keeps open."""

import os
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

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
    mmap: bool


Packed = tuple[bytes, bytes]
_open_shards: dict[Shard, Index] = {}
_opening = threading.Lock()


def _index_of(shard: Shard) -> Index:
    with _opening:
        if shard not in _open_shards:
            index = open(shard.folder, mmap=shard.mmap, shard=shard.number)
            (path, _, _, removed), = index._handle.shards()
            if (os.path.basename(path), removed) != (shard.file_name, shard.removed):
                raise OSError(f"{shard.folder!r} has changed since it was opened; open it again")
            _open_shards[shard] = index
        return _open_shards[shard]


class Call:
    """A task. Dask does not search its arguments for nested tasks."""

    def __init__(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.task = task
        self.arguments = arguments


def run(call: Call) -> tuple[Any, list[str]]:
    """Returns the result of a task, and the warnings that it gave."""
    return _core.with_warnings(lambda: call.task(*call.arguments))


def load(shards: list[Shard]) -> None:
    for shard in shards:
        _index_of(shard)


def close(owner: str) -> None:
    with _opening:
        for shard in [shard for shard in _open_shards if shard.owner == owner]:
            del _open_shards[shard]


def count(shards: list[Shard], patterns: Packed, options: dict[str, Any]) -> NDArray[np.int64]:
    batch: Any = _core.Batch(*patterns)
    total = np.zeros(len(batch), np.int64)
    for shard in shards:
        total += _index_of(shard).count_batch(batch, **options)
    return total


def locate(shards: list[Shard], patterns: Packed, options: dict[str, Any]) -> list[NDArray[Any]]:
    batch: Any = _core.Batch(*patterns)
    found = [_index_of(shard).locate_batch(batch, **options) for shard in shards]
    for shard, hits in zip(shards, found):
        hits["position"] += shard.start
    return found


def _chunks(search: Callable[..., None], query: Any, options: dict[str, Any]) -> list[Chunk]:
    return gathered(lambda take, stop: search(query, option_string(options), take, stop))


def spans(shards: list[Shard], queries: Packed, options: dict[str, Any]) -> list[tuple[bytes, int]]:
    batch = _core.Batch(*queries)
    return [(packed, shard.start) for shard in shards
            for packed, _ in _chunks(_index_of(shard)._handle.spans, batch, options)]


def grep(shards: list[Shard], expression: bytes, options: dict[str, Any]) -> list[Chunk]:
    return [chunk for shard in shards
            for chunk in _chunks(_index_of(shard)._handle.grep, expression, options)]
