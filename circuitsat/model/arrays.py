"""Array types, and the one literal encoding.

Variable 0 is the constant false. Literal ``2 * v`` is variable ``v`` and ``2 * v + 1`` its
negation, so literal 0 is false and literal 1 is true. An assignment has one byte a variable,
variable 0 included.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

IntArray: TypeAlias = "NDArray[np.int32]"
LongArray: TypeAlias = "NDArray[np.int64]"
FloatArray: TypeAlias = "NDArray[np.float32]"
DoubleArray: TypeAlias = "NDArray[np.float64]"
WordArray: TypeAlias = "NDArray[np.uint64]"
ByteArray: TypeAlias = "NDArray[np.uint8]"
BoolArray: TypeAlias = "NDArray[np.bool_]"
Assignment: TypeAlias = "NDArray[np.uint8]"
ExactArray: TypeAlias = "NDArray[np.int64]"
"""Or, if a number needs more bits, an array of Python integers, which computes alike."""
Array: TypeAlias = "NDArray[Any]"
"""Of whichever type the caller has."""

FALSE = 0
TRUE = 1
NO_LITERAL = -1
UNASSIGNED = 2
"""The value of a variable that a partial assignment leaves open."""
_ROWS_AT_A_TIME = 1 << 14


def ints(items: ArrayLike = ()) -> IntArray:
    return np.ascontiguousarray(items, dtype=np.int32)


def literal_values(values: Assignment, literals: IntArray) -> ByteArray:
    return values[literals >> 1] ^ (literals & 1).astype(np.uint8)


def from_dimacs(signed: ArrayLike) -> IntArray:
    numbers = ints(signed)
    return ints(2 * np.abs(numbers) + (numbers < 0))


def to_dimacs(literals: IntArray) -> IntArray:
    return ints((literals >> 1) * (1 - 2 * (literals & 1)))


def starts_of(lengths: Array | Sequence[int]) -> IntArray:
    """The row starts of a flat table with rows of these lengths, and the end of the last."""
    starts = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=starts[1:])
    return starts


def flatten(rows: Iterable[Sequence[int]]) -> tuple[IntArray, IntArray]:
    """``(starts, items)`` of the flat table that holds these rows."""
    listed = list(rows)
    return starts_of([len(row) for row in listed]), ints([x for row in listed for x in row])


def row_sums(starts: IntArray, items: Array) -> ExactArray:
    """The sum of each row of a flat table; zero for an empty row."""
    kind = np.result_type(items.dtype, np.int64)
    sums = np.empty(len(starts) - 1, kind)
    for first in range(0, len(sums), _ROWS_AT_A_TIME):
        edges = starts[first : first + _ROWS_AT_A_TIME + 1]
        running = np.zeros(edges[-1] - edges[0] + 1, kind)
        running[1:] = items[edges[0] : edges[-1]]
        np.cumsum(running, out=running)
        at_edges = running[edges - edges[0]]
        np.subtract(at_edges[1:], at_edges[:-1], out=sums[first : first + _ROWS_AT_A_TIME])
    return sums


class Frozen:
    """A dataclass whose arrays are read-only."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)


def follow(forward: IntArray, literals: IntArray) -> IntArray:
    """What ``forward``, which has a literal for each variable, makes of ``literals``."""
    mapped = forward[literals >> 1]
    return ints(np.where((literals < 0) | (mapped < 0), NO_LITERAL, mapped ^ (literals & 1)))


def distinct(literals: IntArray) -> IntArray:
    """The constraints ``literals``, sorted, without repeats and without ``TRUE``."""
    ordered = np.sort(literals[literals != TRUE])
    return ordered[np.diff(ordered, prepend=-1) != 0]


def owners(starts: IntArray) -> IntArray:
    """For each item of a flat table, its row."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


def columns(starts: IntArray) -> IntArray:
    """For each item of a flat table, its place in its row."""
    return ints(np.arange(starts[-1]) - np.repeat(starts[:-1], np.diff(starts)))


def row_reduce(operation: np.ufunc, starts: IntArray, items: Array) -> Array:
    """``operation`` over each row of a flat table; zero for an empty row."""
    filled = np.diff(starts) > 0
    reduced = np.zeros(len(filled), items.dtype)
    reduced[filled] = operation.reduceat(items, starts[:-1][filled])
    return reduced
