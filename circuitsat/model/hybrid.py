"""Hybrid constraints: clauses, parities, cardinalities, linear sums and truth tables."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from circuitsat.model.arrays import (
    Assignment,
    BoolArray,
    ByteArray,
    ExactArray,
    IntArray,
    LongArray,
    literal_values,
    row_sums,
    starts_of,
)
from circuitsat.model.weights import Constraints


class Relation(IntEnum):
    """What a constraint asks of its *sum*: the total coefficient of its true literals."""

    CLAUSE = 0
    XOR = 1
    """The sum is odd."""
    NOT_ALL_EQUAL = 2
    AT_LEAST = 3
    """The sum is at least the bound: a cardinality constraint if every coefficient is 1."""
    EXACTLY = 4
    TABLE = 5
    """At most 6 literals, with coefficients 1, 2, 4...; bit ``sum`` of the bound is set."""


@dataclass(frozen=True, eq=False)
class Hybrid(Constraints):
    """Constraint ``c`` relates ``literals[starts[c]:starts[c + 1]]``, over variables 1 and up.

    ``coefficients`` has one non-negative integer a literal, which is 1 in the first three
    relations, and ``bounds`` has one integer a constraint. Both are ``int64`` if the sum of all
    coefficients and every bound fit in that (a table's bound as two's complement), and otherwise
    hold Python integers. Literals may repeat or oppose each other.
    """

    num_variables: int
    relations: ByteArray
    starts: IntArray
    literals: IntArray
    coefficients: ExactArray
    bounds: ExactArray
    weights: LongArray | None = None
    offset: int = 0

    @property
    def is_refuted(self) -> bool:
        """Whether a hard constraint without literals is false."""
        empty = self.hard & (np.diff(self.starts) == 0)
        anything = np.zeros(self.num_variables + 1, np.uint8)
        return bool(empty.any() and self.violated(anything)[empty].any())

    def violated(self, values: Assignment) -> BoolArray:
        sums = row_sums(self.starts, self.coefficients * literal_values(values, self.literals))
        holds = [
            sums > 0,
            sums & 1 == 1,
            (sums > 0) & (sums < np.diff(self.starts)),
            sums >= self.bounds,
            sums == self.bounds,
            self.bounds >> (sums & 63) & 1 == 1,
        ]
        return ~np.choose(self.relations, holds).astype(np.bool_)

    def select(self, rows: BoolArray) -> Hybrid:
        """The marked constraints alone, all hard."""
        lengths = np.diff(self.starts)
        kept = np.repeat(rows, lengths)
        table = starts_of(lengths[rows]), self.literals[kept], self.coefficients[kept]
        return Hybrid(self.num_variables, self.relations[rows], *table, self.bounds[rows])
