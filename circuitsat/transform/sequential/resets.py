"""Turns reset functions into a constraint on the first frame."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import FALSE, TRUE, ints
from circuitsat.model.design import Design
from circuitsat.transform.circuit.extend import Extension


def with_constant_resets(design: Design) -> Design:
    """The same behaviour, with each reset a constant or free. All nodes keep their numbers.

    If there are reset functions, a new last latch is true in frame 0 alone.
    """
    own = 2 * design.latches
    computed = (design.resets > TRUE) & (design.resets != own)
    if not computed.any():
        return design
    more = Extension(design.circuit)
    first = int(more.inputs(1)[0])
    holds = more.all_equal(own[computed], design.resets[computed])
    constraint = more.implies(first, holds)
    return replace(
        design,
        circuit=more.finish(np.append(design.circuit.constraints, constraint)),
        latches=ints(np.append(design.latches, first >> 1)),
        next=ints(np.append(design.next, FALSE)),
        resets=ints(np.append(np.where(computed, own, design.resets), TRUE)),
    )
