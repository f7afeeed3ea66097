"""Conjunctive minterm canonical form (CMCF): a conjunction of small truth tables."""

from dataclasses import dataclass

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import Assignment, BoolArray, Frozen, IntArray, WordArray

MAX_WIDTH = 6


@dataclass(frozen=True, eq=False)
class Blocks(Frozen):
    """Block ``b`` is over ``literals[starts[b]:starts[b + 1]]``, of distinct, ascending variables.

    With at most ``MAX_WIDTH`` literals, these are positive and ``tables[b]`` is the bit set of the
    block's minterms: bit ``r`` is set if the block allows row ``r``, in which variable number ``p``
    of the block has the value of bit ``p`` of ``r``. A wider block is a plain clause, and its
    table is 1.
    """

    num_variables: int
    starts: IntArray
    literals: IntArray
    tables: WordArray

    @property
    def num_blocks(self) -> int:
        return len(self.tables)

    @property
    def is_clause(self) -> BoolArray:
        return np.diff(self.starts) > MAX_WIDTH

    @property
    def is_refuted(self) -> bool:
        """Whether a block has no minterm."""
        return not self.tables.all()

    @property
    def search_space(self) -> float:
        """The decimal logarithm of the number of ways to pick one minterm from each block."""
        if self.is_refuted:
            return float("-inf")
        widths = np.diff(self.starts)[self.is_clause]
        clauses = widths * np.log10(2) + np.log10(1 - 0.5**widths)
        return float(np.log10(np.bitwise_count(self.tables), dtype=float).sum() + clauses.sum())

    def violated(self, values: Assignment) -> BoolArray:
        bits = arrays.literal_values(values, self.literals).astype(np.int64)
        places = np.minimum(arrays.columns(self.starts), MAX_WIDTH)
        rows = arrays.row_sums(self.starts, bits << places)
        allowed = self.tables >> (rows & 63).astype(np.uint64) & np.uint64(1)
        return np.where(self.is_clause, rows, allowed.astype(np.int64)) == 0
