"""Occurrence lists: for each literal or variable, the rows of a flat table that mention it."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import ConstInts, Ints


def occurrences(
    starts: ConstInts, literals: ConstInts, num_variables: cython.int, by_literal: cython.bint
) -> tuple[np.typing.NDArray[np.int32], np.typing.NDArray[np.int32]]:
    """Invert the table whose row ``r`` is ``literals[starts[r]:starts[r + 1]]``.

    Returns ``(first, entries)``; the list of ``key`` is ``entries[first[key]:first[key + 1]]``,
    in ascending order. With ``by_literal`` a key is a literal and an entry is a row. Otherwise a
    key is a variable, and an entry is ``2 * row``, plus one where the variable is negated.
    """
    shift: cython.int = 0 if by_literal else 1
    keys: cython.int = (2 * (num_variables + 1)) >> shift
    first: Ints = np.zeros(keys + 1, np.int32)
    entries: Ints = np.empty(literals.shape[0], np.int32)
    index: cython.Py_ssize_t
    row: cython.int
    for index in range(literals.shape[0]):
        first[literals[index] >> shift] += 1
    for index in range(keys):
        first[index + 1] += first[index]
    for row in range(starts.shape[0] - 2, -1, -1):
        for index in range(starts[row], starts[row + 1]):
            key: cython.int = literals[index] >> shift
            first[key] -= 1
            entries[first[key]] = (row << shift) | (literals[index] & shift)
    return np.asarray(first), np.asarray(entries)
