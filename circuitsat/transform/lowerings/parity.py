"""Finds the XORs of a problem in any form, and adds what they imply in that same form."""

import numpy as np

from circuitsat.model.arrays import FALSE, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import from_cnf, joined
from circuitsat.transform.circuit.extend import constrained, with_constrained_gates
from circuitsat.transform.gauss.elimination import Eliminator
from circuitsat.transform.hybrid.encode import with_pairs_as_clauses
from circuitsat.transform.hybrid.gates import circuit_to_hybrid
from circuitsat.transform.hybrid.gather import gather_xors
from circuitsat.transform.hybrid.normal import normalise
from circuitsat.transform.source import Combinational
from circuitsat.transform.view import VariableMap, View


def with_parity_facts(problem: Combinational, seconds: float) -> View[Combinational] | None:
    """An unweighted problem with the units and equivalences that elimination finds, if any."""
    rows = parity_form(problem)
    if rows is None:
        return None
    facts = Eliminator(seconds).reduce(rows.representation)[1]
    return strengthened(problem, facts) if facts.num_constraints else None


def parity_form(problem: Combinational) -> View[Hybrid] | None:
    """Normal rows over the same variables, with the XORs spelt out; ``None`` if there are none.

    Equivalences do not count unless they are the whole problem: every other stage handles them.
    """
    if isinstance(problem, Circuit):
        return circuit_to_hybrid(problem) if (problem.kinds == Kind.XOR).any() else None
    rows = gather_xors(from_cnf(problem), smallest=2)
    xors, lengths = rows.relations == Relation.XOR, np.diff(rows.starts)
    pure = ((xors | (lengths == 1)) & rows.hard).all()
    return View(normalise(rows)) if pure or (xors & (lengths > 2)).any() else None


def strengthened(problem: Combinational, facts: Hybrid) -> View[Combinational]:
    """The unweighted problem with these units and equivalences added."""
    if isinstance(problem, Hybrid):
        return View(joined(problem, facts))
    if isinstance(problem, Cnf):
        rows = joined(from_cnf(problem), with_pairs_as_clauses(facts))
        return View(Cnf(problem.num_variables, rows.starts, rows.literals))
    if facts.is_refuted:
        return View(constrained(problem, ints([FALSE])))
    pairs = facts.select(facts.relations == Relation.XOR)
    circuit = constrained(problem, facts.select(facts.relations != Relation.XOR).literals)
    circuit = with_constrained_gates(circuit, Kind.XOR, pairs.starts, pairs.literals, negated=False)
    forward = ints(2 * np.arange(problem.num_nodes))
    return View(circuit, (VariableMap(forward, circuit.num_variables, problem, circuit),))
