"""The surroundings of a gate, with a truth table for each signal in them."""

# mypy cannot see the attributes, constants and inline methods of the .pxd files.
# mypy: disable-error-code="attr-defined, has-type, name-defined"
# ruff: noqa: F821

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import column, negated_if
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.resubstitution.graph import Graph

# What ``rows`` has for a node without a table.
OUTSIDE = cython.declare(cython.int, -1)
INSIDE = cython.declare(cython.int, -2)
MOST_NEIGHBOURS = cython.declare(cython.int, 30)


@cython.final
@cython.cclass
class Neighbourhood:
    """The tables are over ``leaves``, a cut of the root. ``doomed`` gates above the cut would go
    with the root. The ``divisors`` are the nodes that would stay, and so could express it.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.leaves, self.members = IntVector(), IntVector()
        self.divisors, self.rows = IntVector(), IntVector()
        self.tables = np.zeros(WORDS * (MOST_DIVISORS + 2 * MOST_INNER + 4), np.uint64)
        self.rows.push(0)

    def open(self, root: cython.int, most_leaves: cython.int) -> cython.int:
        index: cython.int
        word: cython.int
        while self.members.size:
            self.rows.items[self.members.pop()] = OUTSIDE
        self.rows.resize(self.graph.users.size, OUTSIDE)
        self.leaves.size = 0
        self.enter(root)
        for _ in range(MOST_INNER):
            node: cython.int = self.cheapest_leaf(most_leaves - self.leaves.size)
            if not node:
                break
            self.enter(self.graph.fanin(node, 0) >> 1)
            self.enter(self.graph.fanin(node, 1) >> 1)
        self.divisors.assign(self.leaves)
        self.filled = self.leaves.size + 1
        for index in range(self.leaves.size):
            self.rows.items[self.leaves.items[index]] = index + 1
            for word in range(WORDS):
                self.tables[WORDS * (index + 1) + word] = (
                    column(index) if index < 6 else negated_if(0, word >> index - 6)
                )
        self.doomed = self.count_doomed(root, -1)
        self.simulate(root)
        index = 0
        while index < self.divisors.size < MOST_DIVISORS:
            self.add_neighbours(self.divisors.items[index], root)
            index += 1
        self.count_doomed(root, 1)
        self.ticks += 20 * self.members.size
        return 0

    def enter(self, node: cython.int) -> cython.int:
        if self.rows.items[node] == OUTSIDE:
            self.rows.items[node] = INSIDE
            self.members.push(node)
            self.leaves.push(node)
        return 0

    def cheapest_leaf(self, room: cython.int) -> cython.int:
        """Take out the gate whose fan-ins add the fewest leaves, if they fit. Returns it, or 0."""
        best: cython.int = -1
        least: cython.int = room + 2
        index: cython.int
        for index in range(self.leaves.size):
            node: cython.int = self.leaves.items[index]
            if self.graph.is_gate(node):
                added: cython.int = self.rows.items[self.graph.fanin(node, 0) >> 1] == OUTSIDE
                added += self.rows.items[self.graph.fanin(node, 1) >> 1] == OUTSIDE
                if added < least:
                    best, least = index, added
        if best < 0:
            return 0
        node = self.leaves.items[best]
        self.leaves.items[best] = self.leaves.last()
        self.leaves.size -= 1
        return node

    def count_doomed(self, node: cython.int, step: cython.int) -> cython.int:
        """With a ``step`` of -1 the doomed gates lose their users, and with 1 get them back."""
        count: cython.int = 1
        side: cython.int
        for side in range(2):
            fanin: cython.int = self.graph.fanin(node, side) >> 1
            if self.rows.items[fanin] == INSIDE or self.rows.items[fanin] > self.leaves.size:
                self.graph.users.items[fanin] += step
                if self.graph.users.items[fanin] == (step > 0):
                    count += self.count_doomed(fanin, step)
        return count

    def simulate(self, node: cython.int) -> cython.int:
        """Give the gate a table, after those of its fan-ins that have none."""
        left: cython.int = self.graph.fanin(node, 0)
        right: cython.int = self.graph.fanin(node, 1)
        word: cython.int
        for word in range(2):
            fanin: cython.int = (right if word else left) >> 1
            if self.rows.items[fanin] < 0:
                self.simulate(fanin)
                if self.graph.users.items[fanin]:
                    self.divisors.push(fanin)
        for word in range(WORDS):
            self.tables[WORDS * self.filled + word] = self.word(left, word) & self.word(right, word)
        self.rows.items[node] = self.filled
        self.filled += 1
        return 0

    def add_neighbours(self, node: cython.int, root: cython.int) -> cython.int:
        """The live gates on this divisor and another are divisors too."""
        graph: Graph = self.graph
        place: cython.int = graph.heads.items[node]
        for _ in range(MOST_NEIGHBOURS):
            if place < 0 or self.divisors.size >= MOST_DIVISORS:
                break
            gate: cython.int = place >> 1
            other: cython.int = graph.fanin(gate, ~place & 1) >> 1
            is_known: cython.bint = other != root and self.rows.items[other] >= 0
            is_live: cython.bint = graph.users.items[other] and graph.users.items[gate]
            if is_known and is_live and self.rows.items[gate] == OUTSIDE:
                self.members.push(gate)
                self.divisors.push(gate)
                self.simulate(gate)
            place = graph.links.items[place]
            self.ticks += 3
        return 0
