"""One step of a search as clauses: forwards from reset, or backwards from the bad states."""

from dataclasses import dataclass

import numpy as np

from circuitsat.engines.gate_clauses import mapped_gates
from circuitsat.model.arrays import TRUE, Array, IntArray, ints
from circuitsat.model.design import Design
from circuitsat.sat.circuit.gates import Gates
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.traps import Lookahead


@dataclass(frozen=True, eq=False)
class Step:
    """All literals are the solver's. Each reset of the design is a constant, or free."""

    gates: Gates
    roots: IntArray
    first: IntArray
    """The literals that hold in the search's first step."""
    source: IntArray
    target: IntArray
    """For each latch, its value before and after the step."""
    goals: IntArray
    """The more of these hold, the nearer the target seems to the end."""
    required: IntArray
    choices: IntArray
    """The inputs and then the latches of the step's frame."""
    last: int
    """It holds if the step completes a counterexample."""


def forwards(design: Design) -> Step:
    lookahead, bad = Lookahead(design), int(design.properties[0])
    more = lookahead.more
    goes_on = more.implies(lookahead.excuse() ^ 1, more.all_of(lookahead.guards()))
    goals = lookahead.ahead(design.properties)
    required = np.append(design.circuit.constraints, goes_on)
    parts = _at_reset(design), 2 * design.latches, design.next, goals, required
    return _step(design, more, parts, bad)


def backwards(design: Design) -> Step:
    more, at_reset = Extension(design.circuit), _at_reset(design)
    parts = design.properties, design.next, 2 * design.latches, at_reset, design.circuit.constraints
    return _step(design, more, parts, more.all_of(at_reset))


def _at_reset(design: Design) -> Array:
    return (2 * design.latches ^ design.resets ^ 1)[design.resets <= TRUE]


def _step(design: Design, more: Extension, parts: tuple[Array, ...], last: int) -> Step:
    choices = 2 * np.append(design.inputs, design.latches)
    gates, copies = mapped_gates(more.finish(()), (*parts, choices, ints([last])))
    first, source, target, goals, required, choices, (last,) = copies
    roots = np.concatenate(copies)
    return Step(gates, roots, first, source, target, goals, required, choices, int(last))
