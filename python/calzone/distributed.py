"""Building and searching a sharded index on the workers of a Dask cluster.

The inputs and the index's folder must be on storage that the client and all workers see, under
the same paths. Where `client` is None, a cluster is started on this machine.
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
    raise ImportError("calzone.distributed needs Dask; install calzone[distributed]") from error

__all__ = ["DistributedIndex", "build", "open"]

_PARTS = ".calzone-parts"
_SECONDS_WITHOUT_WORKERS = 60
# These choose among a pattern's matches in all shards, or split a line.
_WHOLE_INDEX_OPTIONS = ("best", "unique", "skip", "sample", "matches_at_once", "options")


def _client_in(stack: contextlib.ExitStack, client: Any) -> Any:
    if client is not None:
        return client
    cluster = stack.enter_context(distributed.LocalCluster(dashboard_address=None))
    return stack.enter_context(distributed.Client(cluster, set_as_default=False))


def _workers_of(client: Any) -> dict[str, int]:
    """The threads of each worker. It waits for one."""
    deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
    while not (workers := client.nthreads()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"the cluster has had no worker for {_SECONDS_WITHOUT_WORKERS} s")
        time.sleep(0.1)
    return dict(workers)


def _result(client: Any, future: Any) -> Any:
    """Dask runs a task again if its worker dies, but would wait for ever for a worker."""
    while not future.done():
        try:
            future.exception(timeout=2)
        except distributed.TimeoutError:
            _workers_of(client)
    return future.result()


def _submit(client: Any, task: Callable[..., Any], *arguments: Any, worker: str = "") -> Any:
    with warnings.catch_warnings():
        # Data that is scattered beforehand, as Dask advises, would be lost with its worker.
        warnings.filterwarnings("ignore", "Large object of size|Sending large graph")
        return client.submit(_run, _Sealed(task, arguments), pure=False,
                             workers=[worker] if worker else None, allow_other_workers=bool(worker))


class _Sealed:
    """A call that Dask does not search for further tasks."""

    def __init__(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.task = task
        self.arguments = arguments


def _run(call: _Sealed) -> Any:
    return call.task(*call.arguments)


def build(client: Any, inputs: AnyPath | Iterable[AnyPath], folder: AnyPath, *,
          shard_size: int | str = "256M", progress: Progress | None = None, **options: Any) -> None:
    """Builds a sharded index of files and folders, with the same answers as a local build.

    Each task builds files of up to `shard_size` bytes on disk, or one larger file, on one thread
    unless `threads` says otherwise. The manifest is written last. A build that is run again skips
    the tasks that were finished. The other keywords are those of `calzone.build`.
    """
    paths = [inputs] if isinstance(inputs, (str, os.PathLike)) else list(inputs)
    folder = os.path.abspath(folder)
    size = _parts.size_in_bytes(shard_size)
    building, reading = split_options({"threads": 1, **options, "shard_size": size})
    reading.update(root=os.getcwd(), output=folder)
    files = [_parts.File(*file) for file in
             _core.list_inputs([os.fsencode(path) for path in paths], option_string(reading))]
    if not files or any(file.name == "-" for file in files):
        raise ValueError("the inputs must hold files, and workers cannot read standard input")
    if len(paths) != 1 or os.path.isdir(paths[0]) or reading.get("files_from"):
        reading["documents"] = True
    reading.update(files_from=None, null=None)
    parts = [_parts.Part(group, building, reading) for group in _parts.groups_of(files, size)]

    # This checks the options and the folder before any work is sent out.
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
    """Opens each shard of an index on one worker. `mmap` is as for `calzone.open`."""
    return DistributedIndex(client, folder, mmap)


class DistributedIndex:
    """A sharded index whose queries run on a cluster. They answer as those of `calzone.Index` do.

    The shards of a worker that dies go to the others. A shard that cannot be opened is an error.
    `local` is the same index mapped on this machine, for its documents and its text.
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
        """Closes the shards, and any cluster that `open` started."""
        self._stack.close()

    def __enter__(self) -> "DistributedIndex":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self.local)

    def _shares(self) -> dict[str, tuple[list[_workers.Shard], int]]:
        """The shards and the threads of each worker that has shards."""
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
        """Gives each worker's answer for its shards."""
        _refuse_whole_index_options(options)
        packed = batch.packed()
        futures = [_submit(self._client, task, shards, packed, {"threads": threads, **options},
                           worker=worker) for worker, (shards, threads) in self._shares().items()]
        return [_result(self._client, future) for future in futures]

    def count(self, pattern: Text, **options: Any) -> int:
        """As `calzone.Index.count`."""
        return int(self.count_batch((pattern,), **options)[0])

    def count_batch(self, patterns: Patterns, **options: Any) -> NDArray[np.int64]:
        """As `calzone.Index.count_batch`."""
        batch = batch_of(patterns)
        total = np.zeros(len(batch), np.int64)
        for counts in self._ask(_workers.count, batch, options):
            total += counts
        return total if options.get("max") is None else total.clip(max=options["max"])

    def locate_batch(self, patterns: Patterns, **options: Any) -> NDArray[Any]:
        """As `calzone.Index.locate_batch`."""
        answers = self._ask(_workers.locate, batch_of(patterns), options)
        hits = np.concatenate([_results.hit_array([]), *itertools.chain(*answers)])
        hits = hits[np.lexsort((hits["position"], hits["pattern"]))]
        ranks = np.arange(len(hits)) - np.searchsorted(hits["pattern"], hits["pattern"])
        kept: NDArray[Any] = hits if options.get("max") is None else hits[ranks < options["max"]]
        return kept

    def spans(self, queries: Text | Patterns, min_length: int = 1,
              **options: Any) -> Iterator[Span]:
        """As `calzone.Index.spans`."""
        batch = batch_of((queries,) if isinstance(queries, TEXT_TYPES) else queries)
        answers = self._ask(_workers.spans, batch, {"min_length": min_length, **options})
        return _maximal(itertools.chain(*answers), options.get("places") or 0)

    def overlap(self, queries: Patterns, min_length: int = 1, **options: Any) -> NDArray[np.int64]:
        """As `calzone.Index.overlap`."""
        batch: Any = batch_of(queries)
        covered = np.zeros(len(batch), np.int64)
        reached = np.zeros(len(batch), np.int64)
        for span in self.spans(batch, min_length, **options):
            covered[span.query] += span.end - max(span.start, reached[span.query])
            reached[span.query] = span.end
        return covered

    def grep(self, expression: Text, **options: Any) -> Iterator[Line]:
        """As `calzone.Index.grep`. It holds the lines of about one shard for each worker."""
        _refuse_whole_index_options(options)
        if options.get("path") is not None:
            # A path is an error only if no shard has it.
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
            raise NotImplementedError(f"the option {name} does not work across a cluster")


def _maximal(spans: Iterable[Span], places: int) -> Iterator[Span]:
    """A span of the whole index is a span of every shard in which it occurs."""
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
