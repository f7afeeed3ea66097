"""A circuit as clauses, each of which belongs to the gate that it helps to define."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import starts_of
from circuitsat.model.cnf import Cnf


@cython.final
@cython.cclass
class Gates:
    """A clause's first literal is its gate's, and the others are of earlier variables.

    A gate's clauses are adjacent, and a variable without any is a *leaf*. The *demands* of a true
    literal are its gate's clauses that it does not satisfy itself: each is stored as a length and
    the other literals. The solver gets one more variable, a leaf, for its own use.
    """

    def __init__(self, cnf: Cnf) -> None:
        self.cnf = cnf
        self.num_variables = cnf.num_variables + 1
        self.index_fanins(cnf.starts, cnf.literals)
        owners = cnf.literals[cnf.starts[:-1]] ^ 1
        lengths = np.bincount(owners, np.diff(cnf.starts), 2 * self.num_variables + 2)
        self.demand_starts = starts_of(lengths.astype(np.int32))
        self.index_demands(cnf.starts, cnf.literals)

    def index_fanins(self, starts: ConstInts, literals: ConstInts) -> None:
        counts: Ints = np.zeros(self.num_variables + 1, np.int32)
        last_user: Ints = np.zeros(self.num_variables + 1, np.int32)
        fanins: IntVector = IntVector()
        clause: cython.int
        index: cython.int
        for clause in range(starts.shape[0] - 1):
            gate: cython.int = literals[starts[clause]] >> 1
            for index in range(starts[clause] + 1, starts[clause + 1]):
                if last_user[literals[index] >> 1] != gate:
                    last_user[literals[index] >> 1] = gate
                    fanins.push(literals[index] & ~1)
                    counts[gate] += 1
        self.fanin_starts, self.fanins = starts_of(np.asarray(counts)), fanins.to_array()

    def index_demands(self, starts: ConstInts, literals: ConstInts) -> None:
        ends: Ints = np.array(self.demand_starts)
        self.demands = np.empty(literals.shape[0], np.int32)
        clause: cython.int
        offset: cython.int
        for clause in range(starts.shape[0] - 1):
            owner: cython.int = literals[starts[clause]] ^ 1
            length: cython.int = starts[clause + 1] - starts[clause]
            self.demands[ends[owner]] = length - 1
            for offset in range(1, length):
                self.demands[ends[owner] + offset] = literals[starts[clause] + offset]
            ends[owner] += length
