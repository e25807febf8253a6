"""Functions that build, join and update indexes."""

import contextlib
import itertools
import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Union

from . import _core
from ._arguments import TEXT_TYPES, AnyPath, Text, option_string, split_options
from ._index import Index, open

Contents = Union[Text, "os.PathLike[str]", Mapping[Any, Text], Iterable[Any]]
Progress = Callable[[str, int, int], object]


def build(source: Contents, output: AnyPath | None = None, *, progress: Progress | None = None,
          **options: Any) -> Index:
    """Builds an index, and returns it as an open `Index`.

    `source` is one of these:

    - Bytes or a string. This is the text itself; a string is never treated as a path.
    - A ``pathlib.Path``, or an iterable of them. These are the files and folders to index.
    - Documents: a mapping from names to texts, or an iterable of texts or of (name, text) pairs.
      A text without a name gets its document number as its name.

    If `output` is given, the index is written to that path. Otherwise it exists only in memory. A
    file that is neither empty nor an index is replaced only with ``force=True``.

    `progress` is called as ``progress(stage, done, total)``, with the name of the current stage,
    the work done and the stage's total work. If it raises an exception, the build is cancelled.

    The other keywords are the options of ``calzone build``, such as `index`, `preset`,
    `samplerate`, `shard_size`, `memory`, `threads`, `fasta`, `jsonl` and `exclude`.
    """
    if isinstance(source, TEXT_TYPES):
        if isinstance(source, str) and len(source) < 4096 and os.path.exists(source):
            warnings.warn(f"the string {source!r} is indexed as text; to index the file with "
                          "that name, pass a pathlib.Path", stacklevel=2)
        text = source
        return _write(output, options, progress, lambda sink: sink.append(text))
    items: Iterator[Any] = iter([source] if isinstance(source, os.PathLike) else
                                source.items() if isinstance(source, Mapping) else source)
    first = list(itertools.islice(items, 1))
    items = itertools.chain(first, items)
    if options.get("files_from") or (first and isinstance(first[0], os.PathLike)):
        return _from_files([os.fsencode(path) for path in items], output, options, progress)
    return _write(output, {"names": "whole", **options}, progress,
                  lambda sink: _add_documents(sink, items))


def _add_documents(sink: _core.Sink, documents: Iterable[Any]) -> None:
    for number, document in enumerate(documents):
        name, text = (str(number), document) if isinstance(document, TEXT_TYPES) else document
        sink.begin_document(name)
        sink.append(text)


def _write(output: AnyPath | None, options: Mapping[str, Any], progress: Progress | None,
           fill: Callable[[_core.Sink], None]) -> Index:
    if output is None and options.get("shard_size"):
        raise ValueError("a sharded index requires an output folder")
    if output is not None and not os.fspath(output):
        raise ValueError("the output path is empty")
    path = b"" if output is None else os.fsencode(output)
    with contextlib.closing(_core.Sink(path, True, option_string(options), progress)) as sink:
        fill(sink)
        if output is None:
            return Index(sink.finish())
        sink.commit()
    # An index that was built with a memory budget may not fit in memory, so it is mapped.
    return open(output, mmap=options.get("memory") is not None)


def _from_files(paths: list[bytes], output: AnyPath | None, options: Mapping[str, Any],
                progress: Progress | None) -> Index:
    if output is None:
        if options.get("shard_size"):
            raise ValueError("a sharded index requires an output folder")
        # Only a writer stores the notes of records, so build a temporary file and load it.
        with tempfile.TemporaryDirectory(dir=options.get("tmpdir")) as folder:
            path = os.path.join(folder, "index")
            return Index(_from_files(paths, path, {**options, "shard_size": 0}, progress)._handle)
    building, reading = split_options(options)
    given = option_string({**reading, "output": output})
    return _write(output, building, progress, lambda sink: sink.read(paths, given))


def join(indexes: Iterable[AnyPath], output: AnyPath, **options: Any) -> None:
    """Joins the saved `indexes` into one sharded index in the folder `output`, without rebuilding.

    The keywords are the options of ``calzone_join``. ``link=True`` makes hard links instead of
    copies, and `shard_size` sets the size of the shards that later changes build.
    """
    paths = [os.fsencode(path) for path in indexes]
    _core.join(paths, os.fsencode(output), option_string(options))


def update(path: AnyPath, **options: Any) -> dict[str, str]:
    """Updates the index at `path` to match the files that it was built from.

    Returns a dict that maps the name of each file that differed to "new", "changed" or "deleted".
    The keywords are the options of ``calzone_update``: `root`, `force`, `keep_going`, `threads`,
    `memory` and `tmpdir`. Raises OSError if an input has lost all its files, unless `force` is set.
    """
    return _kinds_by_name(_core.update(os.fsencode(path), option_string(options)))


def status(path: AnyPath, **options: Any) -> dict[str, str]:
    """Returns what `update` would return, and changes nothing. It takes `root` and `keep_going`."""
    return _kinds_by_name(_core.find_changes(os.fsencode(path), option_string(options)))


def _kinds_by_name(changes: list[tuple[str, int, bool]]) -> dict[str, str]:
    return {name: ("new", "changed", "deleted")[kind] for name, kind, _ in changes}
