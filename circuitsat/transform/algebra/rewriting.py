"""Backward rewriting: each gate of a weighted sum gives way to its definition, from the top down.

Every step replaces a node by a function that it equals, so no choice of order or phase can make
a sum seem to vanish. The choices only keep the polynomial small.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Generator
from typing import TypeAlias

from circuitsat.model.arrays import BoolArray
from circuitsat.model.circuit import Circuit
from circuitsat.transform.algebra.cells import Leaves, cells_of
from circuitsat.transform.algebra.polynomial import Polynomial

Sum: TypeAlias = list[tuple[int, int]]
"""Literals, each with its weight."""

_SECONDS_A_TICK, _SECONDS_A_TRIAL, _SECONDS_A_NODE = 1.2e-8, 8e-6, 3e-6
_LEAST_ROOM, _ROOM_A_CELL = 20_000, 10
_FEW_USERS = 8


class Rewriting:
    """A cell is *ready* once no cell that is left reads it. ``_queue`` has the ready ones by the
    terms that each added when it was last tried, and then from the top down.
    """

    def __init__(self, circuit: Circuit, terms: Sum, bits: int, is_late: BoolArray) -> None:
        """Marked gates wait for all others, as the sum is likely to vanish above them."""
        self._polynomial = Polynomial(circuit.num_nodes, bits)
        for literal, weight in terms:
            self._polynomial.add(literal, weight)
        self._polynomial.commit()
        self._cells = cells_of(circuit, (literal >> 1 for literal, _ in terms))
        self._homes = {node: leaves for leaves, cell in self._cells.items() for node, _ in cell}
        self._readers = Counter(self._homes.get(n, ()) for leaves in self._cells for n in leaves)
        self._levels, self._is_late = circuit.levels().tolist(), is_late.tolist()
        self._queue: list[tuple[bool, int, int, Leaves]] = []
        self._put_off: dict[int, list[Leaves]] = {}
        self._growths: dict[Leaves, int] = {}
        self._room = _LEAST_ROOM + _ROOM_A_CELL * len(self._cells)
        self.peak = self.trials = 0
        for leaves in self._cells:
            if not self._readers[leaves]:
                self._enqueue(leaves, 0)

    def vanishes(self) -> Generator[float, None, bool]:
        """Whether the sum is shown to be zero, modulo ``2 ** bits``, before it grows too large."""
        polynomial, ticks = self._polynomial, 0
        yield _SECONDS_A_NODE * len(self._levels)
        while self._queue and 0 < polynomial.size < self._room:
            _, expected, _, leaves = heapq.heappop(self._queue)
            if self._growths.get(leaves) != expected:
                continue
            growth = self._try(leaves)
            self.trials += 1
            if growth <= max(expected, 1):
                self._accept(leaves)
            else:
                polynomial.undo()
                self._enqueue(leaves, growth)
                for leaf in leaves:
                    self._put_off.setdefault(leaf, []).append(leaves)
            yield _SECONDS_A_TRIAL + _SECONDS_A_TICK * (polynomial.ticks - ticks)
            ticks = polynomial.ticks
        return not polynomial.size

    def _try(self, leaves: Leaves) -> int:
        """Returns the terms that it adds."""
        polynomial, size, touched = self._polynomial, self._polynomial.size, 0
        for node, table in self._cells[leaves]:
            touched += polynomial.count(node)
            polynomial.substitute(node, leaves, table)
        for leaf in leaves:
            if leaf in self._homes:
                polynomial.choose_phase(leaf, 8 + (touched << len(leaves)))
        return polynomial.size - size

    def _accept(self, leaves: Leaves) -> None:
        """A cell that shares a leaf may now cancel what this one has added."""
        self._polynomial.commit()
        self.peak = max(self.peak, self._polynomial.size)
        del self._growths[leaves]
        for leaf in leaves:
            if len(self._put_off.get(leaf, ())) <= _FEW_USERS:
                for other in self._put_off.pop(leaf, ()):
                    if self._growths.get(other):
                        self._enqueue(other, 0)
            if home := self._homes.get(leaf):
                self._readers[home] -= 1
                if not self._readers[home]:
                    self._enqueue(home, 0)

    def _enqueue(self, leaves: Leaves, growth: int) -> None:
        node, self._growths[leaves] = self._cells[leaves][0][0], growth
        heapq.heappush(self._queue, (self._is_late[node], growth, -self._levels[node], leaves))
