"""Justification with forward propagation: a flip is carried up through the gates it upsets."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.bcsls.walk import CircuitWalk
from cython.cimports.circuitsat.support.bits import lowest_bit
from cython.cimports.circuitsat.support.types import ConstInts, Longs, Words
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.libc.stdint import uint64_t

from circuitsat.engines.bcsls.controllability import literal_probabilities
from circuitsat.model.arrays import Assignment
from circuitsat.model.circuit import Circuit

LEAST_WEIGHT = 10
WEIGHT_A_BIT = 30
WEIGHT_STEP = cython.declare(cython.int, 8)
MOST_MOVES = cython.declare(cython.int, 12)
ENTRANTS = cython.declare(cython.int, 16)


@cython.final
@cython.cclass
class PropagatingWalk(CircuitWalk):
    """``open_gates`` holds every unjustified gate, and a greedy move lowers their weight.

    The weight of a gate's value starts at how unlikely random inputs are to produce it, so moves
    lead towards what is easy to justify. It grows each time the gate is picked, so the walk
    leaves a branch that keeps failing.

    While a move is tried, ``open_gates`` stays as it was before the move, ``trail`` lists the
    nodes flipped, and ``crossed`` the gates whose membership the move would change. ``queue`` is
    a bit set of the gates to look at, with one bit of ``summary`` for each of its words.
    """

    levels: ConstInts
    first_weights: object
    weights: Longs
    queue: Words
    summary: Words
    queued: cython.int
    trail: IntVector
    crossed: IntVector
    deepest_first = cython.declare(cython.bint, visibility="public")

    def __init__(self, circuit: Circuit, noise: float, adaptive: bool, seed: int) -> None:
        super().__init__(circuit, noise, adaptive, seed)
        self.levels = circuit.levels()
        surprise = np.maximum(-np.log2(literal_probabilities(circuit)), 0)
        self.first_weights = (LEAST_WEIGHT + WEIGHT_A_BIT * surprise).astype(np.int64)
        self.queue = np.zeros(circuit.num_nodes // 64 + 1, np.uint64)
        self.summary = np.zeros(circuit.num_nodes // 4096 + 1, np.uint64)
        self.trail, self.crossed = IntVector(), IntVector()

    def restart(self, values: Assignment) -> None:
        super().restart(values)
        self.weights = np.array(self.first_weights)
        for node in range(len(values)):
            if not self.state.is_justified(node):
                self.open_gates.add(node)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def move(self) -> cython.int:
        gate: cython.int = self.pick()
        count: cython.int = self.state.list_moves(gate, MOST_MOVES)
        self.weights[self.claim(gate)] += WEIGHT_STEP
        if not self.state.constrained[gate] and (count == 0 or self.random.chance(self.noise / 4)):
            self.state.flips.size = self.state.moves.size = 0
            self.state.moves.push(0)
            self.state.flips.push(gate)
            self.state.moves.push(1)
            self.attempt(0)
        elif count == 1 or (count > 1 and self.random.chance(self.noise)):
            self.attempt(self.random.below(count))
        elif count > 1:
            self.attempt_cheapest(count)
        return self.commit()

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        gate: cython.int = self.open_gates.pick(self.random)
        if self.deepest_first:
            for _ in range(min(self.open_gates.size, ENTRANTS)):
                other: cython.int = self.open_gates.pick(self.random)
                gate = other if self.levels[other] < self.levels[gate] else gate
        return gate

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def attempt_cheapest(self, count: cython.int) -> cython.int:
        best: cython.int = 0
        least: cython.longlong = 0
        ties: cython.int = 0
        for move in range(count):
            change: cython.longlong = self.attempt(move)
            if move == 0 or change <= least:
                ties = ties + 1 if change == least else 1
                least = change
                best = move if self.random.below(ties) == 0 else best
            if move == count - 1 == best:
                return 0
            self.undo()
        self.attempt(best)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def claim(self, gate: cython.int) -> cython.int:
        """The gate's literal that is true now."""
        return 2 * gate + 1 - self.state.values[gate]

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def attempt(self, move: cython.int) -> cython.longlong:
        """Make a move and propagate it in topological order; return the change in weight."""
        first: cython.int = self.state.moves.items[move]
        end: cython.int = self.state.moves.items[move + 1]
        lowest: cython.int = 1 << 30
        for index in range(first, end):
            node: cython.int = self.state.flips.items[index]
            self.enqueue(node)
            self.flip(node)
            self.state.constrained[node] = 2
            lowest = min(lowest, node)
        change: cython.longlong = self.propagate(lowest >> 12)
        for index in range(first, end):
            self.state.constrained[self.state.flips.items[index]] = 0
        return change

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self, block: cython.int) -> cython.longlong:
        """The move's own flips count as constrained meanwhile, so that they are not undone."""
        change: cython.longlong = 0
        while self.queued:
            while not self.summary[block]:
                block += 1
            gate: cython.int = self.dequeue(block)
            broken: cython.bint = not self.state.is_justified(gate)
            if broken == self.open_gates.contains(gate):
                continue
            if broken and not self.state.constrained[gate]:
                self.flip(gate)
            else:
                self.crossed.push(gate)
                weight: cython.longlong = self.weights[self.claim(gate)]
                change += weight if broken else -weight
        return change

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def flip(self, node: cython.int) -> cython.int:
        value: cython.int = self.state.values[node] ^ 1
        self.state.values[node] = value
        for edge in range(self.state.first_parent[node], self.state.first_parent[node + 1]):
            parent: cython.int = self.state.tell_parent(edge, value)
            if (
                self.open_gates.contains(parent)
                or self.state.implied(parent) != self.state.values[parent]
            ):
                self.enqueue(parent)
        self.ticks += 4 + 2 * (self.state.first_parent[node + 1] - self.state.first_parent[node])
        return self.trail.push(node)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def enqueue(self, node: cython.int) -> cython.void:
        one: uint64_t = 1
        self.queued += ~self.queue[node >> 6] >> (node & 63) & 1
        self.queue[node >> 6] |= one << (node & 63)
        self.summary[node >> 12] |= one << (node >> 6 & 63)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def dequeue(self, block: cython.int) -> cython.int:
        word: cython.int = 64 * block + lowest_bit(self.summary[block])
        node: cython.int = 64 * word + lowest_bit(self.queue[word])
        self.queue[word] &= self.queue[word] - 1
        self.summary[block] &= self.summary[block] - (self.queue[word] == 0)
        self.queued -= 1
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def undo(self) -> cython.void:
        self.crossed.size = 0
        while self.trail.size:
            node: cython.int = self.trail.pop()
            value: cython.int = self.state.values[node] ^ 1
            self.state.values[node] = value
            for edge in range(self.state.first_parent[node], self.state.first_parent[node + 1]):
                self.state.tell_parent(edge, value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def commit(self) -> cython.int:
        self.trail.size = 0
        while self.crossed.size:
            gate: cython.int = self.crossed.pop()
            if self.open_gates.contains(gate):
                self.open_gates.remove(gate)
            else:
                self.open_gates.add(gate)
        return 0
