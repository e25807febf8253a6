"""A string that grows while it occurs."""

from . import _core
from ._arguments import Text

_LEFT, _RIGHT = 0, 1


class Cursor:
    """A string that occurs in an index, and grows at either end. `Index.cursor` makes one.

    Growing to the right needs an index that was built with ``bidirectional=True``.
    """

    def __init__(self, cursor: _core.Cursor) -> None:
        self._cursor = cursor

    def count(self) -> int:
        """Returns the number of occurrences of the string."""
        return self._cursor.count()

    def extend_left(self, text: Text) -> int:
        """Puts the longest end of `text` that fits on the left, and returns its length."""
        return self._cursor.extend(_LEFT, text)

    def extend_right(self, text: Text) -> int:
        """Puts the longest start of `text` that fits on the right, and returns its length."""
        return self._cursor.extend(_RIGHT, text)

    def extensions(self, *, right: bool = False) -> dict[bytes, int]:
        """Returns each byte that can come next on that side, with the count it would leave."""
        counts = self._cursor.extensions(_RIGHT if right else _LEFT)
        return {bytes([byte]): count for byte, count in enumerate(counts) if count}

    def copy(self) -> "Cursor":
        """Returns another cursor at the same string."""
        return Cursor(self._cursor.copy())

    __copy__ = copy
