"""Appends nodes and constraints to a circuit, exactly as they are given."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from circuitsat.model.arrays import FALSE, TRUE, Array, IntArray, follow, ints
from circuitsat.model.circuit import Circuit, Kind

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def constrained(circuit: Circuit, literals: IntArray) -> Circuit:
    """The circuit with further constraints."""
    return replace(circuit, constraints=ints(np.concatenate((circuit.constraints, literals))))


def with_gate(circuit: Circuit, kind: Kind, fanins: IntArray) -> tuple[Circuit, int]:
    """The circuit with one more gate, as given, and that gate's literal."""
    extended = with_nodes(circuit, np.array([kind]), np.array([len(fanins)]), fanins)
    return extended, 2 * circuit.num_nodes


def with_nodes(
    circuit: Circuit, kinds: Array, widths: Array, fanins: Array, thresholds: Array | None = None
) -> Circuit:
    """The circuit with more nodes, as given; ``widths`` divides ``fanins`` among them."""
    return Circuit(
        np.append(circuit.kinds, kinds.astype(np.uint8)),
        ints(np.append(circuit.starts, len(circuit.fanins) + np.cumsum(widths))),
        ints(np.append(circuit.fanins, fanins)),
        ints(np.append(circuit.thresholds, 0 * widths if thresholds is None else thresholds)),
        circuit.constraints,
    )


def with_constrained_gates(
    circuit: Circuit, kind: Kind, starts: IntArray, fanins: IntArray, *, negated: bool
) -> Circuit:
    """The circuit with a gate for each row of the table, each required to be true, or false."""
    count = len(starts) - 1
    gates = ints(2 * (circuit.num_nodes + np.arange(count)) + negated)
    return constrained(with_nodes(circuit, np.full(count, kind), np.diff(starts), fanins), gates)


class Extension:
    """Appends many nodes to a circuit, as given, so the result need not be normal.

    Each method returns the literals of what it has added.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._num_nodes = circuit.num_nodes
        self._parts: list[tuple[Array, Array, Array, Array]] = []

    def finish(self, constraints: ArrayLike) -> Circuit:
        columns = map(np.concatenate, zip(*self._parts, strict=True))
        circuit = with_nodes(self._circuit, *columns) if self._parts else self._circuit
        return replace(circuit, constraints=ints(constraints))

    def inputs(self, count: int) -> IntArray:
        return self.gates(Kind.INPUT, np.zeros(count, np.int32), ints())

    def gates(self, kind: Kind, widths: Array, fanins: Array) -> IntArray:
        return self._append(np.full(len(widths), kind), widths, fanins, 0 * widths)

    def columns(self, kind: Kind, *fanins: ArrayLike) -> IntArray:
        """One gate for each position. A single literal stands in every position."""
        rows = np.column_stack(np.broadcast_arrays(*map(ints, fanins)))
        return self.gates(kind, np.full(len(rows), len(fanins)), rows.ravel())

    def all_of(self, *literals: ArrayLike) -> int:
        fanins = np.concatenate([ints([TRUE]), *map(ints, literals)])
        return int(self.gates(Kind.AND, ints([len(fanins)]), fanins)[0])

    def all_equal(self, left: ArrayLike, right: ArrayLike) -> int:
        return self.all_of(self.columns(Kind.XOR, left, right) ^ 1)

    def implies(self, premise: int, conclusion: int) -> int:
        return self.all_of([premise, conclusion ^ 1]) ^ 1

    def copy(
        self, circuit: Circuit, nodes: IntArray, literals: IntArray, aliases: IntArray | None = None
    ) -> IntArray:
        """Add a circuit with these input nodes replaced, and each fan-in by its alias.

        Returns the literal of each node.
        """
        own = np.ones(circuit.num_nodes, np.bool_)
        own[0] = own[nodes] = False
        forward = ints(2 * (self._num_nodes - 1 + np.cumsum(own)))
        forward[0], forward[nodes] = FALSE, literals
        read = forward if aliases is None else follow(forward, aliases)
        widths, fanins = np.diff(circuit.starts)[own], follow(read, circuit.fanins)
        self._append(circuit.kinds[own], widths, fanins, circuit.thresholds[own])
        return forward

    def _append(self, kinds: Array, widths: Array, fanins: Array, thresholds: Array) -> IntArray:
        self._parts.append((kinds, widths, fanins, thresholds))
        self._num_nodes += len(kinds)
        return ints(2 * np.arange(self._num_nodes - len(kinds), self._num_nodes))
