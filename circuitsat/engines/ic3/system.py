"""A design as IC3 sees it: gates as clauses, and a next literal for each state variable."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from circuitsat.engines.gate_clauses import CUT_SIZE, mapped_gates
from circuitsat.model.arrays import FALSE, TRUE, BoolArray, ByteArray, IntArray, follow, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.model.evaluation import mark_dependants
from circuitsat.model.ternary import Ternary, initial_state
from circuitsat.sat.circuit.gates import Gates
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames


@dataclass(frozen=True, eq=False)
class System:
    """All literals are the solver's. The state variables are the latches, then any signals."""

    gates: Gates
    inputs: IntArray
    current: IntArray
    next: IntArray
    initial: IntArray
    """For each state variable, its literal that is true in frame 0; ``FALSE`` if it is free."""
    origins: IntArray
    """For each state variable, its literal in the design."""
    constraints: IntArray
    bad: int

    def resting_on(self, latches: BoolArray) -> BoolArray:
        """Marks these latches, and the signals that depend on no other."""
        hidden = np.zeros(self.gates.num_variables + 1, np.uint8)
        hidden[self.current[: len(latches)][~latches] >> 1] = 1
        mark_dependants(self.gates.fanin_starts, self.gates.fanins, hidden)
        return hidden[self.current >> 1] == 0


def system_of(design: Design, signals: bool) -> System:
    """Each reset of the design is a constant, or free."""
    origins, following, values = 2 * design.latches, design.next, initial_state(design)
    if signals:
        design, gates, ahead, at_reset = _with_signals(design)
        origins, following = np.append(origins, gates), np.append(following, ahead)
        values = np.append(values, at_reset)
    roots = design.properties, design.circuit.constraints, following, origins, 2 * design.inputs
    clauses, (bad, constraints, following, current, inputs) = mapped_gates(design.circuit, roots)
    # Gates that hashing has made one, or constant, are not variables of their own.
    own = np.sort(np.unique(np.append(FALSE, current >> 1), return_index=True)[1])[1:] - 1
    initial = np.where(values <= TRUE, current ^ values ^ 1, FALSE)
    current, following, initial, origins = (
        ints(x[own]) for x in (current, following, initial, origins)
    )
    return System(clauses, inputs, current, following, initial, origins, constraints, int(bad[0]))


def _with_signals(design: Design) -> tuple[Design, IntArray, IntArray, ByteArray]:
    """The signals are the gates with a variable, a known value in frame 0, and no input below.

    Returns the design with a copy of them one frame ahead, and their literals, copies and values.
    """
    circuit = design.circuit
    mapped = map_frame(design, CUT_SIZE)
    frames = ClauseFrames(mapped, initialised=False)
    for literals in (mapped.design.properties, mapped.design.next):
        frames.literals(0, literals)
    has_variable = follow(frames.forward(1), mapped.renamed) > TRUE
    values = Ternary(design).evaluate(initial_state(design), circuit.own_literals)
    is_signal = has_variable & (circuit.kinds > Kind.INPUT) & (values <= TRUE)
    nodes = np.flatnonzero(is_signal & ~circuit.dependants(design.inputs))
    more = Extension(circuit)
    ahead = more.copy(circuit, design.latches, design.next)[nodes]
    return (
        replace(design, circuit=more.finish(circuit.constraints)),
        ints(2 * nodes),
        ahead,
        values[nodes],
    )
