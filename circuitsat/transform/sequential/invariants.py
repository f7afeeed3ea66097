"""Makes invariants, joins them, and puts them into other circuits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import FALSE, NO_LITERAL, TRUE, IntArray, follow, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design
from circuitsat.model.evidence import Invariant
from circuitsat.model.facts import Facts
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.circuit.conjuncts import conjuncts
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import Rewriter


def invariant_of(design: Design, circuit: Circuit, holds: int, depth: int = 1) -> Invariant:
    """``circuit`` extends the design's. Any input node that it has added counts as false."""
    aliases = circuit.own_literals
    aliases[circuit.inputs[circuit.inputs >= design.circuit.num_nodes]] = FALSE
    rewriter = Rewriter(replace(circuit, constraints=ints()), ints([holds]))
    rewriter.hash(aliases)
    forward = np.maximum(rewriter.forward, FALSE)
    inputs, latches = (forward[nodes] >> 1 for nodes in (design.inputs, design.latches))
    return Invariant(
        rewriter.circuit, inputs, latches, int(follow(forward, ints([holds]))[0]), depth
    )


def by_induction(design: Design, depth: int = 1) -> Invariant:
    """The evidence that the design's properties need no help."""
    inputs, latches = (np.zeros_like(nodes) for nodes in (design.inputs, design.latches))
    return Invariant(GateBuilder().finish(), inputs, latches, TRUE, depth)


def embedded(
    invariant: Invariant, design: Design, more: Extension, state: IntArray | None = None
) -> int:
    """Add the invariant to an extension of the design's circuit, and return its literal.

    ``state`` has literals that stand in for the latches.
    """
    nodes = np.concatenate((invariant.inputs, invariant.latches))
    literals = np.concatenate((2 * design.inputs, 2 * design.latches if state is None else state))
    forward = more.copy(invariant.circuit, nodes[nodes > 0], literals[nodes > 0])
    return int(forward[invariant.holds >> 1]) ^ (invariant.holds & 1)


def joined(design: Design, invariants: Sequence[Invariant]) -> Invariant:
    """Each may rest on the ones before it."""
    if len(invariants) == 1:
        return invariants[0]
    more = Extension(design.circuit)
    holds = more.all_of([embedded(invariant, design, more) for invariant in invariants])
    depth = max((invariant.depth for invariant in invariants), default=1)
    uses_proved = any(invariant.uses_proved for invariant in invariants)
    return replace(invariant_of(design, more.finish(()), holds, depth), uses_proved=uses_proved)


def equalities(design: Design, aliases: IntArray, depth: int) -> Invariant:
    """That each node equals its alias."""
    nodes = np.flatnonzero(aliases != 2 * np.arange(len(aliases)))
    more = Extension(design.circuit)
    holds = more.all_equal(2 * nodes, aliases[nodes])
    return invariant_of(design, more.finish(()), holds, depth)


def cubes_of(invariant: Invariant) -> Facts:
    """Its conjuncts that are clauses or equalities of latches, as facts of no frame."""
    circuit, cubes = invariant.circuit, list[list[int]]()
    for literal in conjuncts(circuit, ints([invariant.holds])).tolist():
        kind, fanins = circuit.kinds[literal >> 1], circuit.fanins_of(literal >> 1).tolist()
        if kind == Kind.XOR and len(fanins) == 2:
            one, other = fanins[0], fanins[1] ^ literal & 1
            cubes += [one, other], [one ^ 1, other ^ 1]
        else:
            cubes.append(fanins if kind == Kind.AND else [literal ^ 1])
    images = np.full(circuit.num_nodes, NO_LITERAL, np.int32)
    images[invariant.latches], images[0] = 2 + 2 * np.arange(len(invariant.latches)), FALSE
    return Facts.of([(cube, -1) for cube in sorted(cubes, key=len)]).mapped(images)


def as_design(invariant: Invariant, design: Design) -> Design:
    """A circuit whose inputs are the design's inputs and then its latches, with one output."""
    more = Extension(GateBuilder().finish())
    leaves = more.inputs(len(design.inputs) + len(design.latches)) >> 1
    inputs, latches = np.split(leaves, [len(design.inputs)])
    holds = ints([embedded(invariant, replace(design, inputs=inputs, latches=latches), more)])
    return Design(more.finish(()), leaves, holds, outputs=holds)
