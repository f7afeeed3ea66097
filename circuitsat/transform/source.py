"""One combinational problem, and the representations derived from it so far."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.transform.cnf.compact import compacted
from circuitsat.transform.view import View

Combinational: TypeAlias = Circuit | Cnf | Hybrid
R = TypeVar("R")
_MOST_UNUSED = 1 << 16


class Source:
    """Hands out views of a problem, computing each once.

    A *lowering* is a function from a source to a view. It starts from ``base`` or from the view
    of another lowering, so the maps of every view lead back to the original problem.

    With ``renumber``, ``base`` leaves out a formula's unused variables if there are very many:
    a solver takes hundreds of bytes for each variable up to the largest that it sees.
    """

    def __init__(self, problem: Combinational, *, renumber: bool = False) -> None:
        self.problem = problem
        self.base: View[Combinational] = View(problem)
        self._renumber = renumber
        if renumber and not isinstance(problem, Circuit) and _is_sparse(problem):
            self.base = compacted(problem)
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
        return Source(problem.select(problem.hard), renumber=self._renumber)

    @cached_property
    def hardened(self) -> Source | None:
        """Of a problem with soft constraints only: those that cost anything, as hard ones."""
        problem = self.problem
        if isinstance(problem, Circuit) or problem.weights is None or problem.hard.any():
            return None
        return Source(problem.select(problem.weights > 0), renumber=self._renumber)


def _is_sparse(formula: Cnf | Hybrid) -> bool:
    return formula.num_variables - len(formula.literals) > _MOST_UNUSED
