"""Appends nodes and constraints to a circuit, exactly as they are given."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import IntArray, ints
from circuitsat.model.circuit import Circuit, Kind


def constrained(circuit: Circuit, literals: IntArray) -> Circuit:
    """The circuit with further constraints."""
    return replace(circuit, constraints=ints(np.concatenate((circuit.constraints, literals))))


def with_gate(circuit: Circuit, kind: Kind, fanins: IntArray) -> tuple[Circuit, int]:
    """The circuit with one more gate, as given, and that gate's literal."""
    extended = with_nodes(circuit, np.array([kind]), np.array([len(fanins)]), fanins)
    return extended, 2 * circuit.num_nodes


def with_nodes(
    circuit: Circuit,
    kinds: np.ndarray,
    widths: np.ndarray,
    fanins: np.ndarray,
    thresholds: np.ndarray | None = None,
) -> Circuit:
    """The circuit with more nodes, as given; ``widths`` divides ``fanins`` among them."""
    return Circuit(
        np.concatenate((circuit.kinds, kinds.astype(np.uint8))),
        ints(np.concatenate((circuit.starts, len(circuit.fanins) + np.cumsum(widths)))),
        ints(np.concatenate((circuit.fanins, fanins))),
        ints(
            np.concatenate((circuit.thresholds, 0 * widths if thresholds is None else thresholds))
        ),
        circuit.constraints,
    )


def with_constrained_gates(
    circuit: Circuit, kind: Kind, starts: IntArray, fanins: IntArray, *, negated: bool
) -> Circuit:
    """The circuit with a gate for each row of the table, each required to be true, or false."""
    count = len(starts) - 1
    gates = ints(2 * (circuit.num_nodes + np.arange(count)) + negated)
    return constrained(with_nodes(circuit, np.full(count, kind), np.diff(starts), fanins), gates)
