"""Search on a circuit's inputs. The gates follow, by events."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.bits import lowest_bit
from cython.cimports.circuitsat.support.indexed_set import IndexedSet
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.types import (
    Bytes,
    ConstBytes,
    ConstDoubles,
    ConstInts,
    Doubles,
    Ints,
    Words,
)
from cython.cimports.libc.math import log

from circuitsat.model.arrays import ByteArray
from circuitsat.support.occurrences import occurrences
from circuitsat.transform.objective.scored import Scored

# An input whose last flip would have cost this many temperatures is tried only now and then.
HOPELESS = cython.declare(cython.double, 6)
DEAREST = cython.declare(cython.double, 1e9)
ONE = cython.declare(cython.ulonglong, 1)


@cython.final
@cython.cclass
class Flips:
    """``values`` has a byte a literal. A broken constraint costs its ``penalties``, which grow.

    ``pending`` has a bit for each gate that must be evaluated again, and ``summary`` one for each
    word of that. ``changed`` lists the nodes that the last flip has changed.
    """

    muxes: ConstInts
    inputs: ConstInts
    first: ConstInts
    parents: ConstInts
    constraints: ConstInts
    slopes: ConstDoubles
    penalties = cython.declare(Doubles, visibility="readonly")
    dearest: cython.double
    losses: Doubles
    values: Bytes
    pending: Words
    summary: Words
    changed: Ints
    count: cython.int
    broken: IndexedSet
    random: Random
    cost: cython.double
    ticks = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, scored: Scored, seed: int) -> None:
        circuit, size = scored.circuit, scored.circuit.num_nodes
        self.muxes = scored.muxes.ravel()
        self.inputs, self.constraints = circuit.inputs, circuit.constraints
        self.first, entries = occurrences(circuit.starts, circuit.fanins, size, False)
        self.parents, self.slopes = entries >> 1, scored.slopes(scored.soft, scored.weights)
        self.penalties, self.losses = np.zeros(2 * size), np.zeros(len(self.inputs))
        np.asarray(self.penalties)[circuit.constraints] = scored.unit
        self.dearest = DEAREST * scored.unit
        self.values, self.changed = np.zeros(2 * size, np.uint8), np.zeros(size, np.int32)
        self.pending = np.zeros(size // 64 + 1, np.uint64)
        self.summary = np.zeros(size // 4096 + 1, np.uint64)
        self.broken, self.random = IndexedSet(2 * size), Random(seed)

    def load(self, bits: ConstBytes) -> tuple[int, float]:
        """Returns the score: the broken constraints, and the cost up to a constant."""
        node: cython.int
        position: cython.int = 0
        self.values[1], self.cost = 1, 0
        for node in range(1, self.slopes.shape[0]):
            is_input: cython.bint = self.muxes[3 * node] == 0
            value: cython.int = bits[position] if is_input else self.implied(node)
            self.values[2 * node], self.values[2 * node + 1] = value, value ^ 1
            self.cost += value * self.slopes[node]
            position += is_input
        self.broken.clear()
        for position in range(self.constraints.shape[0]):
            if not self.values[self.constraints[position]]:
                self.broken.add(self.constraints[position])
        self.ticks += self.slopes.shape[0] // 2
        return self.broken.size, self.cost

    def nodes(self) -> ByteArray:
        return np.asarray(self.values)[::2].copy()

    def ticks_a_sweep(self) -> int:
        """What it takes to try each input once, judged by a sample. The state is lost."""
        self.load(np.random.default_rng(0).integers(2, size=len(self.inputs), dtype=np.uint8))
        began: cython.longlong = self.ticks
        for _ in range(64):
            self.flip(self.inputs[self.random.below(self.inputs.shape[0])])
        return ((self.ticks - began) // 64 + 2) * self.inputs.shape[0]

    def sweep(self, temperature: cython.double, ticks: cython.longlong) -> tuple[int, float]:
        """Metropolis steps for so many ticks. While a constraint is broken, half aim at it."""
        end: cython.longlong = self.ticks + ticks
        position: cython.int = self.random.below(self.inputs.shape[0])
        while self.ticks < end:
            self.ticks += 2
            if self.broken.size and self.random.chance(0.5):
                self.repair(self.broken.pick(self.random), temperature)
                continue
            position = position + 1 if position + 1 < self.inputs.shape[0] else 0
            if self.losses[position] <= HOPELESS * temperature or self.random.chance(0.1):
                self.losses[position] = self.attempt(self.inputs[position], temperature)
        return self.broken.size, self.cost

    @cython.cfunc
    def repair(self, literal: cython.int, temperature: cython.double) -> cython.int:
        """Justifies it down to an input, and tries that. If it stays false, it gets dearer."""
        node: cython.int = literal >> 1
        while self.muxes[3 * node]:
            is_then: cython.int = self.values[self.muxes[3 * node]]
            taken: cython.int = self.muxes[3 * node + 2 - is_then]
            other: cython.int = self.muxes[3 * node + 1 + is_then]
            may_switch: cython.bint = self.values[other] != self.values[taken]
            is_switched: cython.bint = taken < 2 or self.random.chance(0.5 if may_switch else 0.05)
            node = (self.muxes[3 * node] if is_switched else taken) >> 1
        self.attempt(node, temperature)
        if not self.values[literal]:
            self.penalties[literal] = min(1.05 * self.penalties[literal], self.dearest)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def attempt(self, node: cython.int, temperature: cython.double) -> cython.double:
        """Returns what flipping the input would cost next time."""
        self.flip(node)
        change: cython.double = 0
        penalty: cython.double = 0
        for index in range(self.count):
            true: cython.int = 2 * self.changed[index] + self.values[2 * self.changed[index] + 1]
            change += self.slopes[true >> 1] * (1 - 2 * (true & 1))
            if self.constraints.shape[0]:
                penalty += self.penalties[true ^ 1] - self.penalties[true]
        if change + penalty > -temperature * log(1 - self.random.uniform()):
            for index in range(self.count):
                self.toggle(self.changed[index])
            return change + penalty
        self.cost += change
        for index in range(self.count if self.constraints.shape[0] else 0):
            true = 2 * self.changed[index] + self.values[2 * self.changed[index] + 1]
            if self.penalties[true]:
                self.broken.remove(true)
            if self.penalties[true ^ 1]:
                self.broken.add(true ^ 1)
        return -change - penalty

    @cython.cfunc
    @cython.exceptval(check=False)
    def flip(self, node: cython.int) -> cython.void:
        self.count = 0
        self.change(node)
        top: cython.int
        for top in range(node >> 12, self.summary.shape[0]):
            while self.summary[top]:
                word: cython.int = 64 * top + lowest_bit(self.summary[top])
                while self.pending[word]:
                    gate: cython.int = 64 * word + lowest_bit(self.pending[word])
                    self.pending[word] &= self.pending[word] - 1
                    self.ticks += 1
                    if self.implied(gate) != self.values[2 * gate]:
                        self.change(gate)
                self.summary[top] &= ~(ONE << (word & 63))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def change(self, node: cython.int) -> cython.void:
        self.toggle(node)
        self.changed[self.count] = node
        self.count += 1
        for index in range(self.first[node], self.first[node + 1]):
            parent: cython.int = self.parents[index]
            self.pending[parent >> 6] |= ONE << (parent & 63)
            self.summary[parent >> 12] |= ONE << (parent >> 6 & 63)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def toggle(self, node: cython.int) -> cython.void:
        self.values[2 * node] ^= 1
        self.values[2 * node + 1] ^= 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def implied(self, gate: cython.int) -> cython.int:
        return self.values[self.muxes[3 * gate + 2 - self.values[self.muxes[3 * gate]]]]
