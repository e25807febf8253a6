"""Turns a search that reports results to a callback into an iterator, using a separate thread."""

import itertools
import queue
import threading
from collections.abc import Callable, Iterator

from . import _core
from ._results import Chunk

Search = Callable[[Callable[[bytes, bytes], bool], _core.Stop], None]
_CHUNKS_AHEAD = 4


def gathered(search: Search) -> list[Chunk]:
    """Runs the whole search on the calling thread, and returns all its chunks."""
    chunks = []

    def take(numbers: bytes, strings: bytes) -> bool:
        chunks.append((numbers, strings))
        return True

    search(take, _core.Stop())
    return chunks


def streamed(handle: _core.Handle, search: Search) -> Iterator[Chunk]:
    """Runs the search on a new thread, and returns an iterator of its chunks.

    It waits for the first chunk, so that a bad argument raises its exception immediately.
    """
    chunks = _chunks(handle, search)
    return itertools.chain(list(itertools.islice(chunks, 1)), chunks)


def _chunks(handle: _core.Handle, search: Search) -> Iterator[Chunk]:
    ready: queue.SimpleQueue[Chunk | BaseException | None] = queue.SimpleQueue()
    room = threading.Semaphore(_CHUNKS_AHEAD)
    stop = _core.Stop()
    is_abandoned = False

    def take(numbers: bytes, strings: bytes) -> bool:
        # An iterator that is not being read must not block a close or a change forever.
        while not is_abandoned and not room.acquire(timeout=0.05):
            if handle.is_wanted():
                raise RuntimeError("the index was closed or changed during the iteration")
        ready.put((numbers, strings))
        return not is_abandoned

    def run() -> None:
        try:
            search(take, stop)
            ready.put(None)
        except BaseException as error:
            ready.put(error)

    thread = threading.Thread(target=run, name="calzone search", daemon=True)
    try:
        thread.start()
        while True:
            try:
                item = ready.get(timeout=0.1)
            except queue.Empty:
                if thread.is_alive() or not ready.empty():
                    continue
                raise RuntimeError("an iterator cannot be read after a fork") from None
            if item is None:
                return
            if isinstance(item, BaseException):
                raise item
            room.release()
            yield item
    finally:
        is_abandoned = True
        stop.set()
