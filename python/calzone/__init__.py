"""Compressed full-text indexes, which count, locate and extract any substring of a text.

Use `build` to create an `Index`, and `open` to open a saved one. A str argument is encoded as
UTF-8. Every position, offset and length is in bytes, and positions count from 0.
"""

from . import _core
from ._building import build, join, status, update, upgrade
from ._cursor import Cursor
from ._index import Index, open
from ._results import HIT_DTYPE, Document, Hit, Line, Source, Span

__version__ = _core.version
__all__ = [
    "HIT_DTYPE", "Cursor", "Document", "Hit", "Index", "Line", "Source", "Span",
    "build", "join", "open", "status", "update", "upgrade",
]
