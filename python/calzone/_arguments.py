"""Converts texts, records, batches and paths to the forms that the C library takes."""

import array
import datetime
import json
import mmap
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeGuard, Union

import numpy as np
from numpy.typing import NDArray

from . import _core

Text = Union[str, bytes, bytearray, memoryview, NDArray[np.uint8]]
Record = Mapping[str, Any]
AnyPath = Union[str, "os.PathLike[str]"]
Patterns = Union[Iterable[Text], NDArray[Any]]
Queries = Union[Text, Record, Iterable[Union[Text, Record]], NDArray[Any]]


def type_of(value: Any) -> str:
    """Describes the type of a value for a message."""
    if isinstance(value, np.ndarray):
        return f"a {value.ndim}-D array of {value.dtype}"
    return type(value).__name__


def is_text(value: Any) -> TypeGuard[Text]:
    if isinstance(value, (str, bytes, bytearray, mmap.mmap)):
        return True
    if isinstance(value, np.ndarray):
        return bool(value.dtype == np.uint8 and value.ndim == 1)
    return (isinstance(value, (memoryview, array.array)) and memoryview(value).ndim == 1
            and memoryview(value).format.lstrip("@=<>") in ("B", "c"))


def encoded(text: Text) -> bytes:
    if not is_text(text):
        raise TypeError(f"expected str, bytes or a 1-D uint8 array, not {type_of(text)}")
    return text.encode("utf-8", "surrogateescape") if isinstance(text, str) else bytes(text)


def items_of(value: Any, accepted: str) -> Iterator[Any]:
    """Returns an iterator over a collection. `accepted` says what the caller takes."""
    # Iterating over a table gives the names of its columns.
    if hasattr(value, "columns"):
        raise TypeError(f"expected {accepted}, not {type_of(value)}; pass one of its columns, or "
                        "its rows as dicts")
    try:
        return iter(value)
    except TypeError:
        raise TypeError(f"expected {accepted}, not {type_of(value)}") from None


def paths_of(paths: AnyPath | Iterable[AnyPath]) -> list[bytes]:
    if isinstance(paths, (str, bytes, os.PathLike)):
        return [os.fsencode(paths)]
    return [os.fsencode(path) for path in items_of(paths, "a path or an iterable of paths")]


def _as_json(value: Any) -> Any:
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat() if value == value else None  # pandas has NaT for no date
    if isinstance(value, np.datetime64):
        return None if np.isnat(value) else np.datetime_as_string(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "Mm" and value.ndim > 0:
        return list(value)
    if is_text(value):
        return encoded(value).decode()
    if isinstance(value, (np.ndarray, np.number, np.bool_)) and value.dtype.kind not in "Mm":
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError("a record may contain strings, numbers, dates, None, lists, arrays and dicts, "
                    f"not {type_of(value)}")


_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_as_json).encode


def parsed(record: Record, options: bytes, recipe: bytes = b"") -> tuple[bytes, bytes, bytes]:
    """Returns the name, the text and the other fields of a record."""
    return _core.read_record(_to_json(record).encode("utf-8", "backslashreplace"), recipe, options)


def batch_of(patterns: Patterns) -> _core.Batch:
    if isinstance(patterns, _core.Batch):
        return patterns
    if is_text(patterns):
        raise TypeError("expected a list or an array of patterns, not one pattern")
    if not isinstance(patterns, np.ndarray):
        if not isinstance(patterns, (list, tuple)):
            patterns = items_of(patterns, "an iterable of str or bytes")
        return _core.Batch(tuple(patterns))
    if patterns.ndim == 2 and patterns.dtype == np.uint8:
        return _core.Batch(patterns.tobytes(), patterns.shape[1], False)
    if patterns.ndim != 1:
        raise TypeError("an array of patterns must be a 1-D array of strings or a 2-D uint8 array")
    if patterns.dtype.kind == "S":
        return _core.Batch(patterns.tobytes(), patterns.itemsize, True)
    return _core.Batch(tuple(patterns.tolist()))


def batch_of_queries(queries: Queries, fields: bytes) -> _core.Batch:
    """Like `batch_of`, but it also takes one query alone, and records with these `fields`."""
    if isinstance(queries, _core.Batch):
        return queries
    if is_text(queries) or isinstance(queries, Mapping):
        items: Iterable[Any] = [queries]
    elif isinstance(queries, np.ndarray) and queries.dtype != object:
        return batch_of(queries)
    else:
        items = items_of(queries, "str, bytes, a dict, or an iterable of them")
    return batch_of([parsed(one, fields)[1]
                     if not isinstance(one, (str, bytes)) and isinstance(one, Mapping) else one
                     for one in items])
