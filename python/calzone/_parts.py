"""Divides the inputs of a build into parts that different machines can build."""

import contextlib
import hashlib
import itertools
import os
import re
import shutil
from collections.abc import Iterator
from typing import Any, NamedTuple

from . import _core
from ._options import option_string

# These options do not affect the contents of the index.
_RESOURCES = ("threads", "memory", "tmpdir")


class File(NamedTuple):
    name: str
    size: int
    is_named: bool


class Part(NamedTuple):
    """A group of files, and the options for building them into a separate sharded index."""

    files: list[File]
    building: dict[str, Any]
    reading: dict[str, Any]

    def key(self) -> str:
        """Returns a hash that changes when one of the part's files or options changes."""
        shape = sorted(option_string({name: value}) for options in (self.building, self.reading)
                       for name, value in options.items() if name not in _RESOURCES)
        states = [os.stat(os.path.join(self.reading["root"], file.name)) for file in self.files]
        times = [(state.st_mtime_ns, state.st_ctime_ns) for state in states]
        return hashlib.sha256(ascii((shape, self.files, times)).encode()).hexdigest()[:32]


def groups_of(files: list[File], size: int) -> Iterator[list[File]]:
    """Yields groups of consecutive files. Each has at most `size` bytes on disk, or is one file."""
    start = taken = 0
    for end, file in enumerate(files):
        # The extra byte is the separator after each document.
        if end > start and taken + file.size + 1 > size:
            yield files[start:end]
            start, taken = end, 0
        taken += file.size + 1
    yield files[start:]


def is_built(path: str) -> bool:
    """Returns whether the part at `path` is complete and undamaged."""
    try:
        _core.verify(os.fsencode(path))
    except (OSError, ValueError):
        return False
    return True


def build_part(part: Part, path: str) -> None:
    sink = _core.Sink(os.fsencode(path), True, option_string(part.building), None)
    with contextlib.closing(sink):
        for is_named, files in itertools.groupby(part.files, lambda file: file.is_named):
            options = {**part.reading, "part": "named" if is_named else "found"}
            sink.read([os.fsencode(file.name) for file in files], option_string(options))
        sink.commit()


def record_inputs(folder: str, paths: list[bytes], reading: dict[str, Any]) -> None:
    """Records the inputs of the whole build in the joined index, so that it can be updated."""
    with contextlib.closing(_core.Sink(os.fsencode(folder), False, b"", None)) as sink:
        sink.read(paths, option_string({**reading, "part": "inputs"}))
        sink.commit()


def delete_others(store: str, places: list[str]) -> None:
    """Deletes the parts that earlier builds have left in `store`."""
    for name in set(os.listdir(store)) - {os.path.basename(place) for place in places}:
        if re.fullmatch("[0-9a-f]{32}", name):
            shutil.rmtree(os.path.join(store, name))


def is_empty(path: str) -> bool:
    with contextlib.closing(_core.Handle(os.fsencode(path), b"load_if_busy")) as handle:
        return handle.length() == 0
