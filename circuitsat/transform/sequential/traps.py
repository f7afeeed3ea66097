"""Which steps of a design lead nowhere. Searches for a bug avoid them; no proof relies on this."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from circuitsat.model.arrays import TRUE, UNASSIGNED, BoolArray, IntArray, follow, ints
from circuitsat.model.design import Design
from circuitsat.model.ternary import Ternary
from circuitsat.transform.circuit.conjuncts import conjuncts
from circuitsat.transform.circuit.extend import Extension

# Each candidate costs a pass over the gates.
_MOST_FANINS = 4_000_000


class Lookahead:
    """Adds gates about the next state to ``more``, an extension of the design's circuit."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self.more = Extension(design.circuit)

    def guards(self) -> IntArray:
        """What a step must satisfy for the one property to hold later."""
        circuit = self._design.circuit
        alive = conjuncts(circuit, lifelines(self._design))
        required = np.append(circuit.constraints, alive)
        if not len(required):
            return ints()
        return ints(np.append(alive[self._reads_input[alive >> 1]], self.ahead(required)))

    def excuse(self) -> int:
        """A step needs no guard if it is bad, or if the next state is bad by itself."""
        bad = self._design.properties
        if self._reads_input[bad[0] >> 1]:
            return int(bad[0])
        return self.more.implies(int(bad[0]) ^ 1, self.more.all_of(self.ahead(bad)))

    def ahead(self, literals: IntArray) -> IntArray:
        """The conjuncts of these that depend on no input, one frame later."""
        parts = conjuncts(self._design.circuit, literals)
        parts = parts[~self._reads_input[parts >> 1]]
        return follow(self._later, parts) if len(parts) else parts

    @cached_property
    def _reads_input(self) -> BoolArray:
        return self._design.circuit.dependants(self._design.inputs)

    @cached_property
    def _later(self) -> IntArray:
        design = self._design
        leaves = np.append(design.latches, design.inputs)
        return self.more.copy(design.circuit, leaves, np.append(design.next, 2 * design.inputs))


def lifelines(design: Design) -> IntArray:
    """The next values of the latches that the property needs, and that never come back once lost.

    Many designs keep their constraints in such a latch, which says that all is valid so far.
    """
    places = np.full(design.circuit.num_nodes, -1)
    places[design.latches] = np.arange(len(design.latches))

    def needed_by(literals: IntArray) -> IntArray:
        parts = conjuncts(design.circuit, literals)
        return parts[places[parts >> 1] >= 0]

    def ahead(literals: IntArray) -> IntArray:
        return ints(design.next[places[literals >> 1]] ^ (literals & 1))

    needed = needed_by(design.properties)
    needed = np.union1d(needed, needed_by(ahead(needed)))
    needed = needed[: _MOST_FANINS // (len(design.circuit.fanins) + 1)]
    if not len(needed):
        return ints()
    ternary = Ternary(design)
    settled = ternary.evaluate(np.full(len(design.latches), UNASSIGNED, np.uint8), design.next)
    found = []
    for literal, following in zip(needed.tolist(), ahead(needed).tolist(), strict=True):
        state = settled.copy()
        state[places[literal >> 1]] = literal & 1
        if ternary.evaluate(state, ints([following ^ 1]))[0] == TRUE:
            found.append(following)
    return ints(found)
