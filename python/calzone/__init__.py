"""Compressed full-text indexes, which count, locate and extract any substring of a text.

Strings are encoded as UTF-8. Every position, offset and length is in bytes, counted from 0.
"""

from . import _core
from ._building import build, join, update
from ._cursor import Cursor
from ._index import Index, open
from ._results import HIT_DTYPE, Document, Hit, Line, Span

__version__ = _core.version
__all__ = [
    "HIT_DTYPE", "Cursor", "Document", "Hit", "Index", "Line", "Span",
    "build", "join", "open", "update",
]
