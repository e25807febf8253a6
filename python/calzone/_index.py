"""An open index."""

import contextlib
import functools
import json
import operator
import os
import threading
from collections.abc import Iterator
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from . import _core, _results
from ._arguments import TEXT_TYPES, AnyPath, Patterns, Text, batch_of, option_string
from ._cursor import Cursor
from ._results import Document, Hit, Line, Span
from ._streams import Search, gathered, streamed

# Fewer hits than this are found at once, which saves starting a thread.
_FEW_HITS = 4096


def open(path: AnyPath, *, mmap: bool = False, **options: Any) -> "Index":
    """Opens an index file, or the folder of a sharded index.

    By default the index is read into memory and checked. With `mmap` it opens at once and
    processes share its memory, but its files must not be cut short while it is open.
    The other keywords are the options of ``calzone_open``, such as `threads`.
    """
    options = {"map": mmap, **options}
    whole = os.path.join(os.getcwd(), path) if not os.path.isabs(path) else os.fspath(path)
    return Index(_core.Handle(os.fsencode(path), option_string(options)), whole, options)


def _reopen(path: str, options: dict[str, Any]) -> "Index":
    return open(path, **options)


class Index:
    """A compressed full-text index. `build` and `open` make one.

    It behaves as the bytes of its text do under ``len``, ``in`` and slicing. In an index of
    documents, the text is the documents in order, each followed by one byte that belongs to none.

    Strings are encoded as UTF-8, and every position is in bytes. Any threads may use an index.
    Keywords called `options` are those of the C call that is named, such as ``threads=4``.
    """

    def __init__(self, handle: _core.Handle, path: str | None = None,
                 options: dict[str, Any] | None = None) -> None:
        if not isinstance(handle, _core.Handle):
            raise TypeError("use calzone.open or calzone.build to make an Index")
        self._handle, self._count = handle, handle.counter()
        self._path = path
        self._options = options or {}
        self._changing = threading.RLock()

    @property
    def path(self) -> str | None:
        """Where the index lies on disk, or None if it is only in memory."""
        return self._path

    @property
    def backend(self) -> str:
        """The backend's name."""
        return self._handle.backend()

    @property
    def options(self) -> str:
        """The options that shaped the index."""
        return self._handle.options()

    @property
    def nbytes(self) -> int:
        """The memory that the index needs."""
        return self._handle.size()

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return self._handle.is_closed()

    def close(self) -> None:
        """Frees the index, once the calls of other threads have ended."""
        with self._changing:
            self._handle.close()

    def save(self, path: AnyPath) -> None:
        """Writes the index to one file, which becomes its `path`."""
        with self._changing:
            self._handle.save(os.fsencode(path))
            self._path = os.path.abspath(path)

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if self.closed:
            return "<calzone.Index, closed>"
        return f"<calzone.Index of {len(self)} bytes, {self.backend}, path={self._path!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self.closed:
            raise ValueError("the index is closed")
        if self._path is None:
            raise TypeError("an index is pickled by its path, so save this one first")
        return _reopen, (self._path, self._options)

    def __len__(self) -> int:
        return self._handle.length()

    def __contains__(self, pattern: Text) -> bool:
        return (isinstance(pattern, TEXT_TYPES) and not pattern) or self._count(pattern) > 0

    @overload
    def __getitem__(self, key: SupportsIndex) -> int: ...

    @overload
    def __getitem__(self, key: slice) -> bytes: ...

    def __getitem__(self, key: SupportsIndex | slice) -> int | bytes:
        if not isinstance(key, slice):
            if not -len(self) <= operator.index(key) < len(self):
                raise IndexError("the position does not lie within the text")
            position = operator.index(key) % len(self)
            return self.extract(position, position + 1)[0]
        positions = range(len(self))[key]
        first, last = sorted((positions[0], positions[-1])) if positions else (0, -1)
        return self.extract(first, last + 1)[::positions.step]

    def extract(self, start: int, end: int) -> bytes:
        """Returns the text from `start` up to `end`. Unlike a slice, it does not clip them."""
        if not 0 <= start <= end <= len(self):
            raise IndexError(f"the range [{start}, {end}) does not lie within the text")
        return self._handle.extract(start, end)

    def count(self, pattern: Text, **options: Any) -> int:
        """Returns the number of occurrences, overlapping ones too. It takes `search`'s options."""
        if options:
            return int(self.count_batch((pattern,), **options)[0])
        return self._count(pattern)

    def count_batch(self, patterns: Patterns, **options: Any) -> NDArray[np.int64]:
        """Counts each pattern, several times as fast as `count` would.

        `patterns` is a list, a NumPy array of strings, or a uint8 array with a pattern a row.
        """
        counts = self._handle.count_many(batch_of(patterns), option_string(options))
        return np.frombuffer(counts, np.int64)

    def _locating(self, patterns: Patterns, options: dict[str, Any]) -> Search:
        return functools.partial(
            self._handle.locate_many, batch_of(patterns), option_string(options))

    def _hit_chunks(self, pattern: Text, options: dict[str, Any]) -> Iterator[_results.Chunk]:
        search = self._locating((pattern,), options)
        if not options and self.count(pattern) < _FEW_HITS:
            return iter(gathered(search))
        return streamed(self._handle, search)

    def locate(self, pattern: Text, **options: Any) -> Iterator[int]:
        """Yields the positions of the occurrences, ascending. It takes `search`'s options."""
        return _results.positions_in(self._hit_chunks(pattern, options))

    def search(self, pattern: Text, **options: Any) -> Iterator[Hit]:
        """Yields the matches with their documents, by ascending position.

        The options are those of ``calzone_locate_many``: `mismatches`, `edits`, `both_strands`,
        `iupac`, `regex`, `ignore_case`, `max`, `sample` and more.
        """
        return _results.hits_in(self._hit_chunks(pattern, options))

    def locate_batch(self, patterns: Patterns, **options: Any) -> NDArray[Any]:
        """Returns the matches of all patterns as an array of `HIT_DTYPE`, in their order."""
        return _results.hit_array(gathered(self._locating(patterns, options)))

    def grep(self, expression: Text, **options: Any) -> Iterator[Line]:
        """Yields the lines that match an extended regular expression.

        The options are those of ``calzone_grep``: `ignore_case`, `fixed`, `words`, `invert`,
        `before`, `after`, `max`, `path`, `include` and more.
        """
        given = option_string({"numbers": True, "matches": True, **options})
        search = functools.partial(self._handle.grep, expression, given)
        return _results.lines_in(streamed(self._handle, search))

    def spans(self, queries: Text | Patterns, min_length: int = 1,
              **options: Any) -> Iterator[Span]:
        """Yields the maximal stretches of a query, or of each of a batch, that occur in the text.

        The options are those of ``calzone_find_spans``: `places`, `words`, `ngram` and `reads`.
        """
        batch = batch_of((queries,) if isinstance(queries, TEXT_TYPES) else queries)
        given = option_string({"min_length": min_length, **options})
        search = functools.partial(self._handle.spans, batch, given)
        return _results.spans_in(streamed(self._handle, search))

    def overlap(self, queries: Patterns, min_length: int = 1, **options: Any) -> NDArray[np.int64]:
        """Returns the number of bytes of each query that its spans cover."""
        given = option_string({"min_length": min_length, **options})
        return np.frombuffer(self._handle.overlap(batch_of(queries), given), np.int64)

    def duplicates(self, min_length: int, **options: Any) -> Iterator[Hit]:
        """Yields the merged ranges that also occur elsewhere. It takes `keep_first`, `memory`."""
        given = option_string({"min_length": min_length, **options})
        search = functools.partial(self._handle.duplicates, given)
        return _results.hits_in(streamed(self._handle, search))

    def cursor(self) -> Cursor:
        """Returns a cursor at the empty string."""
        return Cursor(_core.Cursor(self._handle))

    def documents(self, **options: Any) -> Iterator[Document]:
        """Yields the documents in order. A single text has none.

        The options are those of ``calzone_select_documents``: `with_`, `any`, `without`, `path`
        and `include`, each a string or a list.
        """
        if not options and self._handle.documents() == 0:
            return iter(())
        return map(self.document, self._handle.select(option_string(options)))

    def _numbers(self, key: SupportsIndex | Text) -> list[int]:
        if not isinstance(key, TEXT_TYPES):
            if not 0 <= operator.index(key) < self._handle.documents():
                raise IndexError(f"there is no document {key}")
            return [operator.index(key)]
        try:
            return self._handle.find_documents(key)
        except ValueError as error:
            if self.closed:
                raise
            raise KeyError(str(error)) from None

    def document(self, key: SupportsIndex | Text) -> Document:
        """Returns the document with that number or that name."""
        number, *others = self._numbers(key)
        found = self._handle.document(number)
        if others or found is None:
            raise KeyError(f"{key!r} means several documents" if others
                           else f"document {number} has been removed")
        name, start, end, fields = found
        return Document(number, name, start, end, json.loads(fields) if fields else {})

    def document_at(self, position: int) -> Document:
        """Returns the document that holds a position."""
        if not 0 <= position < len(self):
            raise IndexError("the position does not lie within the text")
        return self.document(self._handle.document_at(position))

    def text(self, key: SupportsIndex | Text) -> bytes:
        """Returns the bytes of the document with that number or that name."""
        document = self.document(key)
        return self.extract(document.start, document.end)

    @contextlib.contextmanager
    def _change(self, options: dict[str, Any]) -> Iterator[_core.Sink | None]:
        """Gives a writer for a sharded index, and None for one that changes in memory."""
        with self._changing:
            if self.closed or self._path is None or not os.path.isdir(self._path):
                if options:
                    raise ValueError("only a change to a sharded index takes options")
                yield None
                self._path = None
                return
            path = os.fsencode(self._path)
            with contextlib.closing(_core.Sink(path, False, option_string(options), None)) as sink:
                yield sink
                sink.commit()
            # Queries and cursors that are under way keep the old index.
            handle = _core.Handle(path, option_string(self._options))
            self._handle, self._count = handle, handle.counter()

    def add(self, name: Text, text: Text, **options: Any) -> int:
        """Adds a document, and returns its number.

        A sharded index changes on disk, and refuses a name that it has unless `replace` is true.
        A dyn index changes in memory, until it is saved.
        """
        with self._change(options) as sink:
            if sink is None:
                return self._handle.add(name, text)
            number = sink.next_number()
            sink.begin_document(name)
            sink.append(text)
            return number

    def remove(self, key: SupportsIndex | Text) -> None:
        """Removes the document with that number, or those with that name. See `add`."""
        with self._change({}) as sink:
            for number in self._numbers(key):
                (sink or self._handle).remove(number)
