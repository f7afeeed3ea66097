"""Partitions clauses into blocks and enumerates each block's minterms."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import MAX_WIDTH
from cython.cimports.circuitsat.support.types import ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.blocks.store import BlockStore

from circuitsat.model.blocks import Blocks
from circuitsat.model.cnf import Cnf
from circuitsat.transform.recover.clause_table import ClauseTable
from circuitsat.transform.recover.gates import gate_of_each_clause


def consecutive_blocks(cnf: Cnf, width: cython.int = 6) -> Blocks:
    """Each clause joins the current block if that stays within ``width``, or starts the next."""
    store: BlockStore = BlockStore(ClauseTable(cnf).to_cnf())
    current: cython.int = 0
    for clause in range(1, store.count):
        if not store.join(current, clause, min(width, MAX_WIDTH)):
            current = clause
    return store.to_blocks()


def gate_blocks(cnf: Cnf) -> Blocks:
    """One block for each gate that fits into one, and one for each other clause."""
    table = ClauseTable(cnf)
    store: BlockStore = BlockStore(table.to_cnf())
    gates: ConstInts = gate_of_each_clause(table)
    hosts: Ints = np.full(np.max(gates, initial=0) + 1, -1, np.int32)
    for clause in range(store.count):
        gate: cython.int = gates[clause]
        if gate >= 0 and not (hosts[gate] >= 0 and store.join(hosts[gate], clause, MAX_WIDTH)):
            hosts[gate] = clause
    return store.to_blocks()


def split_long_clauses(cnf: Cnf) -> Cnf:
    """Chains each clause of over six literals through new variables, numbered after the others."""
    starts: ConstInts = cnf.starts
    literals: ConstInts = cnf.literals
    variables: cython.int = cnf.num_variables
    new_starts: IntVector = IntVector.of([0])
    pieces: IntVector = IntVector()
    clause: cython.int
    index: cython.int
    for clause in range(starts.shape[0] - 1):
        for index in range(starts[clause], starts[clause + 1]):
            if pieces.size - new_starts.last() == MAX_WIDTH - 1 and index + 1 < starts[clause + 1]:
                variables += 1
                pieces.push(2 * variables)
                new_starts.push(pieces.size)
                pieces.push(2 * variables + 1)
            pieces.push(literals[index])
        new_starts.push(pieces.size)
    return Cnf(variables, new_starts.to_array(), pieces.to_array())
