"""Functions that build, join and update indexes."""

import contextlib
import itertools
import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Union

import numpy as np

from . import _core
from ._arguments import AnyPath, Text, is_text, items_of, parsed, paths_of, type_of
from ._index import Index, open
from ._options import checked, option_string, split_options, take_fields

Contents = Union[Text, "os.PathLike[str]", Mapping[Any, Any], Iterable[Any]]
Progress = Callable[[str, int, int], object]


def build(source: Contents, output: AnyPath | None = None, *, progress: Progress | None = None,
          **options: Any) -> Index:
    """Builds an index, and returns it as an open `Index`.

    `source` is one of these:

    - Bytes, a string or a uint8 array. This is the text itself; a string is never a path.
      With ``preset="genome"``, a string is one sequence, and becomes one document.
    - A ``pathlib.Path``, or an iterable of them. These are the files and folders to index.
    - Documents: a mapping from names to texts, or an iterable of texts or of (name, text) pairs.
      A text without a name gets its document number as its name.
    - Records: an iterable of dicts, which are read like JSON Lines. The keywords `text_field` and
      `name_field` choose their fields.

    If `output` is given, the index is written to that path. Otherwise it exists only in memory. A
    file that is neither empty nor an index is replaced only with ``force=True``.

    `progress` is called as ``progress(stage, done, total)``, with the name of the current stage,
    the work done and the stage's total work. If it raises an exception, the build is cancelled.

    The other keywords are the options of ``calzone build``, such as `index`, `preset`,
    `samplerate`, `shard_size`, `memory`, `threads`, `fasta`, `jsonl` and `exclude`.
    """
    options = checked(options)
    if is_text(source):
        if isinstance(source, str) and len(source) < 4096 and os.path.exists(source):
            warnings.warn(f"the string {source!r} is indexed as text; to index the file with "
                          "that name, pass a pathlib.Path", stacklevel=2)
        if isinstance(source, str) and options.get("preset") == "genome":
            return build([source], output, progress=progress, **options)
        text = source
        return _write(output, options, progress, lambda sink: sink.append(text))
    has_fields = "text_field" in options or "name_field" in options
    if isinstance(source, Mapping):
        is_record = has_fields and not all(isinstance(one, Mapping) for one in source.values())
        source = [source] if is_record else source.items()
    items = items_of([source] if isinstance(source, os.PathLike) else source,
                     "str, bytes, a path, a dict, or an iterable of paths or of documents")
    first = list(itertools.islice(items, 1))
    items = itertools.chain(first, items)
    if "files_from" in options or (first and isinstance(first[0], os.PathLike)):
        return _from_files(paths_of(items), output, options, progress)
    content = _name_and_content(first[0])[1] if first else None
    if has_fields or isinstance(content, Mapping):
        return _from_records(items, output, options, progress)
    if isinstance(content, str) and options.get("preset") != "genome":
        options.setdefault("text_kind", "utf8")
    return _write(output, {"names": "whole", **options}, progress,
                  lambda sink: _add_documents(sink, items))


def _name_and_content(document: Any) -> tuple[Any, Any]:
    if is_text(document) or isinstance(document, Mapping):
        return None, document
    if isinstance(document, (tuple, list, np.ndarray)) and len(document) == 2:
        return document[0], document[1]
    raise TypeError("a document is a str, bytes, a 1-D uint8 array, a dict or a (name, text) pair, "
                    f"not {type_of(document)}")


def _add_documents(sink: _core.Sink, documents: Iterable[Any]) -> None:
    for number, document in enumerate(documents):
        name, text = _name_and_content(document)
        sink.begin_document(b"%d" % number if name is None else name)
        sink.append(text)


def _from_records(records: Iterable[Any], output: AnyPath | None, options: dict[str, Any],
                  progress: Progress | None) -> Index:
    fields = take_fields(options)
    given = option_string(fields)

    def fill(sink: _core.Sink) -> None:
        sink.index_note("recipe", b" ".join([b"jsonl=1", given]).strip())
        for number, document in enumerate(records):
            name, record = _name_and_content(document)
            if not isinstance(record, Mapping):
                raise TypeError(f"expected a dict as record {number}, not {type_of(record)}")
            try:
                own_name, text, others = parsed(record, given)
            except ValueError as error:
                raise ValueError(f"record {number}: {error}") from None
            if name is None:
                name = own_name if "name_field" in fields else b"%d" % number
            sink.begin_document(name)
            sink.note("fields", others)
            sink.append(text)

    kind = None if options.get("preset") == "genome" else "utf8"
    with _file_for(output, {"names": "whole", "text_kind": kind, **options}) as (path, building):
        index = _write(path, building, progress, fill)
    return index if output is not None else Index(index._handle)


@contextlib.contextmanager
def _file_for(output: AnyPath | None,
              options: Mapping[str, Any]) -> Iterator[tuple[AnyPath, Mapping[str, Any]]]:
    """Yields the output and the options for a writer, since only a writer stores notes."""
    if output is not None:
        yield output, options
        return
    if options.get("shard_size"):
        raise ValueError("a sharded index requires an output folder")
    with tempfile.TemporaryDirectory(dir=options.get("tmpdir")) as folder:
        yield os.path.join(os.fsdecode(folder), "index"), {**options, "shard_size": 0}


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
    return open(output, memory=options.get("memory"))


def _from_files(paths: list[bytes], output: AnyPath | None, options: Mapping[str, Any],
                progress: Progress | None) -> Index:
    building, reading = split_options(options)
    with _file_for(output, building) as (path, writing):
        given = option_string({**reading, "output": path})
        index = _write(path, writing, progress, lambda sink: sink.read(paths, given))
    return index if output is not None else Index(index._handle)


def join(indexes: Iterable[AnyPath], output: AnyPath, **options: Any) -> None:
    """Joins the saved `indexes` into one sharded index in the folder `output`, without rebuilding.

    The keywords are the options of ``calzone_join``. ``link=True`` makes hard links instead of
    copies, and `shard_size` sets the size of the shards that later changes build.
    """
    _core.join(paths_of(indexes), os.fsencode(output), option_string(options))


def upgrade(path: AnyPath) -> int:
    """Rewrites the index at `path` in the current format, as ``calzone_upgrade`` does.

    Returns the number of files that were rewritten, which is 0 if the index was current.
    """
    return _core.upgrade(os.fsencode(path))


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
