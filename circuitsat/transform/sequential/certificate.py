"""Turns an invariant into a certificate, as the Hardware Model Checking Competition has them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import FALSE, TRUE, IntArray, follow, ints
from circuitsat.model.design import Design
from circuitsat.model.evidence import CERTIFICATE_MARK, Invariant
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.sequential.cone import sequential_cone
from circuitsat.transform.sequential.invariants import embedded, invariant_of


def certificate(design: Design, properties: tuple[int, ...], invariant: Invariant) -> Design:
    """The design with one stronger property, which is inductive, in two-input ANDs.

    It begins with all the design's inputs and latches, in order, so it needs no mapping.
    """
    more = Extension(design.circuit)
    good = more.all_of([embedded(invariant, design, more)], design.properties[list(properties)] ^ 1)
    circuit = more.finish(design.circuit.constraints)
    stronger = Design(
        circuit, design.inputs, ints([good ^ 1]), design.latches, design.next, design.resets
    )
    if invariant.depth > 1:
        stronger = _with_history(tidied(stronger), invariant.depth)
    return replace(tidied(to_aig(stronger)), comment=CERTIFICATE_MARK)


def extended(
    design: Design,
    properties: tuple[int, ...],
    equalities: Invariant,
    witness: Design,
    ours: IntArray,
    theirs: IntArray,
) -> Design:
    """A certificate for the design, from the ``witness`` for one that ``equalities`` have reduced.

    The witness runs beside the design, with its literals ``ours`` tied to the nodes ``theirs``. Its
    constraints follow from the design's only by the equalities, so they join the property.
    """
    more = Extension(design.circuit)
    forward = more.copy(witness.circuit, ours >> 1, 2 * theirs ^ ours & 1)
    wanted = follow(forward, np.append(witness.circuit.constraints, witness.properties ^ 1))
    holds = more.all_of([embedded(equalities, design, more)], wanted)
    inputs, is_own = (
        witness.inputs[~np.isin(witness.inputs, ours >> 1)],
        ~np.isin(witness.latches, ours >> 1),
    )
    both = Design(
        more.finish(design.circuit.constraints),
        ints(np.append(design.inputs, forward[inputs] >> 1)),
        design.properties,
        ints(np.append(design.latches, forward[witness.latches[is_own]] >> 1)),
        ints(np.append(design.next, follow(forward, witness.next[is_own]))),
        ints(np.append(design.resets, follow(forward, witness.resets[is_own]))),
    )
    return certificate(both, properties, invariant_of(both, both.circuit, holds, equalities.depth))


def _with_history(design: Design, depth: int) -> Design:
    """Makes a property of this induction depth inductive (Yu, Biere and Heljanko, 2021).

    New latches remember the inputs and latches of the ``depth - 1`` frames before, each with a
    bit that says whether that frame existed. Those that did are good, keep the constraints and
    lead to each other, and the oldest is a reset state unless they all did.
    """
    circuit = design.circuit
    own = circuit.own_literals
    needed = sequential_cone(design, np.concatenate((design.properties, circuit.constraints)), own)
    leaves, kept = circuit.inputs, needed[design.latches]
    state, remembered = 2 * design.latches[kept], needed[leaves]
    more = Extension(circuit)
    latches, following, conditions = [2 * design.latches], [design.next], [design.properties ^ 1]
    later, later_exists = own, TRUE
    for _ in range(depth - 1):
        copies: IntArray = np.full(len(leaves), FALSE, np.int32)
        copies[remembered], exists = more.inputs(int(remembered.sum())), int(more.inputs(1)[0])
        latches += copies[remembered], ints([exists])
        following += later[leaves[remembered]], ints([later_exists])
        past = more.copy(circuit, leaves, copies)
        leads_on = more.all_equal(follow(past, design.next[kept]), follow(later, state))
        signals = follow(past, np.concatenate((design.properties ^ 1, circuit.constraints)))
        is_reset = more.all_equal(follow(later, state), follow(later, design.resets[kept]))
        if_past = more.implies(exists, more.all_of([later_exists, leads_on], signals))
        if_first = more.implies(more.all_of([later_exists, exists ^ 1]), is_reset)
        conditions.append(ints([if_past, if_first]))
        later, later_exists = past, exists
    bad, nodes = more.all_of(*conditions) ^ 1, ints(np.concatenate(latches) >> 1)
    return replace(
        design,
        circuit=more.finish(circuit.constraints),
        properties=ints([bad]),
        latches=nodes,
        next=ints(np.concatenate(following)),
        resets=ints(np.pad(design.resets, (0, len(nodes) - len(design.resets)))),
    )
