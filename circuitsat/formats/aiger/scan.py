"""The loops of the AIGER reader: lines of literals, and binary gates."""

import cython
import numpy as np
from cython.cimports.circuitsat.formats.text.scanner import END, Scanner
from cython.cimports.circuitsat.support.types import Ints

from circuitsat.formats.text.faults import ParseError
from circuitsat.model.arrays import IntArray


def read_lines(
    scanner: Scanner,
    count: cython.Py_ssize_t,
    least: cython.int,
    width: cython.int,
    largest: cython.int,
    what: str,
) -> IntArray:
    """``count`` lines of ``least`` to ``width`` numbers up to ``largest``; missing ones are 0."""
    # A count that the rest of the file cannot hold fails below, before the table is full.
    room: cython.Py_ssize_t = (scanner.text.shape[0] - scanner.at) // (2 * least) + 2
    table: Ints = np.zeros(min(count, room) * width, np.int32)
    row: cython.Py_ssize_t
    column: cython.int
    for row in range(count):
        scanner.tick()
        byte: cython.int = scanner.skip_space()
        for column in range(width):
            if column >= least and byte in (END, ord("\n")):
                break
            start: cython.Py_ssize_t = scanner.at
            value: cython.longlong = scanner.number()
            if value < 0:
                raise scanner.unexpected(f"a number for {what} {row + 1} of {count}")
            if value > largest:
                scanner.at = start
                raise scanner.unexpected(f"at most {largest} for {what} {row + 1} of {count}")
            table[row * width + column] = value
            byte = scanner.skip_blanks()
        if byte == ord("\n"):
            scanner.at += 1
        elif byte != END:
            raise scanner.unexpected(f"the end of the line after {what} {row + 1} of {count}")
    return np.asarray(table).reshape(count, width)


def line_offset(scanner: Scanner, start: cython.Py_ssize_t, row: cython.Py_ssize_t) -> int:
    """The offset of line ``row`` after ``start``, not counting blank lines."""
    scanner.at = start
    scanner.skip_space()
    for _ in range(row):
        scanner.skip_line()
        scanner.skip_space()
    return scanner.at


def read_binary_gates(scanner: Scanner, first: cython.int, count: cython.int) -> IntArray:
    """The fan-ins of gates ``first`` and up, two a gate."""
    if 2 * count > scanner.text.shape[0] - scanner.at:
        cause = f"the file is too short for its {count} AND gates; is it truncated?"
        raise ParseError(cause, len(scanner.data), binary=True)
    fanins: Ints = np.empty(2 * count, np.int32)
    gate: cython.int
    for gate in range(count):
        scanner.tick()
        start: cython.Py_ssize_t = scanner.at
        output: cython.int = 2 * (first + gate)
        left: cython.longlong = output - read_delta(scanner)
        right: cython.longlong = left - read_delta(scanner)
        if right < 0 or left == output:
            cause = f"AND gate {output} has a fan-in that is not an earlier literal"
            raise ParseError(cause, start, binary=True)
        fanins[2 * gate] = left
        fanins[2 * gate + 1] = right
    return np.asarray(fanins)


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def read_delta(scanner: Scanner) -> cython.longlong:
    value: cython.longlong = 0
    shift: cython.int
    for shift in range(0, 35, 7):
        byte: cython.longlong = scanner.peek()
        if byte == END:
            cause = "the file ends within the AND gates; is it truncated?"
            raise ParseError(cause, scanner.at, binary=True)
        scanner.at += 1
        value |= (byte & 127) << shift
        if byte < 128:
            return value
    raise ParseError("an AND gate's delta is longer than 5 bytes", scanner.at - 5, binary=True)
