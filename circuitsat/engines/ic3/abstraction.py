"""Localisation abstraction: which hidden latches and constraints rule an abstract trace out."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from circuitsat.model.arrays import BoolArray, IntArray, follow, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Trace
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames

_CUT_SIZE = 4
_SECONDS_A_STEP = 0.05
_SETUP_PER_FANIN = 1e-6


def refine(
    design: Design, visible: BoolArray, required: BoolArray, depth: int
) -> Generator[float, None, Trace | None]:
    """A real counterexample that ends in this frame. Without one, the latches and constraints in
    the core of its refutation become ``visible`` and ``required``. Yields the effort of each step.
    """
    hidden, waived = ints(np.flatnonzero(~visible)), ints(np.flatnonzero(~required))
    frames = ClauseFrames(map_frame(_switchable(design, hidden, waived), _CUT_SIZE))
    switchable = frames.design
    for frame in range(depth + 1):
        for literal in frames.literals(frame, switchable.circuit.constraints):
            frames.require([literal])
    frames.require(frames.literals(depth, switchable.properties))
    switches = frames.forward(1)[switchable.latches[len(design.latches) :]]
    oracle, spent = Oracle(light=True), 0.0
    oracle.add(frames.take())
    yield _SETUP_PER_FANIN * len(design.circuit.fanins)
    assumed, shrinks = switches[switches > 0].tolist(), True
    while shrinks:
        answer = oracle.solve_until(oracle.effort + _SECONDS_A_STEP, assumed)
        yield oracle.effort - spent
        spent = oracle.effort
        if answer:
            trace = frames.trace(oracle.model(), depth)
            return Trace(trace.initial, np.ascontiguousarray(trace.inputs[:, : len(design.inputs)]))
        if answer is False:
            core = oracle.core()
            assumed, shrinks = core, len(core) < len(assumed)
    named = np.isin(switches, assumed)
    visible[hidden[named[: len(hidden)]]] = required[waived[named[len(hidden) :]]] = True
    return None


def _switchable(design: Design, hidden: IntArray, waived: IntArray) -> Design:
    """New latches, which keep their first value, switch on each hidden latch and then each waived
    constraint. A latch that is off reads as a new input.
    """
    more = Extension(design.circuit)
    switches, stand_ins = more.inputs(len(hidden) + len(waived)), more.inputs(len(hidden))
    leaves = design.circuit.inputs
    readings = design.circuit.own_literals
    nodes = design.latches[hidden]
    readings[nodes] = more.columns(Kind.ITE, switches[: len(hidden)], 2 * nodes, stand_ins)
    forward = more.copy(design.circuit, leaves, readings[leaves])
    constraints = follow(forward, design.circuit.constraints)
    constraints[waived] = (
        more.columns(Kind.AND, switches[len(hidden) :], constraints[waived] ^ 1) ^ 1
    )
    return tidied(
        Design(
            more.finish(constraints),
            np.append(design.inputs, stand_ins >> 1),
            follow(forward, design.properties),
            np.append(design.latches, switches >> 1),
            np.append(follow(forward, design.next), switches),
            np.append(design.resets, switches),
        )
    )
