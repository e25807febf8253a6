"""A cursor, which extends a match one byte at a time."""

from . import _core
from ._arguments import Text

_LEFT, _RIGHT = 0, 1


class Cursor:
    """A string that occurs in an index and can be extended at either end.

    Create a cursor with `Index.cursor`. Extending to the right requires an index that was built
    with ``bidirectional=True``.
    """

    def __init__(self, cursor: _core.Cursor) -> None:
        self._cursor = cursor

    def count(self) -> int:
        """Returns the number of occurrences of the cursor's string."""
        return self._cursor.count()

    def extend_left(self, text: Text) -> int:
        """Prepends the longest suffix of `text` with which the string still occurs.

        Returns the number of bytes prepended, which may be 0.
        """
        return self._cursor.extend(_LEFT, text)

    def extend_right(self, text: Text) -> int:
        """Appends the longest prefix of `text` with which the string still occurs.

        Returns the number of bytes appended, which may be 0.
        """
        return self._cursor.extend(_RIGHT, text)

    def extensions(self, *, right: bool = False) -> dict[bytes, int]:
        """Returns the one-byte extensions on the left, or on the right if `right` is true.

        The result maps each byte that can extend the string to the number of occurrences of the
        extended string. The cursor does not change.
        """
        counts = self._cursor.extensions(_RIGHT if right else _LEFT)
        return {bytes([byte]): count for byte, count in enumerate(counts) if count}

    def copy(self) -> "Cursor":
        """Returns an independent cursor for the same string."""
        return Cursor(self._cursor.copy())

    __copy__ = copy
