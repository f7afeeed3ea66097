"""A ``Builder`` with soft signals, as weighted clauses from which its gates can be recovered."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import follow, ints, starts_of
from circuitsat.model.circuit import Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.model.weights import HARD
from circuitsat.support.errors import InputError
from circuitsat.transform.circuit.expand import NARROW
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.cnf.clause_writer import gate_clauses


def weighted(design: Design, soft: list[tuple[int, int]]) -> Instance:
    """``soft`` has literals and weights. The first variables are the named signals."""
    if design.is_sequential:
        raise InputError("a Builder with soft signals can have no latch; build each frame")
    names = [*design.symbols.inputs.values(), *design.symbols.gates]
    more, (literals, weights) = Extension(design.circuit), zip(*soft, strict=True)
    goal = more.gates(Kind.AND, ints([len(design.properties)]), design.properties ^ 1) ^ 1
    kept = ints([*2 * design.inputs, *design.symbols.gates.values(), *literals])
    rewriter = Rewriter(more.finish(np.append(design.circuit.constraints, goal)), kept)
    rewriter.hash(expander=NARROW)
    # The constant, which is node 0, gets a variable too, so that every signal has a literal.
    variables = ints(2 * (len(names) + 1 + np.arange(rewriter.circuit.num_nodes)))
    gates = gate_clauses(rewriter.circuit, variables)
    named, units = np.split(follow(variables, follow(rewriter.forward, kept)), [len(names)])
    own = 2 * np.arange(1, len(names) + 1)
    ties = np.column_stack((own, named ^ 1, own ^ 1, named)).ravel()
    lengths = np.diff(gates.starts), np.full(2 * len(names), 2), np.ones(1 + len(units))
    starts = starts_of(ints(np.concatenate(lengths)))
    clauses = ints(np.concatenate((gates.literals, ties, variables[:1] ^ 1, units)))
    hard = np.full(gates.num_constraints + 2 * len(names) + 1, HARD)
    cnf = Cnf(gates.num_variables, starts, clauses, np.append(hard, weights))
    helpers = cnf.num_variables - len(names)
    return Instance(cnf, "wcnf", helper_variables=helpers, variable_names=tuple(names))
