"""The problem as a circuit or as clauses."""

from __future__ import annotations

from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


def discrete(source: Source) -> View[Circuit | Cnf]:
    """A weighted problem is always a ``Cnf``."""
    problem = source.base.representation
    if isinstance(problem, Hybrid):
        from circuitsat.transform.hybrid.encode import hybrid_to_discrete

        return source.base.then(hybrid_to_discrete(problem))
    return source.base.then(View(problem))
