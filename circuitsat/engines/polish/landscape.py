"""An assignment to hybrid constraints, with what every single flip would gain.

``hard_gain[v]`` is the weighted penalty of hard rows that flipping ``v`` removes, and
``soft_gain[v]`` the cost. ``violated`` holds the hard rows with a penalty. All stay current through
``flip`` and ``add_weight``. ``work`` counts visits to literals.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.relations import AT_LEAST, CLAUSE
from cython.cimports.circuitsat.support.indexed_set import IndexedSet
from cython.cimports.libc.stdint import int64_t

from circuitsat.engines.polish.layout import Layout
from circuitsat.model.arrays import Assignment, DoubleArray, IntArray


@cython.final
@cython.cclass
class Landscape:
    def __init__(self, layout: Layout) -> None:
        rows, pairs = layout.rows, layout.pairs
        self.num_variables, self.hard_rows = rows.num_variables, len(layout.hard)
        self.relations, self.starts, self.literals = rows.relations, rows.starts, rows.literals
        self.coefficients, self.bounds = rows.coefficients, rows.bounds
        self.first, self.holders, self.changes = layout.occurrences()
        self.largest, self.units = layout.scales()
        self.initial_weights = layout.weights
        self.pair_first, self.partners, self.couplings, self.linear, self.constant = pairs
        self.values = np.zeros(self.num_variables + 1, np.uint8)
        self.sums = np.zeros(rows.num_constraints, np.int64)
        self.weights = layout.weights.copy()
        self.hard_gain, self.soft_gain = np.zeros((2, self.num_variables + 1))
        self.violated = IndexedSet(self.hard_rows)
        self.cost = self.work = 0.0

    def load(self, values: Assignment) -> None:
        """Start afresh from these values, with the initial weights."""
        np.asarray(self.values)[:] = values
        self.hard_gain[:] = 0
        self.weights[:] = self.initial_weights
        self.violated.clear()
        self.load_pairs()
        row: cython.int
        index: cython.int
        for row in range(self.sums.shape[0]):
            total: int64_t = 0
            for index in range(self.starts[row], self.starts[row + 1]):
                total += (self.coefficients[index] - self.change_by(index)) >> 1
            self.sums[row] = total
            if not self.is_quiet(row, total, total) or self.penalty(row, total) > 0:
                self.spread(row, self.weights[row])
            if row >= self.hard_rows:
                self.cost += self.weights[row] * self.penalty(row, total)
            elif self.penalty(row, total) > 0:
                self.violated.add(row)
        self.work += self.literals.shape[0] + self.partners.shape[0] // 2 + self.num_variables

    def load_pairs(self) -> cython.void:
        self.cost = self.constant
        variable: cython.int
        index: cython.int
        for variable in range(self.num_variables + 1):
            field: cython.double = 0
            for index in range(self.pair_first[variable], self.pair_first[variable + 1]):
                field += self.couplings[index] * self.values[self.partners[index]]
            self.cost += self.values[variable] * (self.linear[variable] + field / 2)
            field += self.linear[variable]
            self.soft_gain[variable] = (2 * self.values[variable] - 1) * field

    def flip(self, variable: cython.int) -> cython.void:
        hard: cython.double = self.hard_gain[variable]
        soft: cython.double = self.soft_gain[variable]
        direction: cython.int = 1 - 2 * self.values[variable]
        for index in range(self.first[variable], self.first[variable + 1]):
            self.shift_sum(self.holders[index], direction * self.changes[index])
        for index in range(self.pair_first[variable], self.pair_first[variable + 1]):
            partner: cython.int = self.partners[index]
            sign: cython.int = direction * (2 * self.values[partner] - 1)
            self.soft_gain[partner] += self.couplings[index] * sign
        self.values[variable] ^= 1
        self.hard_gain[variable], self.soft_gain[variable] = -hard, -soft
        self.cost -= soft
        self.work += 4 + 2 * (self.first[variable + 1] - self.first[variable])
        self.work += (self.pair_first[variable + 1] - self.pair_first[variable]) // 3

    def shift_sum(self, row: cython.int, change: int64_t) -> cython.void:
        """This spoils the gain of the flipped variable, which ``flip`` then sets."""
        old: int64_t = self.sums[row]
        new: int64_t = old + change
        self.sums[row] = new
        if self.is_quiet(row, min(old, new), max(old, new)):
            return
        before: cython.double = self.penalty(row, old)
        after: cython.double = self.penalty(row, new)
        gains = cython.address(self.soft_gain[0])
        if row < self.hard_rows:
            gains = cython.address(self.hard_gain[0])
            if before == 0 and after > 0:
                self.violated.add(row)
            elif after == 0 and before > 0:
                self.violated.remove(row)
        weight: cython.double = self.weights[row]
        for index in range(self.starts[row], self.starts[row + 1]):
            step: int64_t = self.change_by(index)
            beyond: cython.double = self.penalty(row, new + step) - self.penalty(row, old + step)
            gains[self.literals[index] >> 1] += weight * (after - before - beyond)
        self.work += self.starts[row + 1] - self.starts[row]

    def is_quiet(self, row: cython.int, low: int64_t, high: int64_t) -> cython.bint:
        """Whether the row is one that stays true, or false, with the same gains for these sums."""
        relation: cython.int = self.relations[row]
        if relation == CLAUSE:
            return low > 1
        if relation != AT_LEAST:
            return False
        bound: int64_t = self.bounds[row]
        return low - self.largest[row] >= bound or high + self.largest[row] < bound

    def spread(self, row: cython.int, weight: cython.double) -> cython.void:
        """Add the row's part of the gains, as if it had this weight."""
        now: cython.double = self.penalty(row, self.sums[row])
        index: cython.int
        for index in range(self.starts[row], self.starts[row + 1]):
            gain: cython.double = now - self.penalty(row, self.sums[row] + self.change_by(index))
            if row < self.hard_rows:
                self.hard_gain[self.literals[index] >> 1] += weight * gain
            else:
                self.soft_gain[self.literals[index] >> 1] += weight * gain
        self.work += self.starts[row + 1] - self.starts[row]

    def add_weight(self, row: cython.int, weight: cython.double) -> cython.void:
        """The row must be hard."""
        self.weights[row] += weight
        self.spread(row, weight)

    def assignment(self) -> Assignment:
        return np.array(self.values)

    def violated_rows(self) -> IntArray:
        return self.violated.to_array()

    def gains(self) -> tuple[DoubleArray, DoubleArray, DoubleArray]:
        """The hard gains, the soft gains, and the weights that they stand on."""
        return np.array(self.hard_gain), np.array(self.soft_gain), np.array(self.weights)
