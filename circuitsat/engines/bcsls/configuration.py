"""An assignment to all gates of a normal circuit, and the moves that would justify one."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, ITE, XOR
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import Assignment, ints, literal_values, row_sums
from circuitsat.model.circuit import Circuit
from circuitsat.support.occurrences import occurrences

SAMPLED_SUBSETS = cython.declare(cython.int, 8)


@cython.final
@cython.cclass
class Configuration:
    """``surplus[g]`` is the number of true fan-ins of ``g``, less the number that it needs.

    Constrained nodes always have their required values. After ``list_moves``, move ``m`` flips the
    nodes ``flips[moves[m]:moves[m + 1]]``.
    """

    def __init__(self, circuit: Circuit, random: Random) -> None:
        self.kinds = circuit.kinds
        self.starts, self.fanins = starts, fanins = circuit.starts, circuit.fanins
        self.first_parent, self.parents = occurrences(starts, fanins, circuit.num_variables, False)
        counted = circuit.thresholds * (circuit.kinds == AT_LEAST)
        self.needed = ints(np.where(circuit.kinds == AND, np.diff(circuit.starts), counted))
        self.constrained = np.zeros(circuit.num_nodes, np.uint8)
        np.asarray(self.constrained)[circuit.constraints >> 1] = 1
        self.moves, self.flips, self.candidates = IntVector(), IntVector(), IntVector()
        self.random = random

    def assign(self, values: Assignment) -> None:
        self.values = values.copy()
        true = row_sums(np.asarray(self.starts), literal_values(values, np.asarray(self.fanins)))
        self.surplus = ints(true - np.asarray(self.needed))

    def list_moves(self, gate: cython.int, most: cython.int) -> cython.int:
        """List the subset-minimal justifications of an unjustified gate; return how many.

        Those that would change a constrained node are left out. Of more than ``most``, a random
        sample is listed. An XOR is justified by flipping one fan-in, which keeps the others.
        """
        self.flips.size = self.moves.size = self.candidates.size = 0
        self.moves.push(0)
        if self.kinds[gate] == ITE:
            return self.list_selector_moves(gate)
        wanted: cython.int = self.values[gate]
        for index in range(self.starts[gate], self.starts[gate + 1]):
            literal: cython.int = self.fanins[index]
            helps: cython.bint = self.kinds[gate] == XOR or self.value(literal) != wanted
            if helps and not self.constrained[literal >> 1]:
                self.candidates.push(literal >> 1)
        if self.kinds[gate] == XOR:
            return self.list_subsets(1, most)
        return self.list_subsets(-self.surplus[gate] if wanted else self.surplus[gate] + 1, most)

    def list_subsets(self, size: cython.int, most: cython.int) -> cython.int:
        """Moves that flip ``size`` of the candidates."""
        pool: IntVector = self.candidates
        if size > pool.size:
            return 0
        subsets: cython.int = pool.size if size == 1 else SAMPLED_SUBSETS
        count: cython.int = 1 if size == pool.size else min(subsets, most)
        index: cython.int
        for move in range(count):
            first: cython.int = move if size == 1 else 0
            for index in range(first, first + size):
                other: cython.int = index + self.random.below(pool.size - index)
                pool.items[index], pool.items[other] = pool.items[other], pool.items[index]
                self.flips.push(pool.items[index])
            self.moves.push(self.flips.size)
        return count

    def list_selector_moves(self, gate: cython.int) -> cython.int:
        condition: cython.int = self.fanins[self.starts[gate]]
        then: cython.int = self.fanins[self.starts[gate] + 1]
        otherwise: cython.int = self.fanins[self.starts[gate] + 2]
        wanted: cython.int = self.values[gate]
        self.add_pair(condition, 1, then, wanted)
        self.add_pair(condition, 0, otherwise, wanted)
        if self.value(then) == self.value(otherwise):
            # If one branch is right already, this is the move that corrects the selected one.
            self.add_pair(then, wanted, otherwise, wanted)
        return self.moves.size - 1

    def add_pair(
        self,
        first: cython.int,
        first_value: cython.int,
        second: cython.int,
        second_value: cython.int,
    ) -> cython.int:
        flips_first: cython.bint = self.value(first) != first_value
        flips_second: cython.bint = self.value(second) != second_value
        if flips_first and self.constrained[first >> 1]:
            return 0
        if flips_second and self.constrained[second >> 1]:
            return 0
        if flips_first:
            self.flips.push(first >> 1)
        if flips_second:
            self.flips.push(second >> 1)
        return self.moves.push(self.flips.size)
