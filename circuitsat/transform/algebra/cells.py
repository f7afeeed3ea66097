"""Covers a circuit with small cells: its adders, and between them cones that share no gate."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from circuitsat.model.arrays import Array
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.transform.algebra.adders import adder_inputs

Leaves: TypeAlias = tuple[int, ...]
Cells: TypeAlias = dict[Leaves, list[tuple[int, int]]]
"""For some nodes, ascending, the gates that are functions of them, each with its truth table."""

WIDEST_CELL = 6
_ALL_ROWS = (1 << 64) - 1
_COLUMNS = [sum((row >> at & 1) << row for row in range(64)) for at in range(6)]


class Gates:
    """A normal circuit of ANDs and XORs with two inputs, as lists."""

    def __init__(self, circuit: Circuit) -> None:
        fanins, starts = circuit.fanins.tolist(), circuit.starts.tolist()
        self.fanins: list[list[int]] = [
            fanins[starts[node] : starts[node + 1]] for node in range(circuit.num_nodes)
        ]
        self.is_xor = (circuit.kinds == Kind.XOR).tolist()

    def table(self, root: int, leaves: Leaves) -> int:
        """It raises an error unless the leaves cut the root off from the inputs."""
        tables, pending = dict(zip(leaves, _COLUMNS, strict=False)), [root]
        while pending:
            a, b = self.fanins[pending[-1]]
            if a >> 1 not in tables:
                pending.append(a >> 1)
            elif b >> 1 not in tables:
                pending.append(b >> 1)
            else:
                x, y, node = tables[a >> 1] ^ -(a & 1), tables[b >> 1] ^ -(b & 1), pending.pop()
                tables[node] = x ^ y if self.is_xor[node] else x & y
        return tables[root] & _ALL_ROWS


def cells_of(circuit: Circuit, roots: Iterable[int]) -> Cells:
    """Each root and each leaf is an input or in a cell."""
    gates, adders, needed = Gates(circuit), adder_inputs(circuit).tolist(), set(roots)
    uses = np.bincount(circuit.fanins >> 1, minlength=circuit.num_nodes)
    uses[list(needed)] += 1
    cells: Cells = {}
    for node in range(circuit.num_nodes - 1, 0, -1):
        if node in needed and gates.fanins[node]:
            inputs = tuple(leaf for leaf in reversed(adders[node]) if leaf)
            leaves = inputs or _own_cone(gates, node, uses, adders)
            cells.setdefault(leaves, []).append((node, gates.table(node, leaves)))
            needed.update(leaves)
    return cells


def _own_cone(gates: Gates, node: int, uses: Array, adders: list[list[int]]) -> Leaves:
    """The deepest narrow cut above which only the node has a user elsewhere."""
    met: dict[int, int] = {}
    while True:
        for fanin in gates.fanins[node]:
            met[fanin >> 1] = met.get(fanin >> 1, 0) + 1
        if len(met) <= WIDEST_CELL:
            leaves = tuple(sorted(met))
        inner = [n for n in met if met[n] == uses[n] and gates.fanins[n] and not adders[n][0]]
        if not inner or len(met) > 2 * WIDEST_CELL:
            return leaves
        del met[node := max(inner)]
