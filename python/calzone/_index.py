"""The Index class, and the function that opens a saved index."""

import contextlib
import functools
import operator
import os
import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, SupportsIndex, cast, overload

import numpy as np
from numpy.typing import NDArray

from . import _core, _results
from ._arguments import (AnyPath, Patterns, Queries, Record, Text, batch_of, batch_of_queries,
                         is_text, parsed, paths_of)
from ._cursor import Cursor
from ._options import checked, option_string, split_options, take_fields
from ._results import Document, Hit, Line, Source, Span
from ._streams import Search, gathered, streamed

# A search with fewer hits than this runs on the calling thread, which avoids starting a thread.
_FEW_HITS = 4096
_Described = tuple[str, int, int, bytes, str] | None


def open(path: AnyPath, *, mmap: bool = False, **options: Any) -> "Index":
    """Opens an index file or the folder of a sharded index, and returns the `Index`.

    By default, the index is loaded into memory if it fits, and is otherwise read on demand. With
    ``load_if_busy=True``, it is read on demand at first, and is loaded once that pays. With
    ``mmap=True``, its files are mapped, so processes share the memory. A mapped file must not be
    truncated or overwritten while it is open. Every byte is checked before it is used.

    The other keywords are the options of ``calzone_open``, such as `threads` and `memory`.
    """
    options = checked({"map": mmap, **options})
    whole = os.path.join(os.getcwd(), path) if not os.path.isabs(path) else os.fspath(path)
    return Index(_core.Handle(os.fsencode(path), option_string(options)), whole, options)


def _reopen(path: str, options: dict[str, Any]) -> "Index":
    return open(path, **options)


class Index:
    """A compressed full-text index. Create one with `build` or `open`.

    ``len``, ``in`` and slicing work as they would on the text as a bytes object. If the index has
    documents, the text is their concatenation. Each document is followed by one separator byte,
    which belongs to no document.

    A str argument is encoded as UTF-8, and every position is in bytes. Threads may share an index.
    A method's `options` are keyword arguments, such as ``threads=4``. They are passed to the C
    function that the method's docstring names.
    """

    def __init__(self, handle: _core.Handle, path: str | None = None,
                 options: dict[str, Any] | None = None) -> None:
        if not isinstance(handle, _core.Handle):
            raise TypeError("use calzone.open or calzone.build to create an Index")
        self._handle, self._count = handle, handle.counter()
        self._path = path
        self._options = options or {}
        self._changing = threading.RLock()

    @property
    def path(self) -> str | None:
        """The path of the index on disk, or None if the index exists only in memory."""
        return self._path

    @property
    def backend(self) -> str:
        """The name of the index's backend."""
        return self._handle.backend()

    @property
    def options(self) -> str:
        """The build options that determine the structure of the index, including defaults."""
        return self._handle.options()

    @property
    def recipe(self) -> str:
        """The options by which the index reads new inputs, or "" if it records none."""
        return self._handle.note("recipe")

    @property
    def text_kind(self) -> str:
        """What the text is: "bytes", "utf8", "nucleotides" or "proteins"."""
        return self._handle.note("text") or "bytes"

    @property
    def nbytes(self) -> int:
        """The memory that the index requires, in bytes."""
        return self._handle.size()

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return self._handle.is_closed()

    def close(self) -> None:
        """Waits for the running calls of other threads to finish, and then frees the index."""
        with self._changing:
            self._handle.close()

    def save(self, path: AnyPath) -> None:
        """Writes the index to the file `path`, and sets `Index.path`. Fails if it is sharded."""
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
            raise TypeError("cannot pickle an index that has no path; save it first")
        return _reopen, (self._path, self._options)

    def __len__(self) -> int:
        return self._handle.length()

    def __contains__(self, pattern: Text) -> bool:
        return (is_text(pattern) and len(pattern) == 0) or self._count(pattern) > 0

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
        """Returns the text from `start` up to, but not including, `end`.

        Unlike a slice, it raises IndexError if the range does not lie within the text.
        """
        if not 0 <= start <= end <= len(self):
            raise IndexError(f"the range [{start}, {end}) does not lie within the text")
        return self._handle.extract(start, end)

    def count(self, pattern: Text, **options: Any) -> int:
        """Returns the number of occurrences of `pattern`, including overlapping ones.

        The options are those of `search`.
        """
        if options:
            return int(self.count_batch((pattern,), **options)[0])
        return self._count(pattern)

    def count_batch(self, patterns: Patterns, **options: Any) -> NDArray[np.int64]:
        """Returns an array with the number of occurrences of each pattern.

        This is several times faster than calling `count` for each pattern. `patterns` is a list, a
        NumPy array of strings, or a 2-D uint8 array with one pattern per row. The options are those
        of `search`.
        """
        counts = self._handle.count_many(batch_of(patterns), option_string(options))
        return np.frombuffer(counts, np.int64)

    def _locating(self, patterns: Patterns, options: dict[str, Any],
                  has_labels: bool = False) -> Search:
        return functools.partial(
            self._handle.locate_many, batch_of(patterns), option_string(options), has_labels)

    def _hit_chunks(self, pattern: Text, options: dict[str, Any],
                    has_labels: bool = False) -> Iterator[_results.Chunk]:
        search = self._locating((pattern,), options, has_labels)
        if not options and self.count(pattern) < _FEW_HITS:
            return iter(gathered(search))
        return streamed(self._handle, search)

    def locate(self, pattern: Text, **options: Any) -> Iterator[int]:
        """Yields the text position of each occurrence of `pattern`, in ascending order.

        The options are those of `search`.
        """
        return _results.positions_in(self._hit_chunks(pattern, options))

    def search(self, pattern: Text, **options: Any) -> Iterator[Hit]:
        """Yields a `Hit` for each match of `pattern`, in ascending order of position.

        The options are those of ``calzone_locate_many``, such as `mismatches`, `edits`,
        `both_strands`, `iupac`, `regex`, `ignore_case`, `max` and `sample`.
        """
        return _results.hits_in(self._hit_chunks(pattern, options, has_labels=True))

    def locate_batch(self, patterns: Patterns, **options: Any) -> NDArray[Any]:
        """Returns the matches of all patterns as an array of `HIT_DTYPE`.

        The array is sorted by pattern, and then by position. `patterns` is as in `count_batch`, and
        the options are those of `search`.
        """
        return _results.hit_array(gathered(self._locating(patterns, options)))

    def grep(self, expression: Text, **options: Any) -> Iterator[Line]:
        """Yields a `Line` for each line that matches a POSIX extended regular expression.

        The options are those of ``calzone_grep``, such as `ignore_case`, `fixed`, `words`,
        `invert`, `before`, `after`, `max`, `path` and `include`.
        """
        given = option_string({"numbers": True, "matches": True, **options})
        search = functools.partial(self._handle.grep, expression, given)
        return _results.lines_in(streamed(self._handle, search))

    def spans(self, queries: Queries, min_length: int = 1, **options: Any) -> Iterator[Span]:
        """Yields a `Span` for each maximal substring of a query that occurs in the text.

        `queries` is one query or a batch of queries. A query is a text, or a dict whose
        `text_field` has the text. Spans shorter than `min_length` bytes are left out, unless they
        are a whole query. The options are those of ``calzone_find_spans``: `places`, `words`,
        `ngram` and `reads`. A span lists up to `places` of its occurrences, and none by default.
        """
        batch = batch_of_queries(queries, option_string(take_fields(options)))
        given = option_string({"min_length": min_length, **options})
        search = functools.partial(self._handle.spans, batch, given)
        return _results.spans_in(streamed(self._handle, search))

    def overlap(self, queries: Queries, min_length: int = 1, **options: Any) -> NDArray[np.int64]:
        """Returns an array with the number of bytes of each query that its spans cover.

        The arguments are those of `spans`.
        """
        batch = batch_of_queries(queries, option_string(take_fields(options)))
        given = option_string({"min_length": min_length, **options})
        return np.frombuffer(self._handle.overlap(batch, given), np.int64)

    def duplicates(self, min_length: int, **options: Any) -> Iterator[Hit]:
        """Yields a `Hit` for each duplicated range of the text, in text order.

        A byte is duplicated if it lies in a string of `min_length` bytes that occurs more than
        once. Overlapping and adjacent ranges are merged. The options are those of
        ``calzone_find_duplicates``: `keep_first` and `memory`.
        """
        given = option_string({"min_length": min_length, **options})
        search = functools.partial(self._handle.duplicates, given)
        return _results.hits_in(streamed(self._handle, search))

    def cursor(self) -> Cursor:
        """Returns a new `Cursor` for the empty string."""
        return Cursor(_core.Cursor(self._handle))

    def documents(self, **options: Any) -> Iterator[Document]:
        """Yields each `Document` in order. An index of a single text has no documents.

        The options select documents. They are those of ``calzone_select_documents``, such as
        `with_`, `any`, `without`, `source`, `path` and `include`. Each takes one value or several.
        """
        if not options and self._handle.documents() == 0:
            return iter(())
        return map(self.document, self._handle.select(option_string(options)))

    def sources(self) -> list[Source]:
        """Returns each `Source` that has documents, in the order of their first documents."""
        return [Source(path, place, ("unknown", "paths", "ids", "headers")[names], form, documents)
                for path, place, names, form, documents in self._handle.sources()]

    def _numbers(self, within: _core.Handle | _core.Sink, key: SupportsIndex | Text | None,
                 source: AnyPath | None, options: str) -> list[int]:
        if key is not None and not is_text(key):
            if source is not None:
                raise ValueError("a source cannot be given with a document's number")
            number = operator.index(cast(SupportsIndex, key))
            if not 0 <= number < self._handle.documents():
                raise IndexError(f"there is no document {number}")
            return [number]
        try:
            return within.find_documents(key, option_string({"options": options, "source": source}))
        except ValueError as error:
            if self.closed:
                raise
            raise KeyError(str(error)) from None

    def document(self, key: SupportsIndex | Text, *, source: AnyPath | None = None) -> Document:
        """Returns the `Document` whose number or name is `key`.

        A path may have any spelling, and a FASTA header may be given by its first word. `source`
        is the path of the file to look in, for a name that several sources have.

        Raises IndexError if the number is out of range. Raises KeyError if the document was
        removed, or if the name does not match exactly one document.
        """
        if key is None:
            raise TypeError("expected a number or a name, not None")
        number, = self._numbers(self._handle, key, source, "names=any one")
        found = self._handle.document(number)
        if found is None:
            raise KeyError(f"document {number} has been removed")
        name, start, end, fields, path = found
        return _results.labelled(
            Document, (number, name, start, end, _results.fields_in(fields)),
            {"source": path or None})

    def document_at(self, position: int) -> Document:
        """Returns the `Document` that contains the text position `position`."""
        if not 0 <= position < len(self):
            raise IndexError("the position does not lie within the text")
        return self.document(self._handle.document_at(position))

    def text(self, key: SupportsIndex | Text, *, source: AnyPath | None = None) -> bytes:
        """Returns the bytes of a document. The arguments are those of `document`."""
        document = self.document(key, source=source)
        return self.extract(document.start, document.end)

    @contextlib.contextmanager
    def _change_on_disk(self, options: dict[str, Any]) -> Iterator[_core.Sink]:
        with self._changing:
            if self.closed or self._path is None:
                raise ValueError("the index is closed" if self.closed else
                                 "this change needs an index on disk; save it first")
            path = os.fsencode(self._path)
            with contextlib.closing(_core.Sink(path, False, option_string(options), None)) as sink:
                yield sink
                sink.commit()
            # Running queries and existing cursors keep using the old handle.
            handle = _core.Handle(path, option_string(self._options))
            self._handle, self._count = handle, handle.counter()

    @contextlib.contextmanager
    def _change(self, options: dict[str, Any]) -> Iterator[_core.Sink | None]:
        """Yields a writer for a sharded index, or None for an index that changes in memory."""
        with self._changing:
            if not self.closed and self._path is not None and os.path.isdir(self._path):
                with self._change_on_disk(options) as sink:
                    yield sink
                return
            if options:
                raise ValueError("options are accepted only when changing a sharded index")
            yield None
            self._path = None

    def add(self, name: Text | Record, text: Text | Record | None = None, **options: Any) -> int:
        """Adds a document with the given name and text, and returns its number.

        A dict may take the place of the text, or of both. It is read as a record, by the index's
        recipe or by `text_field` and `name_field`.

        A sharded index changes on disk immediately. It raises ValueError if it already has the
        name, unless ``replace=True``. The options are those of ``calzone_writer_open``.

        A dyn index changes only in memory, until `save` is called. It accepts no such options.
        """
        name, text, fields = self._parts_of(name, text, take_fields(options))
        with self._change(options) as sink:
            if sink is None:
                return self._handle.add(name, text, fields)
            number = sink.next_number()
            sink.begin_document(name)
            if fields:
                sink.note("fields", fields)
            sink.append(text)
            return number

    def _parts_of(self, name: Any, text: Any, given: dict[str, Any]) -> tuple[Text, Text, bytes]:
        """Returns the name, the text and the other fields of a document to add."""
        record = name if text is None else text
        if not isinstance(record, Mapping):
            if text is None or given:
                raise TypeError("add takes a name and a text, or a dict")
            return name, text, b""
        own_name, own_text, fields = parsed(record, option_string(given), os.fsencode(self.recipe))
        if text is None:
            name = own_name or b"%d" % self._handle.documents()
        return name, own_text, fields

    def add_files(self, inputs: AnyPath | Iterable[AnyPath], **options: Any) -> None:
        """Adds files and folders to a sharded or dyn index on disk, as ``calzone add`` does.

        They are read by the index's recipe. It raises ValueError if the index already has one of
        the files. With ``replace=True``, such a file replaces all the documents that it gave
        before. The other keywords are those of `calzone.build`, and override the recipe.
        """
        writing, reading = split_options(options)
        writing.pop("preset", None)
        with self._change_on_disk(writing) as sink:
            sink.read(paths_of(inputs), option_string({**reading, "output": self._path}))

    def remove(self, key: SupportsIndex | Text | None = None, *,
               source: AnyPath | None = None) -> None:
        """Removes the document whose number is `key`, or those whose name is `key`.

        A name matches as in `document`. It raises KeyError if the name is in several sources and
        `source` does not choose one. With `source` alone, it removes that whole source.

        As with `add`, a sharded index changes on disk, and a dyn index changes in memory.
        """
        if key is None and not (source := checked({"source": source}).get("source")):
            raise TypeError("remove needs a number, a name or a source")
        with self._change({}) as sink:
            changing = sink or self._handle
            numbers = self._numbers(changing, key, source, "names=any to_remove literal")
            if sink is not None and key is not None and not is_text(key):
                _require_same(self._handle.document(numbers[0]), sink.document(numbers[0]))
            for number in numbers:
                changing.remove(number)

    def compact(self, **options: Any) -> None:
        """Merges the shards on disk, and deletes the text of removed documents.

        The keywords are `shard_size`, `threads`, `memory` and `tmpdir`.
        """
        with self._change_on_disk({**options, "compact": True}):
            pass


def _require_same(held: _Described, stored: _Described) -> None:
    """Checks that a number means the same document in an open index and in its folder."""
    def traits(one: _Described) -> object:
        return one and (one[0], one[2] - one[1], one[3:])

    if stored is not None and traits(held) != traits(stored):
        raise KeyError("the index was rebuilt after it was opened, so the number means another "
                       "document now; open the index again")
