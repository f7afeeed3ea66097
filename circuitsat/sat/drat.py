"""Turns a binary DRAT proof into text, a block at a time."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes


@cython.final
@cython.cclass
class DratText:
    """A binary step is ``a`` or ``d``, then literals at seven bits a byte, then a zero byte."""

    text: Bytes
    size: cython.Py_ssize_t
    marker: cython.int
    literal: cython.ulonglong
    shift: cython.int
    is_empty: cython.bint
    complete = cython.declare(cython.bint, visibility="readonly")

    def convert(self, block: ConstBytes) -> bytes:
        """Sets ``complete`` at the empty clause, and ignores whatever follows it."""
        self.text = np.empty(4 * block.shape[0] + 32, np.uint8)
        self.size = 0
        index: cython.Py_ssize_t
        for index in range(block.shape[0]):
            if self.complete:
                break
            if self.marker:
                self.take(block[index])
            else:
                self.begin(block[index])
        return np.asarray(self.text)[: self.size].tobytes()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def begin(self, marker: cython.int) -> cython.int:
        if marker == ord("d"):
            self.put(ord("d"))
            self.put(ord(" "))
        elif marker != ord("a"):
            raise ValueError("the solver's proof is not binary DRAT")
        self.marker, self.is_empty = marker, True
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def take(self, byte: cython.ulonglong) -> cython.void:
        self.literal |= (byte & 127) << min(self.shift, 28)
        self.shift += 7
        if byte & 128:
            return
        if self.literal & 1:
            self.put(ord("-"))
        self.put_number(self.literal >> 1)
        self.put(ord(" ") if self.literal else ord("\n"))
        if not self.literal:
            self.complete = self.is_empty and self.marker == ord("a")
            self.marker = 0
        self.literal, self.shift, self.is_empty = 0, 0, False

    @cython.cfunc
    @cython.exceptval(check=False)
    def put_number(self, number: cython.ulonglong) -> cython.void:
        if number >= 10:
            self.put_number(number // 10)
        self.put(48 + number % 10)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def put(self, byte: cython.uchar) -> cython.void:
        self.text[self.size] = byte
        self.size += 1
