"""Checks a caller's lists of signed numbers, and turns them into flat arrays."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterable, Sequence

import numpy as np

from circuitsat.formats.text.faults import quoted
from circuitsat.formats.text.limits import MAX_VARIABLES, sparseness_fault
from circuitsat.model.arrays import from_dimacs, starts_of
from circuitsat.model.cnf import Cnf
from circuitsat.model.weights import MAX_WEIGHT
from circuitsat.support.errors import InputError


def is_whole(kind: type) -> bool:
    return kind is not bool and issubclass(kind, numbers.Integral)


def checked_clauses(clauses: object, variables: object = 0, what: str = "clause") -> Cnf:
    """The checks run in bulk. Only a failure looks at the clauses one by one, to name the place."""
    if not (is_whole(type(variables)) and 0 <= variables <= MAX_VARIABLES):  # type: ignore[operator]
        raise InputError(f"the number of variables must be from 0 to {MAX_VARIABLES}")
    rows = clauses.tolist() if isinstance(clauses, np.ndarray) else clauses
    if not isinstance(rows, list | tuple):
        raise InputError(f"expected a list of {what}s, not {quoted(repr(rows))}")
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in rows]
    if not all(map(_is_row_type, set(map(type, rows)))):
        raise _first_fault(rows, what)
    flat = list(itertools.chain.from_iterable(rows))
    if not all(map(is_whole, set(map(type, flat)))):
        raise _first_fault(rows, what)
    largest = max(int(max(flat, default=0)), -int(min(flat, default=0)))
    if largest > MAX_VARIABLES or 0 in flat:
        raise _first_fault(rows, what)
    count = max(largest, int(variables))  # type: ignore[call-overload]
    if cause := sparseness_fault(count, len(flat)):
        raise InputError(cause)
    return Cnf(count, starts_of(list(map(len, rows))), from_dimacs(flat))


def _is_row_type(kind: type) -> bool:
    return issubclass(kind, list | tuple | set | frozenset | range)


def _first_fault(rows: Sequence[Iterable[int]], what: str) -> InputError:
    for number, row in enumerate(rows, 1):
        if not _is_row_type(type(row)):
            return InputError(f"{what} {number}: expected a list, not {quoted(repr(row))}")
        for item in row:
            if not (is_whole(type(item)) and 0 < abs(int(item)) <= MAX_VARIABLES):
                return InputError(
                    f"{what} {number}: a literal is a whole number other than 0, of size at most "
                    f"{MAX_VARIABLES}, not {quoted(repr(item))}"
                )
    raise AssertionError("the bulk check found a fault that is not there")


def whole(value: object, place: str) -> int:
    """``2.0`` passes, since PySAT's readers and callers give weights of many types."""
    try:
        if isinstance(value, numbers.Number) and value == int(value):  # type: ignore[call-overload]
            return int(value)  # type: ignore[call-overload]
    except (ValueError, OverflowError, TypeError):
        pass
    raise InputError(f"{place} must be a whole number, not {quoted(repr(value))}")


def checked_weights(weights: Sequence[object], count: int) -> list[int]:
    if len(weights) != count:
        raise InputError(f"there are {count} soft clauses, but {len(weights)} weights")
    checked = [whole(x, f"the weight of soft clause {n}") for n, x in enumerate(weights, 1)]
    for number, weight in enumerate(checked, 1):
        if not 0 <= weight <= MAX_WEIGHT:
            raise InputError(f"the weight of soft clause {number} must be from 0 to {MAX_WEIGHT}")
    return checked
