"""Cuts a design down to what one question needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from circuitsat.model.arrays import Assignment, IntArray, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design, Trace
from circuitsat.transform.cone import sequential_cone
from circuitsat.transform.simplify import Rewriter, constrained, follow, with_gate
from circuitsat.transform.unroll import with_resets


@dataclass(frozen=True, eq=False)
class DesignView:
    """A design with one property and a normal circuit, and what it keeps of the original.

    ``inputs`` and ``latches`` give the original position of each of the design's own.
    """

    design: Design
    original: Design
    inputs: IntArray
    latches: IntArray

    def then(self, step: DesignView) -> DesignView:
        inputs, latches = self.inputs[step.inputs], self.latches[step.latches]
        return DesignView(step.design, self.original, inputs, latches)

    def lift(self, trace: Trace) -> Trace:
        initial = np.zeros(len(self.original.latches), np.uint8)
        inputs = np.zeros((len(trace.inputs), len(self.original.inputs)), np.uint8)
        initial[self.latches] = trace.initial
        inputs[:, self.inputs] = trace.inputs
        return with_resets(self.original, Trace(initial, inputs))


def restrict(
    design: Design, properties: Sequence[int], aliases: IntArray | None = None
) -> DesignView:
    """The cone of influence of the constraints and of the disjunction of these properties.

    ``aliases``, as in ``rebuild``, replaces nodes by others that are equal to them in every
    reachable state. An uninitialised latch must not be replaced.
    """
    circuit, all_safe = with_gate(design.circuit, Kind.AND, design.properties[list(properties)] ^ 1)
    bad = ints([all_safe ^ 1])
    table = ints(2 * np.arange(circuit.num_nodes))
    if aliases is not None:
        table[: len(aliases)] = aliases
    roots = np.concatenate((bad, circuit.constraints))
    needed = sequential_cone(replace(design, circuit=circuit), roots, table)
    inputs = ints(np.flatnonzero(needed[design.inputs]))
    latches = ints(np.flatnonzero(needed[design.latches]))
    kept = (
        2 * design.inputs[inputs],
        bad,
        2 * design.latches[latches],
        design.next[latches],
        design.resets[latches],
    )
    rewriter = Rewriter(circuit, ints(np.concatenate(kept)))
    rewriter.hash(table)
    rewriter.prune()
    own_inputs, bad, own_latches, following, resets = (follow(rewriter.forward, x) for x in kept)
    restricted = Design(rewriter.circuit, own_inputs >> 1, bad, own_latches >> 1, following, resets)
    return DesignView(restricted, design, inputs, latches)


def goal_circuit(design: Design) -> Circuit:
    """The question of a restricted design without latches."""
    return constrained(design.circuit, design.properties)


def single_frame(design: Design, values: Assignment) -> Trace:
    """The trace in a model of ``goal_circuit``."""
    return Trace(np.zeros(0, np.uint8), values[design.inputs][np.newaxis])
