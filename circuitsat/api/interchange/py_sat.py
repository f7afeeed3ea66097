"""``circuitsat.to_pysat``."""

from __future__ import annotations

import warnings
from typing import Any

from pysat import formula as pysat

from circuitsat.api.convert import restate
from circuitsat.api.interchange.circuits import Namer
from circuitsat.api.load import Loadable, load
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.weights import HARD
from circuitsat.transform.export.expressing import numbered_clauses
from circuitsat.transform.export.flatten import flatten
from circuitsat.transform.view import View


def to_pysat(
    source: Loadable, *, bound: int | None = None, property: int | str | None = None
) -> Any:
    """Anything that ``load`` takes as a PySAT ``CNF``, or ``WCNF`` if it has weights.

    A formula's variables keep their numbers. For a circuit, the result's ``vpool`` relates names
    and numbers. A design with latches needs a ``bound``.

    >>> to_pysat(b"p cnf 2 1\\n1 -2 0\\n").clauses
    [[1, -2]]
    """
    flat = flatten(load(source), bound, property)
    problem, pool = flat.problem, pysat.IDPool()
    if isinstance(problem, Circuit):
        problem, unique = numbered_clauses(View(problem), flat.literals), Namer()
        for index in range(len(flat.literals)):
            pool.id(unique(flat.name(index)))
    rows, notes = restate(flat, View(problem), "wcnf")
    assert isinstance(rows, Hybrid)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    formula = _as_pysat(rows)
    pool.top = formula.nv = rows.num_variables
    formula.vpool = pool
    return formula


def _as_pysat(rows: Hybrid) -> Any:
    clauses = Cnf(rows.num_variables, rows.starts, rows.literals).to_clauses()
    if rows.weights is None:
        formula = pysat.CNF()
        formula.clauses = clauses
        return formula
    formula = pysat.WCNF()
    for clause, weight in zip(clauses, rows.weights.tolist(), strict=True):
        if weight:  # PySAT would take a clause of weight 0 for a hard one.
            formula.append(clause, None if weight == HARD else weight)
    return formula
