"""Building indexes."""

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

Source = Union[Text, "os.PathLike[str]", Mapping[Any, Text], Iterable[Any]]
Progress = Callable[[str, int, int], object]


def build(source: Source, output: AnyPath | None = None, *, progress: Progress | None = None,
          **options: Any) -> Index:
    """Builds an index, and returns it open.

    `source` is one of these:

    - bytes or a string, which is the text itself;
    - a ``pathlib.Path`` or an iterable of them, for files and folders;
    - documents: a mapping from names to texts, or an iterable of texts or of (name, text) pairs.
      A text with no name is named by its number.

    With `output`, the index is written there. `progress` is called with a stage's name, the work
    done and the total; an exception from it cancels the build.

    The keywords are the options of ``calzone build``, such as `index`, `preset`, `samplerate`,
    `shard_size`, `memory`, `threads`, `fasta`, `jsonl` and `exclude`.
    """
    if isinstance(source, TEXT_TYPES):
        if isinstance(source, str) and len(source) < 4096 and os.path.exists(source):
            warnings.warn(f"the string {source!r} itself is indexed; for the file of that name, "
                          "pass a pathlib.Path", stacklevel=2)
        text = source
        return _write(output, options, progress, lambda sink: sink.append(text))
    items: Iterator[Any] = iter([source] if isinstance(source, os.PathLike) else
                                source.items() if isinstance(source, Mapping) else source)
    first = list(itertools.islice(items, 1))
    items = itertools.chain(first, items)
    if options.get("files_from") or (first and isinstance(first[0], os.PathLike)):
        return _from_files([os.fsencode(path) for path in items], output, options, progress)
    return _write(output, options, progress, lambda sink: _add_documents(sink, items))


def _add_documents(sink: _core.Sink, documents: Iterable[Any]) -> None:
    for number, document in enumerate(documents):
        name, text = (str(number), document) if isinstance(document, TEXT_TYPES) else document
        sink.begin_document(name)
        sink.append(text)


def _write(output: AnyPath | None, options: Mapping[str, Any], progress: Progress | None,
           fill: Callable[[_core.Sink], None]) -> Index:
    if output is None and options.get("shard_size"):
        raise ValueError("a sharded index needs an output folder")
    if output is not None and not os.fspath(output):
        raise ValueError("the output path is empty")
    path = b"" if output is None else os.fsencode(output)
    with contextlib.closing(_core.Sink(path, True, option_string(options), progress)) as sink:
        fill(sink)
        if output is None:
            return Index(sink.finish())
        sink.commit()
    # An index that was built within a budget may not fit in memory.
    return open(output, mmap=options.get("memory") is not None)


def _from_files(paths: list[bytes], output: AnyPath | None, options: Mapping[str, Any],
                progress: Progress | None) -> Index:
    if output is None:
        if options.get("shard_size"):
            raise ValueError("a sharded index needs an output folder")
        # Only a writer keeps what records remember.
        with tempfile.TemporaryDirectory(dir=options.get("tmpdir")) as folder:
            path = os.path.join(folder, "index")
            return Index(_from_files(paths, path, {**options, "shard_size": 0}, progress)._handle)
    building, reading = split_options(options)
    given = option_string({**reading, "output": output})
    return _write(output, building, progress, lambda sink: sink.read(paths, given))


def join(indexes: Iterable[AnyPath], output: AnyPath, **options: Any) -> None:
    """Makes a sharded index from indexes on disk, without rebuilding. It takes `link`."""
    paths = [os.fsencode(path) for path in indexes]
    _core.join(paths, os.fsencode(output), option_string(options))


def update(path: AnyPath, **options: Any) -> dict[str, str]:
    """Brings a sharded index in line with the files that it was built from.

    It returns "new", "changed" or "deleted" for each file that differed.
    """
    changes = _core.update(os.fsencode(path), option_string(options))
    return {name: ("new", "changed", "deleted")[kind] for name, kind, _ in changes}
