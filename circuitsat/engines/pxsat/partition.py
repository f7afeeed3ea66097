"""Partition crossover: the best of the 2^q ways to mix two assignments, in linear time."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.pxsat.wide import Wide
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, ConstLongs, Ints

from circuitsat.engines.pxsat.formula import Formula

# A variable is SHARED by the parents, or it differs and is yet to be, or has been, REACHED.
SHARED = cython.declare(cython.int, 0)
DIFFERS = cython.declare(cython.int, 1)
REACHED = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Partition:
    """Two variables in which the parents differ interact if they are in one clause that no shared
    variable satisfies. Each component of that graph comes whole from the better parent for it.
    """

    starts: ConstInts
    literals: ConstInts
    first: ConstInts
    rows: ConstInts
    soft_weights: ConstLongs
    num_hard: cython.int
    hard_penalty: Wide
    child: Bytes
    state: Bytes
    members: Ints
    num_members: cython.int
    seen_in: Bytes
    epoch: cython.uchar
    components = cython.declare(cython.int, visibility="readonly")
    ticks = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, formula: Formula) -> None:
        self.starts, self.literals = formula.starts, formula.literals
        self.first, self.rows = formula.first, formula.rows
        self.soft_weights, self.hard_penalty = formula.soft_weights, formula.hard_penalty
        self.num_hard = formula.num_hard
        self.state = np.zeros(formula.num_variables + 1, np.uint8)
        self.members = np.empty(formula.num_variables + 1, np.int32)
        self.seen_in = np.zeros(formula.num_clauses, np.uint8)

    def cross(self, child: Bytes, other: ConstBytes, least_gain: cython.int = 0) -> int:
        """Turn parent ``child`` into the offspring, and return how much its penalty fell.

        A component comes from ``other`` if that gains ``least_gain``. ``components`` counts them.
        """
        self.child = child
        self.components = 0
        if self.epoch == 255:
            self.seen_in[:] = 0
            self.epoch = 0
        self.epoch += 1
        variable: cython.int
        place: cython.int
        for variable in range(child.shape[0]):
            self.state[variable] = child[variable] ^ other[variable]
        self.ticks += child.shape[0]
        total: Wide = 0
        for variable in range(child.shape[0]):
            if self.state[variable] != DIFFERS:
                continue
            gain: Wide = self.explore(variable)
            self.components += self.first[2 * variable] < self.first[2 * variable + 2]
            if gain >= least_gain:
                total += gain
                for place in range(self.num_members):
                    child[self.members[place]] ^= 1
        return total

    def penalty(self, values: ConstBytes) -> int:
        total: Wide = 0
        row: cython.int
        index: cython.Py_ssize_t
        for row in range(self.starts.shape[0] - 1):
            is_true: cython.int = 0
            for index in range(self.starts[row], self.starts[row + 1]):
                is_true |= values[self.literals[index] >> 1] ^ (self.literals[index] & 1)
            if not is_true:
                total += self.weight(row)
        self.ticks += self.literals.shape[0]
        return total

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def weight(self, row: cython.int) -> Wide:
        if row < self.num_hard:
            return self.hard_penalty
        return self.soft_weights[row - self.num_hard]

    @cython.cfunc
    @cython.exceptval(check=False)
    def explore(self, root: cython.int) -> Wide:
        """Collect a component in ``members``, and return the gain of flipping all of it."""
        self.members[0], self.num_members = root, 1
        self.state[root] = REACHED
        gain: Wide = 0
        place: cython.int = 0
        entry: cython.Py_ssize_t
        while place < self.num_members:
            variable: cython.int = self.members[place]
            place += 1
            self.ticks += 4 * (self.first[2 * variable + 2] - self.first[2 * variable])
            for entry in range(self.first[2 * variable], self.first[2 * variable + 2]):
                row: cython.int = self.rows[entry]
                if self.seen_in[row] != self.epoch:
                    self.seen_in[row] = self.epoch
                    gain += self.join(row)
        return gain

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def join(self, row: cython.int) -> Wide:
        """Add the variables that a clause links to the component; return its part of the gain."""
        true_by_shared: cython.int = 0
        true_now: cython.int = 0
        true_flipped: cython.int = 0
        index: cython.Py_ssize_t
        for index in range(self.starts[row], self.starts[row + 1]):
            variable: cython.int = self.literals[index] >> 1
            is_true: cython.int = self.child[variable] ^ (self.literals[index] & 1)
            differs: cython.int = self.state[variable] != SHARED
            true_by_shared |= is_true & ~differs
            true_now |= is_true
            true_flipped |= is_true ^ differs
        if true_by_shared:
            return 0
        for index in range(self.starts[row], self.starts[row + 1]):
            variable = self.literals[index] >> 1
            if self.state[variable] == DIFFERS:
                self.state[variable] = REACHED
                self.members[self.num_members] = variable
                self.num_members += 1
        return 0 if true_now == true_flipped else (true_flipped - true_now) * self.weight(row)
