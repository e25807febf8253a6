"""The options of the C library with their types, and their conversion to an option string."""

import difflib
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ._arguments import encoded, is_text, type_of


class Kind(NamedTuple):
    accepted: str
    # Returns the value as the library takes it, or None if it has another type.
    convert: Callable[[Any], bytes | None]
    is_list: bool = False


def _number(value: Any) -> bytes | None:
    is_whole = isinstance(value, (int, np.integer)) and not isinstance(value, bool)
    return b"%d" % value if is_whole else None


def _flag(value: Any) -> bytes | None:
    is_flag = isinstance(value, (int, np.integer, np.bool_)) and value in (0, 1)
    return b"%d" % bool(value) if is_flag else None


def _text(value: Any) -> bytes | None:
    return encoded(value) if is_text(value) else None


def _path(value: Any) -> bytes | None:
    return os.fsencode(value) if isinstance(value, (str, bytes, os.PathLike)) else None


def _fraction(value: Any) -> bytes | None:
    if isinstance(value, (float, np.floating)):
        return np.format_float_positional(value, trim="-").encode()
    return _number(value) or _text(value)


_FLAG = Kind("True or False", _flag)
_NUMBER = Kind("an int", _number)
_SIZE = Kind("an int or a str such as '500M'", lambda value: _number(value) or _text(value))
_FRACTION = Kind("a float or an int", _fraction)
_TEXT = Kind("a str", _text)
_PATH = Kind("a str or a path", _path)
_TEXTS = Kind("a str or bytes, or an iterable of them", _text, True)
_PATHS = Kind("a str or a path, or an iterable of them", _path, True)

OPTIONS = {name: kind for kind, names in [
    (_FLAG, """SA_psi SA_treap all best bidirectional binary both_strands by_file bytes compact
        copy_text direct fasta fixed force free_text gitignore ignore_case invert iupac jsonl
        keep_first keep_going lcp link load_if_busy loci map matches null null_data numbers optimal
        raw reads regex replace skip_binary smart_case unique unpack verbose whole_lines withload
        words"""),
    (_NUMBER, """after arity before blockrows cutoff dictionary edits effort factor gamma
        matches_at_once max max_phrase min_length mismatches ngram order places sample samplepsi
        samplerate sampletext seed shard skip startrate subsample threads"""),
    (_SIZE, "cache max_filesize memory page shard_size"),
    (Kind("an int or 'auto'", lambda value: _number(value) or _text(value)), "shifts"),
    (_FRACTION, "delta"),
    (_TEXT, "index layout names pairing part prefer preset sampling sorter store text text_kind"),
    (_PATH, "filename output root tmpdir"),
    (_TEXTS, "any name_field options pam pam5 text_field with without"),
    (_PATHS, "exclude exclude_dir files_from include path source"),
    # A flag of a build, or the numbers of the documents to search.
    (Kind("True or False, or ints", lambda value: _number(value) or _flag(value), True),
     "documents"),
] for name in names.split()}

# The keywords that control how files are read, and those of them that the writer takes too.
_READING = frozenset("""documents fasta jsonl text_field name_field unpack raw keep_going files_from
    null include exclude exclude_dir max_filesize skip_binary gitignore""".split())
_SHARED = frozenset(["preset", "memory", "tmpdir"])


def _values_of(name: str, given: Any) -> list[tuple[Any, bytes]]:
    """Returns each value of an option, as it was given and as the library takes it."""
    kind = OPTIONS.get(name.removesuffix("_"))
    if kind is None:
        close = difflib.get_close_matches(name, OPTIONS, 1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"unknown option {name!r}{hint}")
    if (word := kind.convert(given)) is not None:
        return [(given, word)]
    values = []
    for value in given if kind.is_list and isinstance(given, Iterable) else [given]:
        if (word := kind.convert(value)) is None:
            raise TypeError(f"the option {name} takes {kind.accepted}, not {type_of(value)}")
        values.append((value, word))
    # The order of a set differs between runs.
    return sorted(values, key=lambda one: one[1]) if isinstance(given, (set, frozenset)) else values


def checked(options: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the options in a form that can be used again. None and empty lists are left out."""
    lists = {name: _values_of(name, given) for name, given in options.items() if given is not None}
    return {name: [word if is_text(value) else value for value, word in values]
            if OPTIONS[name.removesuffix("_")].is_list else values[0][0]
            for name, values in lists.items() if values}


def option_string(options: Mapping[str, Any]) -> bytes:
    """Returns keyword arguments as an option string for the C library.

    A value of None is left out. An iterable repeats the option for each of its items. The value of
    the keyword `options` is copied without quoting.
    """
    words = []
    for name, given in options.items():
        for _, word in [] if given is None else _values_of(name, given):
            quoted = word.replace(b"\\", b"\\\\").replace(b'"', b'\\"')
            words.append(word if name == "options"
                         else b'%s="%s"' % (name.removesuffix("_").encode(), quoted))
    return b" ".join(words)


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Splits build keywords into the options of the writer and those of the file reader."""
    options = checked(options)
    return ({name: value for name, value in options.items() if name not in _READING},
            {name: value for name, value in options.items() if name in _READING | _SHARED})


def take_fields(options: dict[str, Any]) -> dict[str, Any]:
    """Removes the options that name the fields of a record, and returns them."""
    return checked({name: options.pop(name, None) for name in ("text_field", "name_field")})
