"""Builds and searches a sharded index on the workers of a Dask cluster.

The input files and the index folder must be on shared storage, at the same paths on the client and
on every worker. `client` is a ``distributed.Client``. If it is None, a local cluster is started.
"""

import collections
import contextlib
import itertools
import os
import shutil
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _index, _parts, _results, _workers
from ._arguments import (TEXT_TYPES, AnyPath, Patterns, Text, batch_of, encoded, option_string,
                         split_options)
from ._building import Progress, join
from ._results import Line, Span

try:
    import distributed
except ImportError as error:
    raise ImportError("calzone.distributed requires Dask; install calzone[distributed]") from error

__all__ = ["DistributedIndex", "build", "open"]

_PARTS = ".calzone-parts"
_SECONDS_WITHOUT_WORKERS = 60
# These options are not supported. The first four select among a pattern's matches in all shards.
# matches_at_once splits a line into several results, and the raw string `options` is not parsed.
_WHOLE_INDEX_OPTIONS = ("best", "unique", "skip", "sample", "matches_at_once", "options")


def _client_in(stack: contextlib.ExitStack, client: Any) -> Any:
    if client is not None:
        return client
    cluster = stack.enter_context(distributed.LocalCluster(dashboard_address=None))
    return stack.enter_context(distributed.Client(cluster, set_as_default=False))


def _workers_of(client: Any) -> dict[str, int]:
    """Returns the number of threads of each worker. Waits until there is at least one worker."""
    deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
    while not (workers := client.nthreads()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"the cluster has had no worker for {_SECONDS_WITHOUT_WORKERS} s")
        time.sleep(0.1)
    return dict(workers)


def _result(client: Any, future: Any) -> Any:
    """Waits for a task, and returns its result.

    Dask reruns a task whose worker dies, but would wait forever if no worker is left. This function
    raises TimeoutError in that case.
    """
    while not future.done():
        try:
            future.exception(timeout=2)
        except distributed.TimeoutError:
            _workers_of(client)
    return future.result()


def _submit(client: Any, task: Callable[..., Any], *arguments: Any, worker: str = "") -> Any:
    with warnings.catch_warnings():
        # Dask advises scattering large arguments first, but scattered data is lost if its worker
        # dies. So the arguments are sent with the task, and the warning is silenced.
        warnings.filterwarnings("ignore", "Large object of size|Sending large graph")
        return client.submit(_run, _Sealed(task, arguments), pure=False,
                             workers=[worker] if worker else None, allow_other_workers=bool(worker))


class _Sealed:
    """Wraps a call, so that Dask does not search its arguments for nested tasks."""

    def __init__(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.task = task
        self.arguments = arguments


def _run(call: _Sealed) -> Any:
    return call.task(*call.arguments)


def build(client: Any, inputs: AnyPath | Iterable[AnyPath], folder: AnyPath, *,
          shard_size: int | str = "256M", progress: Progress | None = None, **options: Any) -> None:
    """Builds a sharded index of the files and folders `inputs`, and writes it to `folder`.

    The index returns the same answers as one that is built locally. Each task indexes files with a
    total of up to `shard_size` bytes on disk, or one larger file. A task uses one thread, unless
    `threads` is given. The manifest is written last. If the build is run again, it skips the tasks
    that had finished.

    `progress` is called as ``progress("building", done, total)``, where both numbers count tasks.
    The other keywords are those of `calzone.build`.
    """
    paths = [inputs] if isinstance(inputs, (str, os.PathLike)) else list(inputs)
    folder = os.path.abspath(folder)
    size = _parts.size_in_bytes(shard_size)
    building, reading = split_options({"threads": 1, **options, "shard_size": size})
    reading.update(root=os.getcwd(), output=folder)
    files = [_parts.File(*file) for file in
             _core.list_inputs([os.fsencode(path) for path in paths], option_string(reading))]
    if not files or any(file.name == "-" for file in files):
        raise ValueError("the inputs must contain files, and must not include standard input")
    if len(paths) != 1 or os.path.isdir(paths[0]) or reading.get("files_from"):
        reading["documents"] = True
    reading.update(files_from=None, null=None)
    parts = [_parts.Part(group, building, reading) for group in _parts.groups_of(files, size)]

    # Opening a writer checks the options and the folder before any task is submitted.
    _core.Sink(os.fsencode(folder), True, option_string(building), None).close()
    store = os.path.join(folder, _PARTS)
    os.makedirs(store, exist_ok=True)
    places = [os.path.join(store, part.key()) for part in parts]
    unbuilt = {place: part for place, part in zip(places, parts) if not _parts.is_built(place)}
    with contextlib.ExitStack() as stack:
        client = _client_in(stack, client) if unbuilt else client
        futures = [_submit(client, _parts.build_part, part, place)
                   for place, part in unbuilt.items()]
        for future in futures:
            stack.callback(future.release)
        for done, future in enumerate(futures, len(parts) - len(futures) + 1):
            _result(client, future)
            if progress is not None:
                progress("building", done, len(parts))
    filled = [place for place in places if not _parts.is_empty(place)]
    join(filled or places[:1], folder, shard_size=size, link=True)
    for name in set(os.listdir(store)) - {os.path.basename(place) for place in places}:
        shutil.rmtree(os.path.join(store, name))


def open(client: Any, folder: AnyPath, *, mmap: bool = False) -> "DistributedIndex":
    """Opens the index in `folder` on the cluster, with each shard on one worker.

    If `mmap` is true, the workers map their shards instead of loading them, as in `calzone.open`.
    """
    return DistributedIndex(client, folder, mmap)


class DistributedIndex:
    """A sharded index whose queries run on a cluster. It returns the same answers as a local index.

    If a worker dies, its shards move to the other workers. A shard that cannot be opened raises an
    exception. The attribute `local` is the same index as a `calzone.Index`, mapped on this machine.
    Use it to access documents and text.
    """

    def __init__(self, client: Any, folder: AnyPath, mmap: bool = False) -> None:
        self._name = uuid.uuid4().hex
        self._owners: dict[_workers.Shard, str] = {}
        with contextlib.ExitStack() as stack:
            self.local = stack.enter_context(_index.open(folder, mmap=True))
            self._client = _client_in(stack, client)
            stack.callback(self._close_shards)
            self._shards = [
                _workers.Shard(self._name, os.path.abspath(folder), number, os.path.basename(path),
                               start, removed, mmap)
                for number, (path, start, _, removed) in enumerate(self.local._handle.shards())]
            for future in [_submit(self._client, _workers.load, shards, worker=worker)
                           for worker, (shards, _) in self._shares().items()]:
                _result(self._client, future)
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
        threads = _workers_of(self._client)
        shares: dict[str, list[_workers.Shard]] = {worker: [] for worker in sorted(threads)}
        for shard in sorted(self._shards, key=lambda shard: self._owners.get(shard) not in shares):
            if self._owners.get(shard) not in shares:
                self._owners[shard] = min(shares, key=lambda one: len(shares[one]) / threads[one])
            shares[self._owners[shard]].append(shard)
        return {worker: (shards, threads[worker]) for worker, shards in shares.items() if shards}

    def _ask(self, task: Callable[..., Any], batch: _core.Batch,
             options: dict[str, Any]) -> list[Any]:
        """Runs `task` on each worker's shards, and returns the list of the workers' results."""
        _refuse_whole_index_options(options)
        packed = batch.packed()
        futures = [_submit(self._client, task, shards, packed, {"threads": threads, **options},
                           worker=worker) for worker, (shards, threads) in self._shares().items()]
        return [_result(self._client, future) for future in futures]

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

    def spans(self, queries: Text | Patterns, min_length: int = 1,
              **options: Any) -> Iterator[Span]:
        """Yields the maximal substrings of the queries that occur. See `calzone.Index.spans`."""
        batch = batch_of((queries,) if isinstance(queries, TEXT_TYPES) else queries)
        answers = self._ask(_workers.spans, batch, {"min_length": min_length, **options})
        return _maximal(itertools.chain(*answers), options.get("places") or 0)

    def overlap(self, queries: Patterns, min_length: int = 1, **options: Any) -> NDArray[np.int64]:
        """Returns the number of covered bytes of each query. See `calzone.Index.overlap`."""
        batch: Any = batch_of(queries)
        covered = np.zeros(len(batch), np.int64)
        reached = np.zeros(len(batch), np.int64)
        for span in self.spans(batch, min_length, **options):
            covered[span.query] += span.end - max(span.start, reached[span.query])
            reached[span.query] = span.end
        return covered

    def grep(self, expression: Text, **options: Any) -> Iterator[Line]:
        """Yields the lines that match a regular expression. See `calzone.Index.grep`.

        The matching lines of about one shard per worker are in memory at a time.
        """
        _refuse_whole_index_options(options)
        if options.get("path") is not None:
            # A path is an error only if no shard contains it, so check it on the whole index.
            self.local._handle.select(option_string({"path": options["path"]}))
            options = {**options, "keep_going": True}
        options = {"numbers": True, "matches": True, **options}
        return _results.lines_in(self._grep_chunks(encoded(expression), options))

    def _grep_chunks(self, expression: bytes, options: dict[str, Any]) -> Iterator[_results.Chunk]:
        running: collections.deque[Any] = collections.deque()
        for shard in self._shards:
            shares = self._shares()
            worker = self._owners[shard]
            running.append(_submit(self._client, _workers.grep, [shard], expression,
                                   {"threads": shares[worker][1], **options}, worker=worker))
            while len(running) >= len(shares):
                yield from _result(self._client, running.popleft())
        while running:
            yield from _result(self._client, running.popleft())


def _refuse_whole_index_options(options: dict[str, Any]) -> None:
    for name in _WHOLE_INDEX_OPTIONS:
        if options.get(name):
            raise NotImplementedError(f"the option {name} is not supported on a cluster")


def _maximal(spans: Iterable[Span], places: int) -> Iterator[Span]:
    """Merges the spans of all shards into the spans of the whole index.

    A span of the whole index is also a span of every shard in which it occurs. So it is enough to
    combine equal spans, and to drop each span that lies inside a longer one.
    """
    def extent(span: Span) -> tuple[int, int, int]:
        return span.query, span.start, -span.end

    reached = (-1, 0)
    for _, group in itertools.groupby(sorted(spans, key=extent), extent):
        same = list(group)
        if (same[0].query, same[0].end) <= reached:
            continue
        reached = (same[0].query, same[0].end)
        hits = sorted((hit for span in same for hit in span.places), key=lambda hit: hit.position)
        yield same[0]._replace(occurrences=sum(span.occurrences for span in same),
                               places=tuple(hits[:places]))
