"""A formula in conjunctive normal form, optionally weighted, as flat arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import Assignment, BoolArray, IntArray, LongArray
from circuitsat.model.evaluation import satisfies_all
from circuitsat.model.weights import Constraints


@dataclass(frozen=True, eq=False)
class Cnf(Constraints):
    """Clause ``c`` is ``literals[starts[c]:starts[c + 1]]``, over variables 1 and up.

    A clause may be empty, repeat a literal or hold both literals of a variable.
    """

    num_variables: int
    starts: IntArray
    literals: IntArray
    weights: LongArray | None = None
    offset: int = 0

    @classmethod
    def from_clauses(cls, clauses: Iterable[Sequence[int]], num_variables: int = 0) -> Cnf:
        """From clauses of signed DIMACS numbers."""
        starts, signed = arrays.flatten(clauses)
        highest = int(np.abs(signed).max(initial=0))
        return cls(max(num_variables, highest), starts, arrays.from_dimacs(signed))

    def to_clauses(self) -> list[list[int]]:
        """The clauses as signed DIMACS numbers."""
        signed, starts = arrays.to_dimacs(self.literals).tolist(), self.starts.tolist()
        return [signed[starts[c] : starts[c + 1]] for c in range(self.num_constraints)]

    @property
    def is_refuted(self) -> bool:
        """Whether a hard clause is empty."""
        return bool(self.hard[np.diff(self.starts) == 0].any())

    def violated(self, values: Assignment) -> BoolArray:
        return arrays.row_sums(self.starts, arrays.literal_values(values, self.literals)) == 0

    def cost(self, values: Assignment) -> int | None:
        if self.weights is not None or len(values) <= self.num_variables:
            return super().cost(values)
        is_model = satisfies_all(self.starts, self.literals, np.ascontiguousarray(values, np.uint8))
        return self.offset if is_model else None

    def select(self, rows: BoolArray) -> Cnf:
        """The marked clauses alone, all hard."""
        lengths = np.diff(self.starts)
        kept = self.literals[np.repeat(rows, lengths)]
        return Cnf(self.num_variables, arrays.starts_of(lengths[rows]), kept)
