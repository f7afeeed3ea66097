"""Prepares a design for the simulator: two-input ANDs, the constraints' cone first."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import FALSE, TRUE, ByteArray, IntArray, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.sequential.traps import Lookahead


class Program(NamedTuple):
    design: Design
    gates: IntArray
    """The node and the two fan-ins of each gate."""
    guards: IntArray
    """The literals that a step must satisfy: the constraints, then those that keep a run alive."""
    num_constraints: int
    excuse: int
    """Where this literal holds, the constraints are enough."""
    guard_gates: IntArray
    """Like ``gates``, for the cone of the guards."""
    steerable: ByteArray
    """Marks the nodes that depend on an input or on an uninitialised latch."""
    has_reset_functions: bool


def compile_design(design: Design) -> Program:
    num_constraints = len(design.circuit.constraints)
    design = replace(design, outputs=ints([FALSE]))
    if design.is_sequential and len(design.properties) == 1:
        design = _guarded(design)
    circuit = design.circuit
    is_gate = circuit.kinds > Kind.INPUT
    if (circuit.kinds > Kind.AND).any() or (np.diff(circuit.starts)[is_gate] != 2).any():
        design = to_aig(design)
        circuit = design.circuit
    nodes = ints(np.flatnonzero(circuit.kinds == Kind.AND))
    gates = np.column_stack((nodes, circuit.fanins.reshape(-1, 2)))
    free = design.resets == 2 * design.latches
    steerable = circuit.dependants(np.append(design.inputs, design.latches[free])).view(np.uint8)
    guards = circuit.constraints
    guard_gates = gates[circuit.cone(guards)[nodes]].ravel()
    guarding = guards, num_constraints, int(design.outputs[0]), guard_gates
    has_reset_functions = bool((~free & (design.resets > TRUE)).any())
    return Program(design, gates.ravel(), *guarding, steerable, has_reset_functions)


def _guarded(design: Design) -> Design:
    """With the guards among its constraints, and their excuse as its output."""
    lookahead = Lookahead(design)
    if not len(guards := lookahead.guards()):
        return design
    outputs = ints([lookahead.excuse()])
    circuit = lookahead.more.finish(np.append(design.circuit.constraints, guards))
    return tidied(replace(design, circuit=circuit, outputs=outputs))
