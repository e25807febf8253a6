"""The result types of queries, and functions that decode them from the extension's chunks."""

import decimal
import itertools
import json
import struct
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

_SPAN_NUMBERS = 6
Chunk = tuple[bytes, bytes]


class Source(NamedTuple):
    """A file or a stream that documents were read from."""

    path: str  # the keyword `source` selects it by this path
    place: str  # the absolute path of a file, or "" if there is none
    names: str  # what the names of its documents are: "paths", "ids" or "headers"
    format: str  # the options by which it was read
    documents: int  # the number of its documents


class _Document(NamedTuple):
    number: int
    name: str
    start: int
    end: int
    fields: dict[str, Any]  # the fields of a JSON Lines record, other than its text


class Document(_Document):
    """A document. Its bytes are ``index[start:end]``.

    The attribute `source` is the path of its `Source`, or None. It is not an item of the tuple.
    """

    source: str | None = None


class _Hit(NamedTuple):
    pattern: int  # the index of the pattern in its batch
    document: int  # the document's number; 0 in a single text
    offset: int
    end: int
    position: int
    distance: int  # the number of mismatches or edits
    reverse_strand: int  # 1 for a match of the reverse complement, else 0


class Hit(_Hit):
    """A match of a pattern.

    `offset` and `end` are the start and the exclusive end of the match in its document. `position`
    is the start of the match in the whole text. The attributes `name` and `source` are those of the
    `Document`. They are not items of the tuple.
    """

    name: str = ""
    source: str | None = None


class _Line(NamedTuple):
    document: int  # the document's number
    name: str  # the document's name
    number: int  # the line number, from 1
    offset: int  # the start of the line in its document
    text: bytes
    matches: tuple[tuple[int, int], ...]
    is_context: bool  # true for a line that is reported only because of `before` or `after`


class Line(_Line):
    """A line that `Index.grep` found.

    `text` is the line without its newline. Each item of `matches` is a pair (start, end), where
    ``text[start:end]`` is a match. The attribute `source` is that of the `Document`. It is not an
    item of the tuple.
    """

    source: str | None = None


class Span(NamedTuple):
    """A substring ``query[start:end]`` that occurs `occurrences` times in the text."""

    query: int  # the index of the query in its batch
    start: int
    end: int
    occurrences: int
    places: tuple[Hit, ...]  # with places=N: up to N of the occurrences


HIT_DTYPE = np.dtype([(name, np.int64) for name in Hit._fields])
_HIT = struct.Struct(f"{len(Hit._fields)}Q")
_LABEL = struct.Struct("3Q")
_Labelled = TypeVar("_Labelled", Document, Hit, Line)


def labelled(kind: type[_Labelled], items: Iterable[Any], labels: dict[str, Any]) -> _Labelled:
    """Returns a result with these items. It shares `labels`, which are its other attributes."""
    result = tuple.__new__(kind, items)
    result.__dict__ = labels
    return result


def fields_in(note: bytes) -> dict[str, Any]:
    """Returns the other fields of a record."""
    try:
        fields: dict[str, Any] = json.loads(note) if note else {}
    except ValueError:
        # Python limits the digits that int() reads.
        fields = json.loads(note, parse_int=lambda digits: int(decimal.Decimal(digits)))
    return fields


def _decoded(name: bytes) -> str:
    return name.decode("utf-8", "surrogateescape")


def _labels_in(strings: bytes) -> dict[int, dict[str, Any]]:
    labels: dict[int, dict[str, Any]] = {0: {}}  # a single text has none
    end = 0
    while end < len(strings):
        document, name_size, source_size = _LABEL.unpack_from(strings, end)
        middle = end + _LABEL.size + name_size
        end = middle + source_size
        labels[document] = {"name": _decoded(strings[middle - name_size:middle]),
                            "source": _decoded(strings[middle:end]) or None}
    return labels


def hits_in(chunks: Iterable[Chunk]) -> Iterator[Hit]:
    for numbers, strings in chunks:
        labels = _labels_in(strings)
        for items in _HIT.iter_unpack(numbers):
            yield labelled(Hit, items, labels[items[1]])


def hit_array(chunks: Iterable[Chunk]) -> NDArray[Any]:
    return np.frombuffer(bytearray().join(numbers for numbers, _ in chunks), HIT_DTYPE)


def positions_in(chunks: Iterable[Chunk]) -> Iterator[int]:
    for chunk in chunks:
        yield from hit_array([chunk])["position"].tolist()


def lines_in(chunks: Iterable[Chunk]) -> Iterator[Line]:
    for packed, strings in chunks:
        numbers = iter(memoryview(packed).cast("Q"))
        used = 0
        for document, name_size, source_size, number, offset, size, is_context, count in zip(
                *[numbers] * 8):
            name = _decoded(strings[used:used + name_size])
            used += name_size + source_size + size
            source = _decoded(strings[used - size - source_size:used - size])
            matches = tuple(itertools.islice(zip(numbers, numbers), count))
            yield labelled(Line, (document, name, number, offset, strings[used - size:used],
                                  matches, bool(is_context)), {"source": source or None})


def spans_in(chunks: Iterable[Chunk]) -> Iterator[Span]:
    for packed, strings in chunks:
        numbers = iter(memoryview(packed).cast("Q"))
        labels = _labels_in(strings)
        hits = (labelled(Hit, items, labels[items[1]])
                for items in zip(*[numbers] * len(Hit._fields)))
        for query, start, end, occurrences, places, _ in zip(*[numbers] * _SPAN_NUMBERS):
            yield Span(query, start, end, occurrences, tuple(itertools.islice(hits, places)))


def covered_in(chunks: Iterable[Chunk], queries: int) -> NDArray[np.int64]:
    """Returns the bytes of each query that are covered by spans, which must have no places."""
    spans = np.frombuffer(b"".join(packed for packed, _ in chunks), np.int64)
    covered = np.zeros(queries, np.int64)
    np.add.at(covered, spans[::_SPAN_NUMBERS], spans[_SPAN_NUMBERS - 1::_SPAN_NUMBERS])
    return covered
