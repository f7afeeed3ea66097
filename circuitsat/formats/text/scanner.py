"""What all compiled readers share: a cursor over the text, and a growable array of integers.

The methods that run once a byte or once a number are inline, in ``scanner.pxd``.
"""

import re
from typing import Any

import cython
import numpy as np
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.text.limits import MAX_DIGITS
from circuitsat.model.arrays import ExactArray, IntArray


def content(vector: IntVector) -> IntArray:
    """The items of a finished vector, without the copy that would double the peak memory."""
    return np.asarray(vector.items)[: vector.size]


@cython.final
@cython.cclass
class Scanner:
    """``at`` is the offset of the next byte of ``data``."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.text = data
        self.at = 0
        self.ticks = 0

    def unexpected(self, wanted: str) -> ParseError:
        """The error for finding something other than ``wanted`` here."""
        word = re.match(rb"\S+", self.data[self.at : self.at + 160])
        if self.at >= len(self.data):
            found = "the end of the file; is it truncated?"
        elif word:
            found = quoted(word[0])
        else:
            found = "the end of the line" if self.peek() == ord("\n") else "a blank"
        return ParseError(f"expected {wanted}, found {found}", self.at)

    def skip_line(self) -> cython.int:
        """Move to the line feed that ends this line, or to the end of the text."""
        while self.at < self.text.shape[0] and self.text[self.at] != ord("\n"):
            self.at += 1
        return self.peek()

    def exact(self, start: cython.Py_ssize_t) -> Any:
        """The number just read, which began at ``start``, whatever its size."""
        if self.at - start > MAX_DIGITS:
            raise ParseError(f"a number is longer than the limit of {MAX_DIGITS} digits", start)
        return int(self.data[start : self.at].decode())

    def integer(self, wanted: str) -> int:
        """Read the next word of this line as a number without a sign."""
        self.skip_blanks()
        start: cython.Py_ssize_t = self.at
        if self.number() < 0:
            raise self.unexpected(wanted)
        return self.exact(start)

    def word(self) -> bytes:
        """Read the next word of this line; it is empty at the end of the line."""
        self.skip_blanks()
        start: cython.Py_ssize_t = self.at
        while ord(" ") < self.peek() < 128:
            self.at += 1
        return self.data[start : self.at]

    def at_line_end(self) -> bool:
        return self.skip_blanks() in (ord("\n"), -1)

    def at_end(self) -> bool:
        """Pass all white space, and say whether the text is over."""
        return self.skip_space() < 0


@cython.final
@cython.cclass
class Integers:
    """``items[:size]``, except that the few beyond 64 bits are in ``huge``, by index."""

    def __init__(self) -> None:
        self.items = np.empty(16, np.int64)
        self.size = 0
        self.huge = {}  # type: dict[int, int]

    def push(self, item: cython.longlong) -> cython.int:
        if self.size == self.items.shape[0]:
            grown = np.empty(2 * self.size, np.int64)
            grown[: self.size] = np.asarray(self.items)
            self.items = grown
        self.items[self.size] = item
        self.size += 1
        return 0

    def push_exact(self, item: Any) -> cython.int:
        if item.bit_length() < 64:
            return self.push(item)
        self.huge[self.size] = item
        return self.push(0)

    def to_array(self) -> ExactArray:
        """As ``int64`` if all fit, and otherwise as Python integers."""
        items = np.asarray(self.items)[: self.size]
        items = items.astype(object) if self.huge else items
        for index, item in self.huge.items():
            items[index] = item
        return items
