"""The lowerings to circuits and to clauses, for ``Source.view``."""

from __future__ import annotations

from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.lowerings.discrete import discrete
from circuitsat.transform.recover import recover_circuit
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


def as_circuit(source: Source) -> View[Circuit]:
    """An unweighted problem as a simplified, normal circuit; a CNF gets its gates back."""
    view = source.view(discrete)
    problem = view.representation
    raw = view.then(recover_circuit(problem) if isinstance(problem, Cnf) else View(problem))
    return raw.then(simplify(raw.representation))


def as_cnf(source: Source) -> View[Cnf]:
    """The problem as clauses, which are weighted if it is."""
    view = source.view(discrete)
    if isinstance(view.representation, Cnf):
        return view.then(View(view.representation))
    circuit = source.view(as_circuit)
    return circuit.then(circuit_to_cnf(circuit.representation))
