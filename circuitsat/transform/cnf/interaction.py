"""The variable interaction graph, in which two variables are neighbours if they share a clause.

Weights play no part. Tautologies link nothing, and a variable in no clause is no vertex.
"""

from __future__ import annotations

import time
from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import UNASSIGNED, Assignment, IntArray, owners
from circuitsat.model.cnf import Cnf
from circuitsat.support.occurrences import occurrences
from circuitsat.transform.cnf.treewidth import MinimumDegree
from circuitsat.transform.cnf.unit_propagation import Propagator, remaining_clauses
from circuitsat.transform.gauss.system import components

_WORK_BETWEEN_CLOCKS = 1_000_000


@dataclass(frozen=True)
class TreewidthBound:
    width: int
    """The treewidth is at most this."""
    finished: bool
    """Otherwise time ran out, and the variables that were left count as one bag."""


class InteractionGraph:
    """The graph of the clauses that the partial assignment ``fixed`` leaves."""

    def __init__(self, cnf: Cnf, fixed: Assignment | None = None) -> None:
        self._fixed = np.full(cnf.num_variables + 1, UNASSIGNED, np.uint8)
        if fixed is not None:
            self._fixed[:] = fixed
        rows = np.arange(cnf.num_constraints, dtype=np.int32)
        starts, literals, _ = remaining_clauses(cnf.starts, cnf.literals, rows, self._fixed)
        self.clauses = Cnf(cnf.num_variables, starts, literals)
        self.labels = np.full(cnf.num_variables + 1, -1, np.int32)
        """Each variable's component, numbered from 0; -1 for one that is no vertex."""
        self.labels[literals >> 1] = components(self.clauses)[owners(starts)]
        vertices = self.labels >= 0  # The numbers go by least variable, and skip empty clauses.
        _, first, which = np.unique(self.labels[vertices], return_index=True, return_inverse=True)
        self.labels[vertices] = np.argsort(np.argsort(first))[which]
        self.component_sizes = np.bincount(self.labels[self.labels >= 0])
        self.num_vertices = int(self.component_sizes.sum())
        self.num_components = len(self.component_sizes)
        self.largest_component = int(self.component_sizes.max(initial=0))

    def treewidth_bound(self, seconds: float) -> TreewidthBound:
        """By the minimum degree heuristic."""
        deadline = time.monotonic() + seconds
        cnf = self.clauses
        order = MinimumDegree(cnf.starts, cnf.literals, cnf.num_variables)
        while not order.advance(_WORK_BETWEEN_CLOCKS):
            if time.monotonic() >= deadline:
                last_bag = min(order.remaining, self.largest_component)
                return TreewidthBound(max(order.width, last_bag - 1), finished=False)
        return TreewidthBound(order.width, finished=True)

    def without(self, literals: IntArray) -> InteractionGraph:
        """The graph once these literals, and all that unit propagation derives, are true."""
        cnf, fixed = self.clauses, self._fixed.copy()
        fixed[literals >> 1] = 1 - (literals & 1)
        first, rows = occurrences(cnf.starts, cnf.literals, cnf.num_variables, True)
        Propagator(cnf.starts, cnf.literals, first, rows, cnf.num_constraints).propagate(fixed)
        return InteractionGraph(cnf, fixed)
