"""Builds and searches a sharded index on the workers of a Dask cluster.

The input files and the index folder must be on shared storage, at the same paths on the client and
on every worker. `client` is a ``distributed.Client``. If it is None, a local cluster is started.
"""

import bisect
import collections
import contextlib
import functools
import itertools
import os
import uuid
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _index, _parts, _results, _tasks, _workers
from ._arguments import (AnyPath, Patterns, Queries, Text, batch_of, batch_of_queries, encoded,
                         paths_of)
from ._building import Progress, join
from ._options import checked, option_string, split_options, take_fields
from ._results import Line, Span
from ._streams import gathered

__all__ = ["DistributedIndex", "build", "open"]

_PARTS = ".calzone-parts"
# These options are not supported. The first four select among a pattern's matches in all shards.
# matches_at_once splits a line into several results, and the raw string `options` is not parsed.
_WHOLE_INDEX_OPTIONS = ("best", "unique", "skip", "sample", "matches_at_once", "options")


def build(client: Any, inputs: AnyPath | Iterable[AnyPath], folder: AnyPath, *,
          shard_size: int | str = "256M", progress: Progress | None = None, **options: Any) -> None:
    """Builds a sharded index of the files and folders `inputs`, and writes it to `folder`.

    The index returns the same answers as one that is built locally. Each task indexes files with a
    total of up to `shard_size` bytes on disk, or one larger file. A task uses one thread, unless
    `threads` is given. The manifest is written last. If the build is run again, it skips the tasks
    that had finished, unless their shards are damaged.

    `progress` is called as ``progress("building", done, total)``, where both numbers count tasks.
    The other keywords are those of `calzone.build`.
    """
    paths = paths_of(inputs)
    options = checked({**options, "shard_size": shard_size})
    # The workers may have other working folders.
    folder = os.path.realpath(folder)
    if options.get("tmpdir") is not None:
        options["tmpdir"] = os.path.realpath(options["tmpdir"])
    building, reading = split_options({"threads": 1, **options})
    reading.update(root=os.getcwd(), output=folder)
    files = [_parts.File(*file) for file in _core.list_inputs(paths, option_string(reading))]
    if not files or any(file.name == "-" or file.name.startswith(("/dev/stdin", "/dev/fd/"))
                        for file in files):
        raise ValueError("the inputs must contain files, and must not include standard input")
    if len(paths) != 1 or os.path.isdir(paths[0]) or reading.get("files_from"):
        reading["documents"] = True
    # Opening a writer checks the options and the folder before any task is submitted.
    with contextlib.closing(
            _core.Sink(os.fsencode(folder), True, option_string(building), None)) as sink:
        building["shard_size"] = size = sink.shard_size()
    if size == 0:
        raise ValueError("a build on a cluster needs a shard_size")
    parts = [_parts.Part(group, building, {**reading, "files_from": None, "null": None})
             for group in _parts.groups_of(files, size)]

    store = os.path.join(folder, _PARTS)
    # The parts have copies of the text, so they are no more readable than the index.
    manifest = os.path.join(folder, "calzone.manifest")
    is_private = os.path.exists(manifest) and os.stat(manifest).st_mode & 0o044 != 0o044
    os.makedirs(store, exist_ok=True)
    if is_private:
        os.chmod(store, 0o700)
    places = [os.path.join(store, part.key()) for part in parts]
    unbuilt = {place: part for place, part in zip(places, parts) if not _parts.is_built(place)}
    with contextlib.ExitStack() as stack:
        client = _tasks.client_in(stack, client) if unbuilt else client
        futures = [_tasks.submit(client, _parts.build_part, part, place)
                   for place, part in unbuilt.items()]
        for future in futures:
            stack.callback(future.release)
        results = _tasks.Results(client)
        for done, future in enumerate(futures, len(parts) - len(futures) + 1):
            results.of(future)
            if progress is not None:
                progress("building", done, len(parts))
    filled = [place for place in places if not _parts.is_empty(place)]
    join(filled or places[:1], folder, shard_size=size, link=True)
    _parts.record_inputs(folder, paths, reading)
    _parts.delete_others(store, places)


def open(client: Any, folder: AnyPath, *, mmap: bool = False) -> "DistributedIndex":
    """Opens the index in `folder` on the cluster, with each shard on one worker.

    A worker loads as many of its shards as its memory limit allows, and reads the others on demand.
    If `mmap` is true, the workers map their shards instead, as in `calzone.open`.
    """
    return DistributedIndex(client, folder, mmap)


class DistributedIndex:
    """A sharded index whose queries run on a cluster. It returns the same answers as a local index.

    If a worker dies, its shards move to the other workers. A shard that cannot be opened raises an
    exception. The attribute `local` is the same index as a `calzone.Index` on this machine, which
    is read on demand. Use it to access documents and text.
    """

    def __init__(self, client: Any, folder: AnyPath, mmap: bool = False) -> None:
        self._name = uuid.uuid4().hex
        self._owners: dict[_workers.Shard, str] = {}
        with contextlib.ExitStack() as stack:
            self.local = stack.enter_context(_index.open(folder, load_if_busy=True))
            self._client = _tasks.client_in(stack, client)
            stack.callback(self._close_shards)
            self._shards = [
                _workers.Shard(self._name, os.path.realpath(folder), number, os.path.basename(path),
                               start, removed, size, mmap)
                for number, (path, start, _, removed, size)
                in enumerate(self.local._handle.shards())]
            results = _tasks.Results(self._client)
            for future in [_tasks.submit(self._client, _workers.load, shards, worker=worker)
                           for worker, (shards, _) in self._shares().items()]:
                results.of(future)
            self._stack = stack.pop_all()

    def _close_shards(self) -> None:
        if self._client.status == "running":
            self._client.run(_workers.close, self._name, on_error="return")

    def close(self) -> None:
        """Closes the shards on the workers. Also stops the cluster, if `open` started it."""
        self._stack.close()

    def __enter__(self) -> "DistributedIndex":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self.local)

    def _shares(self) -> dict[str, tuple[list[_workers.Shard], int]]:
        """Maps each worker that has shards to its shards and its number of threads."""
        if self.local.closed:
            raise ValueError("the index is closed")
        threads = _tasks.workers_of(self._client)
        shares: dict[str, list[_workers.Shard]] = {worker: [] for worker in sorted(threads)}
        for shard in sorted(self._shards, key=lambda shard: self._owners.get(shard) not in shares):
            if self._owners.get(shard) not in shares:
                self._owners[shard] = min(shares, key=lambda one: len(shares[one]) / threads[one])
            shares[self._owners[shard]].append(shard)
        return {worker: (shards, threads[worker]) for worker, shards in shares.items() if shards}

    def _ask(self, task: Callable[..., Any], batch: _core.Batch,
             options: dict[str, Any]) -> list[Any]:
        """Runs `task` on each worker's shards, and returns the list of the workers' results."""
        options = _for_workers(options)
        packed = batch.packed()
        futures = [_tasks.submit(self._client, task, shards, packed,
                                 {"threads": threads, **options}, worker=worker)
                   for worker, (shards, threads) in self._shares().items()]
        return list(map(_tasks.Results(self._client).of, futures))

    def count(self, pattern: Text, **options: Any) -> int:
        """Returns the number of occurrences of `pattern`. See `calzone.Index.count`."""
        return int(self.count_batch((pattern,), **options)[0])

    def count_batch(self, patterns: Patterns, **options: Any) -> NDArray[np.int64]:
        """Returns an array with the count of each pattern. See `calzone.Index.count_batch`."""
        batch = batch_of(patterns)
        total = np.zeros(len(batch), np.int64)
        for counts in self._ask(_workers.count, batch, options):
            total += counts
        return total if options.get("max") is None else total.clip(max=options["max"])

    def locate_batch(self, patterns: Patterns, **options: Any) -> NDArray[Any]:
        """Returns an array of the matches of all patterns. See `calzone.Index.locate_batch`."""
        answers = self._ask(_workers.locate, batch_of(patterns), options)
        hits = np.concatenate([_results.hit_array([]), *itertools.chain(*answers)])
        hits = hits[np.lexsort((hits["position"], hits["pattern"]))]
        ranks = np.arange(len(hits)) - np.searchsorted(hits["pattern"], hits["pattern"])
        kept: NDArray[Any] = hits if options.get("max") is None else hits[ranks < options["max"]]
        return kept

    def spans(self, queries: Queries, min_length: int = 1, **options: Any) -> Iterator[Span]:
        """Yields the maximal substrings of the queries that occur. See `calzone.Index.spans`."""
        batch = batch_of_queries(queries, option_string(take_fields(options)))
        return _results.spans_in(self._span_chunks(batch, {"min_length": min_length, **options}))

    def overlap(self, queries: Queries, min_length: int = 1, **options: Any) -> NDArray[np.int64]:
        """Returns the number of covered bytes of each query. See `calzone.Index.overlap`."""
        batch = batch_of_queries(queries, option_string(take_fields(options)))
        chunks = self._span_chunks(batch, {"min_length": min_length, **options, "places": 0})
        return _results.covered_in(chunks, len(batch))

    def _span_chunks(self, batch: _core.Batch, options: dict[str, Any]) -> list[_results.Chunk]:
        found = list(itertools.chain(*self._ask(_workers.spans, batch, options)))
        given = option_string({"places": options.get("places")})
        return gathered(functools.partial(self.local._handle.merge_spans, found, given))

    def grep(self, expression: Text, **options: Any) -> Iterator[Line]:
        """Yields the lines that match a regular expression. See `calzone.Index.grep`.

        The matching lines of about one shard per worker are in memory at a time.
        """
        options = _for_workers(options)
        # Paths are resolved here, since a worker has another working folder and only one shard.
        choice = {name: options.pop(name) for name in ("path", "source", "keep_going")
                  if options.get(name) is not None}
        options = {"numbers": True, "matches": True, **options}
        tasks = [(shard, options) for shard in self._shards]
        if choice.get("path") or choice.get("source"):
            starts = [shard.start for shard in self._shards]
            chosen = collections.defaultdict(list)
            for document in self.local.documents(**choice):
                chosen[bisect.bisect(starts, document.start) - 1].append(document.number)
            tasks = [(self._shards[number], {**options, "documents": numbers})
                     for number, numbers in chosen.items()]
        return _results.lines_in(self._grep_chunks(encoded(expression), tasks))

    def _grep_chunks(self, expression: bytes, tasks: list[tuple[_workers.Shard, dict[str, Any]]]
                     ) -> Iterator[_results.Chunk]:
        # Each shard may name another file that has changed, and one such warning is enough.
        results = _tasks.Results(self._client, lambda message: message.rpartition(" since ")[2])
        running: collections.deque[Any] = collections.deque()
        for shard, options in tasks:
            shares = self._shares()
            worker = self._owners[shard]
            running.append(_tasks.submit(self._client, _workers.grep, [shard], expression,
                                         {"threads": shares[worker][1], **options}, worker=worker))
            while len(running) >= len(shares):
                yield from results.of(running.popleft())
        while running:
            yield from results.of(running.popleft())


def _for_workers(options: dict[str, Any]) -> dict[str, Any]:
    options = checked(options)
    for name in _WHOLE_INDEX_OPTIONS:
        if options.get(name):
            raise NotImplementedError(f"the option {name} is not supported on a cluster")
    return options
