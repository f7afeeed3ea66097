"""Circuit simplification: hashing, constraint propagation, and the recovery of larger gates."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from circuitsat.model.arrays import FALSE, NO_LITERAL, TRUE, IntArray, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.circuit.implication import Implications
from circuitsat.transform.circuit.rebuild import rebuild
from circuitsat.transform.circuit.restructure import Restructurer
from circuitsat.transform.view import VariableMap, View

_PROPAGATION_ROUNDS = 4


def follow(forward: IntArray, literals: IntArray) -> IntArray:
    """What ``forward``, which has a literal for each variable, makes of ``literals``."""
    mapped = forward[literals >> 1]
    return ints(np.where((literals < 0) | (mapped < 0), NO_LITERAL, mapped ^ (literals & 1)))


def distinct(literals: IntArray) -> IntArray:
    """The constraints ``literals``, sorted, without repeats and without ``TRUE``."""
    ordered = np.sort(literals[literals != TRUE])
    return ordered[np.diff(ordered, prepend=-1) != 0]


class Rewriter:
    """Applies passes to a circuit, and keeps the map from the nodes that it started with.

    The constraints and the literals ``kept`` survive every pass; other nodes may not.
    """

    def __init__(self, circuit: Circuit, kept: IntArray | None = None) -> None:
        self.original = self.circuit = circuit
        self.forward = ints(2 * np.arange(circuit.num_nodes))
        self._kept = ints() if kept is None else kept

    @property
    def roots(self) -> IntArray:
        return np.concatenate((self.circuit.constraints, follow(self.forward, self._kept)))

    def view(self) -> View[Circuit]:
        step = VariableMap(self.forward, self.circuit.num_variables, self.original, self.circuit)
        return View(self.circuit, (step,))

    def hash(self, aliases: IntArray | None = None, expander: Any = None) -> None:
        """Make the circuit normal, and drop the nodes that were unused. See ``rebuild``."""
        builder = GateBuilder()
        roots = self.roots if aliases is None else follow(aliases, self.roots)
        built = rebuild(self.circuit, builder, roots >> 1, aliases, expander)
        step = built if aliases is None else follow(built, aliases)
        self._advance(builder, step, follow(step, self.circuit.constraints))

    def prune(self) -> None:
        """Drop the nodes that hashing has left unused."""
        if not self.circuit.cone(self.roots)[1:].all():
            self.hash()

    def propagate_constraints(self) -> bool:
        """Replace each node of implied value by a constant; returns whether any gate used one.

        The definition of such a gate becomes a constraint, so no constrained gate has a parent.
        """
        circuit, builder = self.circuit, GateBuilder()
        values = Implications(circuit).propagate(circuit.constraints)
        if values is None:
            self._advance(builder, np.zeros(circuit.num_nodes, np.int32), ints([FALSE]))
            return False
        known = values <= 1
        if not (known[circuit.fanins >> 1].any() or known[circuit.inputs].any()):
            return False
        aliases = ints(np.where(known, values, 2 * np.arange(circuit.num_nodes)))
        gates = np.flatnonzero(known & (circuit.kinds > Kind.INPUT))
        roots = np.concatenate((gates, follow(aliases, self.roots) >> 1))
        built = rebuild(circuit, builder, roots, aliases)
        self._advance(builder, follow(built, aliases), ints(built[gates] ^ values[gates] ^ 1))
        return True

    def find_selectors(self) -> None:
        """Recognise XOR and ITE gates that are spelt with ANDs."""
        self.circuit = Restructurer(self.circuit, self.roots).find_selectors()
        self.hash()

    def collapse_ands(self) -> None:
        self.circuit = Restructurer(self.circuit, self.roots).collapse_ands()
        self.hash()

    def _advance(self, builder: GateBuilder, step: IntArray, constraints: IntArray) -> None:
        self.circuit = builder.finish(distinct(constraints))
        self.forward = follow(step, self.forward)


def simplify(circuit: Circuit, *, wide_gates: bool = True) -> View[Circuit]:
    """An equisatisfiable normal circuit in which every node feeds a constraint.

    Without ``wide_gates``, no gate gets more fan-ins than it had.
    """
    rewriter = Rewriter(circuit)
    rewriter.hash()
    if wide_gates:
        rewriter.find_selectors()
    for _ in range(_PROPAGATION_ROUNDS):
        if not rewriter.propagate_constraints():
            break
    rewriter.prune()
    if wide_gates:
        rewriter.collapse_ands()
        rewriter.prune()
    return rewriter.view()


def constrained(circuit: Circuit, literals: IntArray) -> Circuit:
    """The circuit with further constraints."""
    return replace(circuit, constraints=ints(np.concatenate((circuit.constraints, literals))))


def with_gate(circuit: Circuit, kind: Kind, fanins: IntArray) -> tuple[Circuit, int]:
    """The circuit with one more gate, as given, and that gate's literal."""
    extended = with_nodes(circuit, np.array([kind]), np.array([len(fanins)]), fanins)
    return extended, 2 * circuit.num_nodes


def with_nodes(
    circuit: Circuit,
    kinds: np.ndarray,
    widths: np.ndarray,
    fanins: np.ndarray,
    thresholds: np.ndarray | None = None,
) -> Circuit:
    """The circuit with more nodes, as given; ``widths`` divides ``fanins`` among them."""
    return Circuit(
        np.concatenate((circuit.kinds, kinds.astype(np.uint8))),
        ints(np.concatenate((circuit.starts, len(circuit.fanins) + np.cumsum(widths)))),
        ints(np.concatenate((circuit.fanins, fanins))),
        ints(
            np.concatenate((circuit.thresholds, 0 * widths if thresholds is None else thresholds))
        ),
        circuit.constraints,
    )
