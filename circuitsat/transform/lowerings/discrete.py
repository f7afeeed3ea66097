"""The lowerings to a circuit or to clauses, for ``Source.view``."""

from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.source import Source
from circuitsat.transform.view import View


def discrete(source: Source) -> View[Circuit | Cnf]:
    """A weighted problem is always a ``Cnf``."""
    problem = source.base.representation
    if isinstance(problem, Hybrid):
        from circuitsat.transform.hybrid.encode import hybrid_to_discrete

        return source.base.then(hybrid_to_discrete(problem))
    return source.base.then(View(problem))


def recovered(source: Source) -> View[Circuit]:
    """An unweighted problem as a circuit, not yet simplified; a CNF gets its gates back."""
    view = source.view(discrete)
    problem = view.representation
    if isinstance(problem, Circuit):
        return view.then(View(problem))
    from circuitsat.transform.recover.gates import recover  # It loads many kernels.

    return view.then(recover(problem).view)


def as_circuit(source: Source) -> View[Circuit]:
    """An unweighted problem as a simplified, normal circuit."""
    raw = recovered(source)
    return raw.then(simplify(raw.representation))


def as_cnf(source: Source) -> View[Cnf]:
    """The problem as clauses, which are weighted if it is."""
    view = source.view(discrete)
    if isinstance(view.representation, Cnf):
        return view.then(View(view.representation))
    circuit = source.view(as_circuit)
    return circuit.then(circuit_to_cnf(circuit.representation))


def in_own_form(source: Source) -> View[Circuit | Cnf]:
    """Clauses stay clauses and a circuit a normal one, so that a reduction keeps the structure."""
    view = source.view(discrete)
    return view if isinstance(view.representation, Cnf) else source.view(as_circuit)
