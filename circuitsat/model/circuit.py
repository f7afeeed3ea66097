"""A constrained combinational circuit, as flat arrays."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from circuitsat.model import arrays, evaluation
from circuitsat.model.arrays import Assignment, BoolArray, ByteArray, Frozen, IntArray, ints


class Kind(IntEnum):
    """What a node computes. Negation is in the literals, so OR is a negated AND of negations."""

    CONSTANT = 0
    INPUT = 1
    AND = 2
    XOR = 3
    """True if an odd number of its fan-ins is."""
    ITE = 4
    """Its fan-ins are the condition, the value if it holds, and the value if not."""
    AT_LEAST = 5
    """True if at least ``thresholds[node]`` of its fan-ins are."""


@dataclass(frozen=True, eq=False)
class Circuit(Frozen):
    """Nodes in topological order, and literals that must hold. Node ``v`` is variable ``v``.

    Node 0 is the constant. The fan-ins of node ``v`` are the literals
    ``fanins[starts[v]:starts[v + 1]]``, all of earlier nodes. A circuit as read may repeat a
    fan-in or have a constant one. In a *normal* circuit, which is what the hashing methods of
    ``GateBuilder`` make and what engines get, a gate's fan-ins are distinct, non-constant nodes.
    """

    kinds: ByteArray
    starts: IntArray
    fanins: IntArray
    thresholds: IntArray
    constraints: IntArray

    @property
    def num_nodes(self) -> int:
        return len(self.kinds)

    @property
    def num_variables(self) -> int:
        return len(self.kinds) - 1

    @property
    def num_gates(self) -> int:
        return int(np.count_nonzero(self.kinds > Kind.INPUT))

    @property
    def own_literals(self) -> IntArray:
        """Each node's literal, in a new array: the table of aliases that replaces nothing."""
        return ints(2 * np.arange(self.num_nodes))

    @property
    def inputs(self) -> IntArray:
        """The input nodes, ascending."""
        return ints(np.flatnonzero(self.kinds == Kind.INPUT))

    @property
    def is_refuted(self) -> bool:
        """Whether a constraint is the constant false, or the negation of another."""
        ordered = np.sort(self.constraints)
        return bool((ordered == arrays.FALSE).any() or (ordered[1:] == ordered[:-1] ^ 1).any())

    def fanins_of(self, node: int) -> IntArray:
        return self.fanins[self.starts[node] : self.starts[node + 1]]

    def evaluator(self, values: Assignment) -> evaluation.Evaluator:
        return evaluation.Evaluator(self.kinds, self.starts, self.fanins, self.thresholds, values)

    def complete(self, partial: Assignment) -> Assignment:
        """Fill in the unassigned nodes: inputs are false, gates follow their fan-ins."""
        values = partial.copy()
        self.evaluator(values).complete()
        return values

    def evaluate(self, values: Assignment) -> Assignment:
        """The consistent assignment that agrees with ``values`` on the inputs."""
        unassigned = np.uint8(arrays.UNASSIGNED)
        return self.complete(np.where(self.kinds == Kind.INPUT, values, unassigned))

    def on_inputs(self, bits: ByteArray) -> Assignment:
        """The consistent assignment in which the inputs, in ascending order, have these values."""
        values = np.full(self.num_nodes, arrays.UNASSIGNED, np.uint8)
        values[self.inputs] = bits
        return self.complete(values)

    def is_satisfied_by(self, values: Assignment) -> bool:
        """Whether the inputs in ``values`` make every constraint true."""
        return bool(arrays.literal_values(self.evaluate(values), self.constraints).all())

    def cone(self, literals: IntArray) -> BoolArray:
        """Marks the nodes of ``literals`` and everything that they depend on."""
        marks = np.zeros(self.num_nodes, np.uint8)
        marks[literals >> 1] = 1
        evaluation.mark_cones(self.starts, self.fanins, marks)
        return marks.view(np.bool_)

    def gates_below(self, literals: IntArray) -> IntArray:
        """The gates of their cone, ascending."""
        return ints(np.flatnonzero(self.cone(literals) & (self.kinds > Kind.INPUT)))

    def dependants(self, nodes: IntArray) -> BoolArray:
        """Marks these nodes and everything that depends on them."""
        marks = np.zeros(self.num_nodes, np.uint8)
        marks[nodes] = 1
        evaluation.mark_dependants(self.starts, self.fanins, marks)
        return marks.view(np.bool_)

    def levels(self) -> IntArray:
        """For each node, the number of gates on its longest path from an input."""
        return evaluation.levels(self.starts, self.fanins)
