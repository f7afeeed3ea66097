"""Copies of a design's signals in time frames, made on demand.

Asking for a literal in a frame copies only the part of its cone of influence that no earlier
request has copied and that constants do not mask.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import AND, INPUT, ITE
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import Assignment, ByteArray, IntArray
from circuitsat.model.design import Design, Trace


@cython.cclass
class TimeFrames:
    """The traversal. A subclass says what a copy is, by ``make_input`` and ``make_gate``.

    ``built[frame * width + node]`` is a node's copy, or -1. ``pending`` is the depth-first stack
    of ``(frame, node, fan-in index)``. ``following`` and ``reset`` are -1 where a node is free.
    """

    def __init__(
        self, design: Design, starts: IntArray, fanins: IntArray, initialised: bool
    ) -> None:
        self.design = design
        self.kinds = design.circuit.kinds
        self.starts = starts
        self.fanins = fanins
        self.width = design.circuit.num_nodes
        following, reset = np.full((2, self.width), -1, np.int32)
        following[design.latches] = design.next
        if initialised:
            reset[design.latches] = np.where(design.resets == 2 * design.latches, -1, design.resets)
        self.following = following
        self.reset = reset
        self.built = IntVector()
        self.pending = IntVector()

    def literal(self, frame: cython.int, literal: cython.int) -> cython.int:
        """The copy of a literal of the design in a frame."""
        while self.built.size <= frame * self.width:
            self.built.push(0)
            self.built.resize(self.built.size + self.width - 1, -1)
        if self.known(frame, literal) < 0:
            self.visit(frame, literal >> 1)
        while self.pending.size:
            at: cython.int = self.pending.items[self.pending.size - 3]
            node: cython.int = self.pending.items[self.pending.size - 2]
            copy: cython.int = (
                self.step_input(at, node) if self.kinds[node] == INPUT else self.step_gate(at, node)
            )
            if copy:
                self.built.items[at * self.width + node] = copy - 1
                self.pending.size -= 3
        return self.known(frame, literal)

    def start_in(self, state: ByteArray) -> None:
        """Use these latch values in place of the resets. Nothing must have been copied yet."""
        np.asarray(self.reset)[self.design.latches] = state

    def literals(self, frame: cython.int, literals: IntArray) -> list[int]:
        return [self.literal(frame, literal) for literal in literals.tolist()]

    def visit(self, frame: cython.int, node: cython.int) -> cython.int:
        self.pending.push(frame)
        self.pending.push(node)
        self.pending.push(self.starts[node])
        return 0

    def step_input(self, frame: cython.int, node: cython.int) -> cython.int:
        """Like ``step_gate``: one more than the copy, or 0 after pushing what it waits for."""
        origin: cython.int = self.following[node] if frame else self.reset[node]
        if origin < 0:
            return self.make_input() + 1
        earlier: cython.int = max(frame - 1, 0)
        if self.known(earlier, origin) < 0:
            return self.visit(earlier, origin >> 1)
        return self.known(earlier, origin) + 1

    def step_gate(self, frame: cython.int, node: cython.int) -> cython.int:
        index: cython.int = self.pending.last()
        while index < self.starts[node + 1]:
            if self.known(frame, self.fanins[index]) < 0:
                self.pending.items[self.pending.size - 1] = index
                return self.visit(frame, self.fanins[index] >> 1)
            index = self.next_needed(frame, node, index)
        return self.make_gate(frame, node) + 1

    def conjunction(self, literals: list[int]) -> int:
        raise NotImplementedError

    def make_input(self) -> cython.int:
        raise NotImplementedError

    def make_gate(self, frame: cython.int, node: cython.int) -> cython.int:
        raise NotImplementedError

    def next_needed(self, frame: cython.int, node: cython.int, index: cython.int) -> cython.int:
        """The next fan-in that still matters, now that the one at ``index`` has its copy."""
        return index + 1

    def forward(self, frames: cython.Py_ssize_t) -> IntArray:
        """The copy of variable ``frame * num_nodes + node``, or -1, for the first frames."""
        self.literal(frames - 1, 0)
        return np.asarray(self.built.items)[: frames * self.width].copy()

    def trace(self, values: Assignment, depth: cython.int) -> Trace:
        """The trace up to frame ``depth`` in an assignment to the copies; the rest is false."""
        self.literal(depth, 0)
        table = np.asarray(self.built.items)[: (depth + 1) * self.width].reshape(depth + 1, -1)
        return Trace(
            copy_values(table[0, self.design.latches], values),
            copy_values(table[:, self.design.inputs], values),
        )


def copy_values(copies: IntArray, values: Assignment) -> ByteArray:
    literals = np.where((copies < 0) | (copies >> 1 >= len(values)), 0, copies)
    return np.ascontiguousarray(values[literals >> 1] ^ (literals & 1), np.uint8)


@cython.cclass
class GateFrames(TimeFrames):
    """Copies are gates of ``builder``, hashed across all frames."""

    def __init__(self, design: Design, initialised: bool = True) -> None:
        super().__init__(design, design.circuit.starts, design.circuit.fanins, initialised)
        self.thresholds = design.circuit.thresholds
        self.builder = GateBuilder()

    def conjunction(self, literals: list[int]) -> int:
        return self.builder.gate(AND, literals)

    def make_input(self) -> cython.int:
        return self.builder.add_input()

    def next_needed(self, frame: cython.int, node: cython.int, index: cython.int) -> cython.int:
        first: cython.int = self.starts[node]
        if self.kinds[node] == AND and self.known(frame, self.fanins[index]) == 0:
            return self.starts[node + 1]
        if self.kinds[node] == ITE and self.known(frame, self.fanins[first]) == index - first < 2:
            return index + 2
        return index + 1

    def make_gate(self, frame: cython.int, node: cython.int) -> cython.int:
        """A fan-in that was skipped has no copy and no effect, so it counts as false."""
        index: cython.int
        for index in range(self.starts[node], self.starts[node + 1]):
            self.builder.operands.push(max(self.known(frame, self.fanins[index]), 0))
        return self.builder.build(self.kinds[node], self.thresholds[node])
