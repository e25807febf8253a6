"""Converts Python arguments to the forms that the C library takes."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from . import _core

Text = Union[str, bytes, bytearray, memoryview]
TEXT_TYPES = (str, bytes, bytearray, memoryview)
AnyPath = Union[str, "os.PathLike[str]"]
Patterns = Union[Iterable[Text], NDArray[Any]]

# The keywords that control how files are read. preset and memory are also passed to the writer.
READING = frozenset("""
    documents fasta jsonl text_field name_field unpack raw keep_going files_from null include
    exclude exclude_dir max_filesize skip_binary gitignore preset memory""".split())


def encoded(text: Text) -> bytes:
    return text.encode("utf-8", "surrogateescape") if isinstance(text, str) else bytes(text)


def option_string(options: Mapping[str, Any]) -> bytes:
    """Returns keyword arguments as an option string for the C library.

    A value of None is left out. A list or tuple repeats the option for each of its items. The
    value of the keyword `options` is copied without quoting.
    """
    words = []
    for name, given in options.items():
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if value is None:
                continue
            if isinstance(value, os.PathLike):
                value = os.fsencode(value)
            if not isinstance(value, TEXT_TYPES):
                value = str(int(value) if isinstance(value, (bool, np.bool_)) else value)
            quoted = encoded(value).replace(b"\\", b"\\\\").replace(b'"', b'\\"')
            words.append(encoded(value) if name == "options"
                         else b'%s="%s"' % (encoded(name.rstrip("_")), quoted))
    return b" ".join(words)


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Splits build keywords into the options of the writer and those of the file reader."""
    reading = {name: value for name, value in options.items() if name in READING}
    building = {name: value for name, value in options.items()
                if name not in READING or name in ("preset", "memory")}
    return building, reading


def batch_of(patterns: Patterns) -> _core.Batch:
    if isinstance(patterns, _core.Batch):
        return patterns
    if isinstance(patterns, TEXT_TYPES):
        raise TypeError("expected a list or an array of patterns, not one pattern")
    if not isinstance(patterns, np.ndarray):
        return _core.Batch(tuple(patterns))
    if patterns.ndim == 2 and patterns.dtype == np.uint8:
        return _core.Batch(patterns.tobytes(), patterns.shape[1], False)
    if patterns.ndim != 1:
        raise TypeError("an array of patterns must be a 1-D array of strings or a 2-D uint8 array")
    if patterns.dtype.kind == "S":
        return _core.Batch(patterns.tobytes(), patterns.itemsize, True)
    return _core.Batch(tuple(patterns.tolist()))
