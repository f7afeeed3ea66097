"""What the end of a trace rests on: its values, justified backwards to the inputs."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, INPUT, ITE
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts

from circuitsat.model.arrays import TRUE, Array, BoolArray, IntArray
from circuitsat.model.design import Design, Trace
from circuitsat.model.replay import watch

_LARGEST_TABLE = 200_000_000


def is_affordable(design: Design, trace: Trace) -> bool:
    return len(trace.inputs) * design.circuit.num_nodes <= _LARGEST_TABLE


def causes(design: Design, trace: Trace, number: int) -> BoolArray:
    """For each frame and node, whether the failure of this property rests on its value."""
    return _failure(design, trace, number).justified()


def idle_inputs(design: Design, trace: Trace, number: int) -> BoolArray:
    """Whatever values these take, the trace starts in reset, keeps the constraints and fails."""
    justifier = _failure(design, trace, number)
    justifier.justified()
    justifier.need(slice(None), design.circuit.constraints)
    justifier.need(0, design.resets[design.resets > TRUE])
    if trace.loop is not None:
        justifier.need(trace.loop, 2 * design.latches)
        justifier.need(trace.depth, design.next)
    return ~justifier.justified()[:, design.inputs]


@cython.final
@cython.cclass
class Justifier:
    """``values`` and ``marks`` have a row a frame. A needed gate needs enough of its fan-ins."""

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    latches: ConstInts
    following: ConstInts
    values: ConstBytes
    marks: Bytes

    def __init__(self, design: Design, trace: Trace) -> None:
        circuit = design.circuit
        self.kinds, self.starts, self.fanins = circuit.kinds, circuit.starts, circuit.fanins
        self.latches, self.following = design.latches, design.next
        self.values = watch(design, trace, circuit.own_literals).ravel()
        self.marks = np.zeros(self.values.shape[0], np.uint8)

    def need(self, frames: Array | slice | int, literals: IntArray) -> None:
        np.asarray(self.marks).reshape(-1, self.kinds.shape[0])[frames, literals >> 1] = 1

    def justified(self) -> BoolArray:
        width: cython.Py_ssize_t = self.kinds.shape[0]
        frame: cython.Py_ssize_t
        node: cython.int
        for frame in range(self.marks.shape[0] // width - 1, -1, -1):
            for node in range(width - 1, 0, -1):
                if self.marks[frame * width + node] and self.kinds[node] != INPUT:
                    self.justify(frame * width, node)
            for index in range(self.latches.shape[0] if frame else 0):
                if self.marks[frame * width + self.latches[index]]:
                    self.marks[(frame - 1) * width + (self.following[index] >> 1)] = 1
        return np.asarray(self.marks).view(np.bool_).reshape(-1, width)

    @cython.cfunc
    @cython.exceptval(check=False)
    def justify(self, row: cython.Py_ssize_t, node: cython.int) -> cython.void:
        first: cython.int = self.starts[node]
        if self.kinds[node] == AND and not self.values[row + node]:
            self.marks[row + self.false_fanin(row, node)] = 1
        elif self.kinds[node] == ITE:
            index = first + 2 - self.value(row, self.fanins[first])
            self.marks[row + (self.fanins[first] >> 1)] = 1
            self.marks[row + (self.fanins[index] >> 1)] = 1
        else:
            for index in range(first, self.starts[node + 1]):
                self.marks[row + (self.fanins[index] >> 1)] = 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def false_fanin(self, row: cython.Py_ssize_t, node: cython.int) -> cython.int:
        """One that is needed anyway, or else the earliest node."""
        best: cython.int = node
        for index in range(self.starts[node], self.starts[node + 1]):
            if not self.value(row, self.fanins[index]):
                if self.marks[row + (self.fanins[index] >> 1)]:
                    return self.fanins[index] >> 1
                best = min(best, self.fanins[index] >> 1)
        return best

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def value(self, row: cython.Py_ssize_t, literal: cython.int) -> cython.int:
        return self.values[row + (literal >> 1)] ^ (literal & 1)


def _failure(design: Design, trace: Trace, number: int) -> Justifier:
    justifier = Justifier(design, trace)
    if design.is_justice(number):
        justifier.need(slice(trace.loop, None), design.recurring(number))
    else:
        justifier.need(trace.depth, design.properties[[number]])
    return justifier
