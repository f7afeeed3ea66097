"""The Tseitin clauses of a whole circuit of AND, ITE and narrow XOR gates."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.cnf.clause_writer import ClauseWriter

from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf


def gate_clauses(circuit: Circuit, forward: ConstInts) -> Cnf:
    """Node ``v`` is CNF literal ``forward[v]``, which may be a constant."""
    kinds: ConstBytes = circuit.kinds
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    constraints: ConstInts = circuit.constraints
    operands: IntVector = IntVector()
    writer: ClauseWriter = ClauseWriter()
    writer.num_variables = np.max(forward) >> 1
    node: cython.int
    index: cython.int
    for node in range(kinds.shape[0]):
        operands.size = 0
        for index in range(starts[node], starts[node + 1]):
            operands.push(forward[fanins[index] >> 1] ^ (fanins[index] & 1))
        writer.gate(kinds[node], forward[node], operands)
    for index in range(constraints.shape[0]):
        writer.clause(forward[constraints[index] >> 1] ^ (constraints[index] & 1), 0, 0)
    return writer.take()
