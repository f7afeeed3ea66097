"""A normal hybrid problem, arranged for the discrete search."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import DoubleArray, IntArray, LongArray, ints
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import joined, weights_of
from circuitsat.model.weights import HARD
from circuitsat.support.occurrences import occurrences

_SUM_BITS = 61


class Layout:
    """``rows`` has the hard constraints first; ``hard`` says which of the problem's they are.

    Soft clauses and XORs of one or two literals are not among them. They add up to a quadratic
    form, ``pairs``, which is several times cheaper to keep current. Costs are in units of the mean
    soft weight, ``unit``.
    """

    def __init__(self, hybrid: Hybrid) -> None:
        weights = weights_of(hybrid)
        soft = weights != HARD
        self.has_soft = bool(soft.any())
        self.unit = float(weights[soft].mean()) if self.has_soft else 1.0
        short = soft & (np.diff(hybrid.starts) <= 2) & (hybrid.relations <= Relation.XOR)
        self.hard = np.flatnonzero(~soft)
        self.rows = _in_words(joined(hybrid.select(~soft), hybrid.select(soft & ~short)))
        self.weights = np.r_[np.ones(len(self.hard)), weights[soft & ~short] / self.unit]
        self.pairs = _quadratic_form(hybrid.select(short), weights[short] / self.unit)

    def occurrences(self) -> tuple[IntArray, IntArray, LongArray]:
        """For each variable, its rows, and what making it true adds to their sums."""
        rows = self.rows
        first, entries = _places(rows.literals, rows.num_variables)
        changes = rows.coefficients[entries >> 1] * (1 - 2 * (entries & 1))
        return first, arrays.owners(rows.starts)[entries >> 1], changes

    def scales(self) -> tuple[LongArray, DoubleArray]:
        """For each row, its largest coefficient, and the inverse of its mean one."""
        starts, coefficients = self.rows.starts, self.rows.coefficients
        units = np.diff(starts) / np.maximum(arrays.row_sums(starts, coefficients), 1)
        return arrays.row_reduce(np.maximum, starts, coefficients), units


def _places(literals: IntArray, num_variables: int) -> tuple[IntArray, IntArray]:
    """For each variable, twice each index at which it stands, plus one where it is negated."""
    return occurrences(ints(np.arange(len(literals) + 1)), ints(literals), num_variables, False)


def _in_words(rows: Hybrid) -> Hybrid:
    """A sum that is too big for a word loses its low bits. No at-least gets harder by that."""
    totals = arrays.row_sums(rows.starts, rows.coefficients)
    if rows.coefficients.dtype != object and totals.max(initial=0) < 1 << _SUM_BITS:
        return rows
    excess = [max(total.bit_length() - _SUM_BITS, 0) for total in totals.tolist()]
    shifts = np.array(excess, object)
    coefficients = -(-rows.coefficients >> shifts[arrays.owners(rows.starts)])
    bounds = ((rows.bounds >> shifts) + 2**63) % 2**64 - 2**63
    return replace(rows, coefficients=coefficients.astype(np.int64), bounds=bounds.astype(np.int64))


def _quadratic_form(
    rows: Hybrid, weights: DoubleArray
) -> tuple[IntArray, IntArray, DoubleArray, DoubleArray, float]:
    """The table of each variable's partners and couplings; the linear terms; the constant."""
    count = rows.num_variables
    left = rows.literals[rows.starts[:-1]]
    right = np.where(np.diff(rows.starts) == 2, rows.literals[rows.starts[1:] - 1], 0)

    def cost(a: int, b: int) -> DoubleArray:
        x, y = left & 1 ^ a, right & 1 ^ b
        return weights * (np.where(rows.relations == Relation.XOR, x ^ y, x | y) == 0)

    ends, base = np.r_[left, right] >> 1, cost(0, 0)
    alone = cost(1, 0) - base, cost(0, 1) - base
    linear = np.bincount(ends, np.concatenate(alone), count + 1).astype(float)
    linear[0] = 0
    couplings = np.tile(cost(1, 1) - alone[0] - alone[1] - base, 2)
    partners, coupled = np.r_[right, left] >> 1, np.tile(right > 0, 2)
    order = _places(2 * ends[coupled], count)[1] >> 1
    first = arrays.starts_of(np.bincount(ends[coupled], minlength=count + 1))
    partners, couplings = ints(partners[coupled][order]), couplings[coupled][order]
    return first, partners, couplings, linear, float(base.sum())
