"""Cuts a design down to what one question needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import IntArray, follow, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.transform.circuit.extend import constrained, with_gate
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.sequential.cone import sequential_cone
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.view import DesignView, Equalities, Reduction


def restrict(
    design: Design,
    properties: Sequence[int] | None,
    aliases: IntArray | None = None,
    equalities: Equalities | None = None,
) -> DesignView:
    """The cone of influence of the constraints and of the disjunction of these properties.

    For ``None``, all the properties stay, each by itself.
    ``aliases``, as in ``rebuild``, replaces nodes by others that are equal to them in every
    state, or in every reachable one by ``equalities``. An uninitialised latch must not be replaced.
    """
    circuit, bad = design.circuit, design.properties
    if properties is not None:
        circuit, all_safe = with_gate(circuit, Kind.AND, bad[list(properties)] ^ 1)
        bad = ints([all_safe ^ 1])
    table = circuit.own_literals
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
    return DesignView(restricted, (Reduction(design, inputs, latches, aliases, equalities),))


def goal_circuit(design: Design) -> Circuit:
    """The question of a restricted design without latches."""
    return constrained(design.circuit, design.properties)


def from_goal(design: Design, answer: Answer) -> Answer:
    """An answer about the design's ``goal_circuit`` as one about the design."""
    if answer.assignment is not None:
        frame = answer.assignment[design.inputs][np.newaxis]
        return Answer(answer.status, Trace(np.zeros(0, np.uint8), frame))
    return Answer(answer.status, by_induction(design) if answer.status == Status.UNSAT else None)
