"""A circuit as CNF with one variable a gate, and a CNF as a circuit with one gate a clause."""

import numpy as np

from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.transform.circuit.expand import UNLIMITED, Expander, expand, has_wide_gates
from circuitsat.transform.cnf.clause_writer import gate_clauses
from circuitsat.transform.view import VariableMap, View

_WIDEST_XOR = 3


def circuit_to_cnf(circuit: Circuit) -> View[Cnf]:
    """A constrained gate without a parent needs no variable: a false AND is a plain clause."""
    view = View(circuit)
    if has_wide_gates(circuit, _WIDEST_XOR):
        view = expand(circuit, Expander(UNLIMITED, _WIDEST_XOR, keep_ite=True))
        circuit = view.representation
    parentless = circuit.kinds > Kind.INPUT
    parentless[circuit.fanins >> 1] = False
    outputs = circuit.constraints[parentless[circuit.constraints >> 1]]
    numbered = np.ones(circuit.num_nodes, np.bool_)
    numbered[0] = numbered[outputs >> 1] = False
    forward = ints(2 * np.cumsum(numbered))
    forward[outputs >> 1] = (outputs & 1) ^ 1
    cnf = gate_clauses(circuit, forward)
    return view.then(View(cnf, (VariableMap(forward, cnf.num_variables, circuit),)))


def clauses_to_circuit(cnf: Cnf) -> View[Circuit]:
    """Every variable is an input, and every clause a constrained gate."""
    inputs, gates = cnf.num_variables + 1, cnf.num_constraints
    counts = (1, inputs - 1, gates)
    circuit = Circuit(
        np.repeat(np.array((Kind.CONSTANT, Kind.INPUT, Kind.AND), np.uint8), counts),
        ints(np.concatenate((np.zeros(inputs, np.int32), cnf.starts))),
        cnf.literals ^ 1,
        np.zeros(inputs + gates, np.int32),
        ints(2 * np.arange(inputs, inputs + gates) + 1),
    )
    step = VariableMap(ints(2 * np.arange(inputs)), circuit.num_variables, None, circuit)
    return View(circuit, (step,))
