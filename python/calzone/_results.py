"""The records that queries give, and how they are read from the extension module's chunks."""

import itertools
import struct
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Chunk = tuple[bytes, bytes]


class Document(NamedTuple):
    """A document, whose bytes are ``index[start:end]``."""

    number: int
    name: str
    start: int
    end: int
    fields: dict[str, Any]  # of a JSON Lines record, without its text


class Hit(NamedTuple):
    """A match. `offset` and `end` are in its document, and `position` is in the whole text."""

    pattern: int  # its place in a batch
    document: int
    offset: int
    end: int
    position: int
    distance: int
    reverse_strand: int


class Line(NamedTuple):
    """A line from `grep`, without its newline. `matches` are ranges of `text`."""

    document: int
    name: str
    number: int  # from 1
    offset: int  # in its document
    text: bytes
    matches: tuple[tuple[int, int], ...]
    is_context: bool


class Span(NamedTuple):
    """The bytes from `start` to `end` of a query, which occur `occurrences` times."""

    query: int
    start: int
    end: int
    occurrences: int
    places: tuple[Hit, ...]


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
