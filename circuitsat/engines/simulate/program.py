"""Prepares a design for the simulator: two-input ANDs, the constraints' cone first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import TRUE, ByteArray, IntArray, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.model.evaluation import mark_dependants
from circuitsat.transform.circuit.conjuncts import conjuncts
from circuitsat.transform.circuit.expand import to_aig

_MOST_CONJUNCTS = 256


class Program(NamedTuple):
    design: Design
    gates: IntArray
    """The node and the two fan-ins of each gate."""
    guards: IntArray
    """The literals that a step must satisfy."""
    guard_gates: IntArray
    """Like ``gates``, for the cone of the guards."""
    steerable: ByteArray
    """Marks the nodes that depend on an input or on an uninitialised latch."""
    goals: IntArray
    """The conjuncts of the property: the more of them hold, the nearer a pattern is to a bug."""
    has_reset_functions: bool


def compile_design(design: Design) -> Program:
    """The goals are those of the first property."""
    circuit = design.circuit
    is_gate = circuit.kinds > Kind.INPUT
    if (circuit.kinds > Kind.AND).any() or (np.diff(circuit.starts)[is_gate] != 2).any():
        design = to_aig(design)
        circuit = design.circuit
    gates = np.column_stack(
        (np.flatnonzero(circuit.kinds == Kind.AND), circuit.fanins.reshape(-1, 2))
    )
    free = design.resets == 2 * design.latches
    steerable = np.zeros(circuit.num_nodes, np.uint8)
    steerable[design.inputs] = steerable[design.latches[free]] = 1
    mark_dependants(circuit.starts, circuit.fanins, steerable)
    guards = circuit.constraints
    return Program(
        design,
        ints(gates.ravel()),
        guards,
        ints(gates[circuit.cone(guards)[ints(gates[:, 0])]].ravel()),
        steerable,
        conjuncts(circuit, design.properties[:1])[-_MOST_CONJUNCTS:],
        bool((~free & (design.resets > TRUE)).any()),
    )
