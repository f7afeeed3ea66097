"""Parity and at-most-one constraints that a formula spells out in clauses."""

from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import Frozen, IntArray, owners
from circuitsat.model.cnf import Cnf
from circuitsat.transform.recover.clause_table import ClauseTable
from circuitsat.transform.recover.cliques import cliques
from circuitsat.transform.recover.patterns import parities


@dataclass(frozen=True, eq=False)
class Groups(Frozen):
    """Constraint ``g`` is over ``literals[starts[g]:starts[g + 1]]``, of distinct variables.

    The hard clauses imply each constraint. ``covering[c]`` is a constraint that implies clause
    ``c`` of the formula, or -1; so the constraints can stand in for the clauses that they cover.
    """

    starts: IntArray
    literals: IntArray
    covering: IntArray

    def __len__(self) -> int:
        return len(self.starts) - 1


def find_xors(cnf: Cnf, smallest: int = 3) -> Groups:
    """Groups in which an odd number of the literals is true. Those of two are equivalences."""
    table = ClauseTable(cnf)
    starts, members = parities(table, max(smallest, 2))
    covering = np.full(table.count, -1, np.int32)
    covering[members] = owners(starts)
    leaders = np.zeros(table.count, np.bool_)
    leaders[members[starts[:-1]]] = True
    rows = table.to_cnf().select(leaders)
    return Groups(rows.starts, rows.literals, table.per_original(covering))


def find_at_most_ones(cnf: Cnf, smallest: int = 3) -> Groups:
    """Groups in which at most one literal is true, from their pairwise encoding."""
    table = ClauseTable(cnf)
    starts, literals, covering = cliques(table, max(smallest, 2))
    return Groups(starts, literals, table.per_original(covering))
