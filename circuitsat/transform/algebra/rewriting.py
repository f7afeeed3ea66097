"""Backward rewriting: each gate of a weighted sum gives way to its definition, from the top down.

Every step replaces a node by a function that it equals, so no choice of order or phase can make
a sum seem to vanish. The choices only keep the polynomial small.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Generator
from typing import TypeAlias

from circuitsat.model.arrays import BoolArray
from circuitsat.model.circuit import Circuit
from circuitsat.transform.algebra.cells import Leaves, cells_of
from circuitsat.transform.algebra.polynomial import Polynomial

Sum: TypeAlias = list[tuple[int, int]]
"""Literals, each with its weight."""

_SECONDS_A_TICK, _SECONDS_A_TRIAL, _SECONDS_A_NODE = 1.3e-6, 2e-5, 3e-6
_LEAST_ROOM, _ROOM_A_CELL = 20_000, 4
_FEW_READERS = 8
# Nominal seconds. A cell that is done earns some, and a few hard cells may use up what is saved.
_EARNED_BY_A_CELL, _LEAST_SAVINGS, _SAVINGS_A_CELL = 5e-4, 0.4, 4e-5


def _rank(growth: int) -> int:
    """Coarse, since the cheapest step at every turn would open many adders and finish none."""
    return 0 if growth <= 1 else 1 + growth.bit_length() // 5


class Rewriting:
    """A cell is *ready* once no cell that is left reads it. ``_queue`` has the ready ones by the
    rank of what each added when it was last tried, and then by their depth below the sum.
    """

    def __init__(self, circuit: Circuit, terms: Sum, bits: int, is_late: BoolArray) -> None:
        """Marked gates wait for all others, as the sum is likely to vanish above them."""
        self._polynomial, self._is_late, self.peak = Polynomial(bits), is_late.tolist(), 0
        for literal, weight in terms:
            self._polynomial.add(literal, weight)
        self._polynomial.commit()
        self._cells = cells_of(circuit, (literal >> 1 for literal, _ in terms))
        self._homes = {node: leaves for leaves, cell in self._cells.items() for node, _ in cell}
        self._readers = Counter(self._homes.get(n) for leaves in self._cells for n in leaves)
        self._queue: list[tuple[bool, int, int, Leaves]] = []
        self._ranks: dict[Leaves, int] = {}
        self._depths: defaultdict[Leaves, int] = defaultdict(int)
        self._put_off: defaultdict[int, list[Leaves]] = defaultdict(list)
        for leaves in self._cells:
            if not self._readers[leaves]:
                self._enqueue(leaves, 0)

    def vanishes(self) -> Generator[float, None, bool]:
        """Whether the sum is shown to be zero, modulo ``2 ** bits``, before it grows or stalls."""
        polynomial, room = self._polynomial, _LEAST_ROOM + _ROOM_A_CELL * len(self._cells)
        yield _SECONDS_A_NODE * len(self._is_late)
        credit = savings = _LEAST_SAVINGS + _SAVINGS_A_CELL * len(self._cells)
        while self._queue and 0 < len(polynomial.terms) < room and credit > 0:
            _, expected, _, leaves = heapq.heappop(self._queue)
            if self._ranks.get(leaves) != expected:
                continue
            polynomial.ticks = 0
            if (rank := _rank(self._try(leaves))) <= expected:
                self._accept(leaves)
                credit = min(credit + _EARNED_BY_A_CELL, savings)
            else:
                polynomial.undo()
                self._enqueue(leaves, rank)
                for leaf in leaves:
                    self._put_off[leaf].append(leaves)
            credit -= (effort := _SECONDS_A_TRIAL + _SECONDS_A_TICK * polynomial.ticks)
            yield effort
        return not polynomial.terms

    def _try(self, leaves: Leaves) -> int:
        """Returns the terms that it adds. A phase may cost about as much as the step itself."""
        polynomial, size = self._polynomial, len(self._polynomial.terms)
        for node, table in self._cells[leaves]:
            polynomial.substitute(node, leaves, table)
        affordable = 2 * polynomial.ticks
        for leaf in leaves:
            if leaf in self._homes and len(polynomial.having[leaf]) <= affordable:
                polynomial.choose_phase(leaf)
        return len(polynomial.terms) - size

    def _accept(self, leaves: Leaves) -> None:
        """A cell that shares a leaf may now cancel what this one has added."""
        self._polynomial.commit()
        self.peak = max(self.peak, len(self._polynomial.terms))
        del self._ranks[leaves]
        for leaf in leaves:
            if len(self._put_off[leaf]) <= _FEW_READERS:
                for other in filter(self._ranks.get, self._put_off.pop(leaf)):
                    self._enqueue(other, 0)
            if home := self._homes.get(leaf):
                self._depths[home] = max(self._depths[home], self._depths[leaves] + 1)
                self._readers[home] -= 1
                if not self._readers[home]:
                    self._enqueue(home, 0)

    def _enqueue(self, leaves: Leaves, rank: int) -> None:
        is_late, self._ranks[leaves] = self._is_late[self._cells[leaves][0][0]], rank
        heapq.heappush(self._queue, (is_late, rank, self._depths[leaves], leaves))
