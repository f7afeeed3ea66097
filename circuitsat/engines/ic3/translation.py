"""Between the search's cubes and the design's signals."""

from __future__ import annotations

import numpy as np

from circuitsat.engines.ic3.system import System
from circuitsat.model.arrays import FALSE, NO_LITERAL, BoolArray, IntArray, follow, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Invariant
from circuitsat.model.facts import Facts
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.invariants import invariant_of


def trace_from(system: System, steps: list[IntArray]) -> Trace:
    """``steps`` are the true literals that matter in each frame."""
    is_true = np.zeros(2 * system.gates.num_variables + 2, np.uint8)
    inputs = np.zeros((len(steps), len(system.inputs)), np.uint8)
    for frame in reversed(range(len(steps))):
        is_true[steps[frame]] = 1
        inputs[frame] = is_true[system.inputs]
        is_true[steps[frame]] = frame == 0
    is_true[system.initial] = 1
    return Trace(is_true[system.current], inputs)


def invariant_from(
    design: Design, flat: Design, system: System, cubes: list[IntArray]
) -> Invariant:
    """``flat`` is the design with constant resets.

    If it has a latch for frame 0, the invariant is a reset state, or no cube with that latch false.
    """
    origins = np.zeros(system.gates.num_variables + 1, np.int32)
    origins[system.current >> 1] = system.origins ^ (system.current & 1)
    more = Extension(flat.circuit)
    literals = follow(origins, np.concatenate([ints(), *cubes]))
    holds = more.all_of(more.gates(Kind.AND, ints([len(cube) for cube in cubes]), literals) ^ 1)
    if flat is not design:
        holds = more.implies(holds ^ 1, more.all_equal(2 * design.latches, design.resets))
    return invariant_of(design, more.finish(()), holds)


def facts_from(system: System, latches: int, lemmas: Facts) -> Facts:
    """Those lemmas that have only the first so many state variables in them."""
    forward = np.full(system.gates.num_variables + 1, NO_LITERAL, np.int32)
    forward[system.current[:latches] >> 1] = 2 + 2 * np.arange(latches)
    return lemmas.mapped(forward)


def lemmas_from(system: System, facts: Facts, visible: BoolArray) -> Facts:
    """Those that have no hidden latch in them."""
    images = np.where(visible, system.current[: len(visible)], NO_LITERAL)
    return facts.mapped(ints(np.append(FALSE, images)))
