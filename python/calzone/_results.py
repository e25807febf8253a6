"""The result types of queries, and functions that decode them from the extension's chunks."""

import itertools
import struct
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Chunk = tuple[bytes, bytes]


class Document(NamedTuple):
    """A document. Its bytes are ``index[start:end]``."""

    number: int
    name: str
    start: int
    end: int
    fields: dict[str, Any]  # the fields of a JSON Lines record, other than its text


class Hit(NamedTuple):
    """A match of a pattern.

    `offset` and `end` are the start and the exclusive end of the match in its document. `position`
    is the start of the match in the whole text.
    """

    pattern: int  # the index of the pattern in its batch
    document: int  # the document's number; 0 in a single text
    offset: int
    end: int
    position: int
    distance: int  # the number of mismatches or edits
    reverse_strand: int  # 1 for a match of the reverse complement, else 0


class Line(NamedTuple):
    """A line that `Index.grep` found.

    `text` is the line without its newline. Each item of `matches` is a pair (start, end), where
    ``text[start:end]`` is a match.
    """

    document: int  # the document's number
    name: str  # the document's name
    number: int  # the line number, from 1
    offset: int  # the start of the line in its document
    text: bytes
    matches: tuple[tuple[int, int], ...]
    is_context: bool  # true for a line that is reported only because of `before` or `after`


class Span(NamedTuple):
    """A substring ``query[start:end]`` that occurs `occurrences` times in the text."""

    query: int  # the index of the query in its batch
    start: int
    end: int
    occurrences: int
    places: tuple[Hit, ...]  # with places=N: up to N of the occurrences


HIT_DTYPE = np.dtype([(name, np.int64) for name in Hit._fields])
_HIT = struct.Struct(f"{len(Hit._fields)}Q")


def hits_in(chunks: Iterable[Chunk]) -> Iterator[Hit]:
    for numbers, _ in chunks:
        yield from map(Hit._make, _HIT.iter_unpack(numbers))


def hit_array(chunks: Iterable[Chunk]) -> NDArray[Any]:
    return np.frombuffer(bytearray().join(numbers for numbers, _ in chunks), HIT_DTYPE)


def positions_in(chunks: Iterable[Chunk]) -> Iterator[int]:
    for chunk in chunks:
        yield from hit_array([chunk])["position"].tolist()


def lines_in(chunks: Iterable[Chunk]) -> Iterator[Line]:
    for packed, strings in chunks:
        numbers = iter(memoryview(packed).cast("Q"))
        used = 0
        for document, name_size, number, offset, size, is_context, count in zip(*[numbers] * 7):
            name = strings[used:used + name_size].decode("utf-8", "surrogateescape")
            used += name_size + size
            matches = tuple(itertools.islice(zip(numbers, numbers), count))
            yield Line(document, name, number, offset, strings[used - size:used], matches,
                       bool(is_context))


def spans_in(chunks: Iterable[Chunk]) -> Iterator[Span]:
    for packed, _ in chunks:
        numbers = iter(memoryview(packed).cast("Q"))
        hits = map(Hit._make, zip(*[numbers] * len(Hit._fields)))
        for query, start, end, occurrences, places in zip(*[numbers] * 5):
            yield Span(query, start, end, occurrences, tuple(itertools.islice(hits, places)))
