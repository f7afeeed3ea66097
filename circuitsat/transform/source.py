"""One combinational problem, and the representations derived from it so far."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.weights import hard_rows
from circuitsat.transform.view import View

Combinational: TypeAlias = Circuit | Cnf | Hybrid
R = TypeVar("R")


class Source:
    """Hands out views of a problem, computing each once.

    A *lowering* is a function from a source to a view. It starts from ``base`` or from the view
    of another lowering, so the maps of every view lead back to the original problem.
    """

    def __init__(self, problem: Combinational) -> None:
        self.problem = problem
        self.base: View[Combinational] = View(problem)
        self._views: dict[object, View[Any]] = {}

    def view(self, lowering: Callable[[Source], View[R]]) -> View[R]:
        if lowering not in self._views:
            self._views[lowering] = lowering(self)
        return self._views[lowering]

    def reduce(self, simpler: View[Combinational]) -> None:
        """Derive all later views from an equisatisfiable, simpler form of the problem."""
        self.base = simpler
        self._views.clear()

    @property
    def is_weighted(self) -> bool:
        return not isinstance(self.problem, Circuit) and self.problem.weights is not None

    @cached_property
    def hard_part(self) -> Source:
        """The problem without its soft constraints, over the same variables."""
        problem = self.problem
        if isinstance(problem, Circuit) or problem.weights is None:
            return self
        return Source(problem.select(hard_rows(problem.weights, problem.num_constraints)))
