"""Passes over the arrays of a circuit, in node order."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, ITE, XOR
from cython.cimports.circuitsat.support.types import (
    Bytes,
    ConstBytes,
    ConstInts,
    ConstWords,
    Ints,
    Words,
)
from cython.cimports.cpython.exc import PyErr_CheckSignals

from circuitsat.model.arrays import Assignment, ByteArray, IntArray, WordArray


@cython.final
@cython.cclass
class Evaluator:
    """Keeps ``values``, an assignment to a circuit's nodes, up to date in place."""

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    thresholds: ConstInts
    values: Bytes

    def __init__(
        self,
        kinds: ByteArray,
        starts: IntArray,
        fanins: IntArray,
        thresholds: IntArray,
        values: Assignment,
    ) -> None:
        if len(values) != len(kinds):
            raise ValueError(f"{len(values)} values for a circuit of {len(kinds)} nodes")
        self.kinds, self.starts, self.fanins, self.thresholds = kinds, starts, fanins, thresholds
        self.values = values

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def value(self, literal: cython.int) -> cython.int:
        return self.values[literal >> 1] ^ (literal & 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def implied(self, node: cython.int) -> cython.int:
        """The value that a gate's fan-ins give it; false for any other node."""
        first: cython.int = self.starts[node]
        if self.kinds[node] == ITE:
            return self.value(self.fanins[first + 2 - self.value(self.fanins[first])])
        true: cython.int = 0
        for index in range(first, self.starts[node + 1]):
            true += self.value(self.fanins[index])
        if self.kinds[node] == AND:
            return true == self.starts[node + 1] - first
        if self.kinds[node] == XOR:
            return true & 1
        return self.kinds[node] == AT_LEAST and true >= self.thresholds[node]

    def complete(self) -> None:
        """Evaluate each node whose value is above 1."""
        for node in range(self.kinds.shape[0]):
            if self.values[node] > 1:
                self.values[node] = self.implied(node)

    def run(
        self,
        inputs: ConstInts,
        latches: ConstInts,
        following: ConstInts,
        state: Bytes,
        frames: ByteArray,
        gates: ConstInts,
    ) -> ByteArray:
        """The state in each frame, given its inputs and the gates that the steps depend on.
        ``state`` moves along.
        """
        stimulus: ConstBytes = np.ascontiguousarray(frames).reshape(-1)
        seen: Bytes = np.empty(len(frames) * latches.shape[0], np.uint8)
        frame: cython.Py_ssize_t
        index: cython.int
        for frame in range(len(frames)):
            PyErr_CheckSignals()
            for index in range(inputs.shape[0]):
                self.values[inputs[index]] = stimulus[frame * inputs.shape[0] + index]
            for index in range(latches.shape[0]):
                self.values[latches[index]] = seen[frame * latches.shape[0] + index] = state[index]
            for index in range(gates.shape[0]):
                self.values[gates[index]] = self.implied(gates[index])
            for index in range(latches.shape[0]):
                state[index] = self.value(following[index])
        return np.asarray(seen).reshape(len(frames), latches.shape[0])

    def spread(
        self,
        leaves: ConstInts,
        given: ConstWords,
        rows: cython.int,
        gates: ConstInts,
        watched: ConstInts,
    ) -> WordArray:
        """Like ``run`` without latches, on words: each row is 64 assignments to the leaves."""
        words: Words = np.zeros(self.kinds.shape[0], np.uint64)
        seen: Words = np.empty(rows * watched.shape[0], np.uint64)
        row: cython.Py_ssize_t
        index: cython.Py_ssize_t
        for row in range(rows):
            for index in range(leaves.shape[0]):
                words[leaves[index]] = given[row * leaves.shape[0] + index]
            self.on_words(words, gates)
            for index in range(watched.shape[0]):
                seen[row * watched.shape[0] + index] = word_of(words, watched[index])
        return np.asarray(seen).reshape(rows, watched.shape[0])

    @cython.cfunc
    @cython.exceptval(check=False)
    def on_words(self, words: Words, gates: ConstInts) -> cython.void:
        index: cython.int
        for at in range(gates.shape[0]):
            node: cython.int = gates[at]
            first: cython.int = self.starts[node]
            word: cython.ulonglong = 0
            if self.kinds[node] == AND:
                word = ~word
                for index in range(first, self.starts[node + 1]):
                    word &= word_of(words, self.fanins[index])
            elif self.kinds[node] == XOR:
                for index in range(first, self.starts[node + 1]):
                    word ^= word_of(words, self.fanins[index])
            elif self.kinds[node] == ITE:
                word = word_of(words, self.fanins[first])
                then: cython.ulonglong = word_of(words, self.fanins[first + 1])
                word = word & then | ~word & word_of(words, self.fanins[first + 2])
            elif self.kinds[node] == AT_LEAST:
                word = self.count_bits(words, node)
            words[node] = word

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_bits(self, words: Words, node: cython.int) -> cython.ulonglong:
        word: cython.ulonglong = 0
        bit: cython.int
        for bit in range(63, -1, -1):
            true: cython.int = 0
            for index in range(self.starts[node], self.starts[node + 1]):
                true += word_of(words, self.fanins[index]) >> bit & 1
            word = word << 1 | (true >= self.thresholds[node])
        return word


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def word_of(words: Words, literal: cython.int) -> cython.ulonglong:
    return words[literal >> 1] ^ -cython.cast(cython.ulonglong, literal & 1)


def mark_cones(starts: ConstInts, fanins: ConstInts, marks: Bytes) -> None:
    """Mark every node that a marked node depends on."""
    node: cython.Py_ssize_t
    index: cython.int
    for node in range(marks.shape[0] - 1, 0, -1):
        if marks[node]:
            for index in range(starts[node], starts[node + 1]):
                marks[fanins[index] >> 1] = 1


def mark_dependants(starts: ConstInts, fanins: ConstInts, marks: Bytes) -> None:
    """Mark every node that depends on a marked node."""
    node: cython.Py_ssize_t
    index: cython.int
    for node in range(marks.shape[0]):
        for index in range(starts[node], starts[node + 1]):
            marks[node] |= marks[fanins[index] >> 1]


def levels(starts: ConstInts, fanins: ConstInts) -> IntArray:
    level: Ints = np.zeros(starts.shape[0] - 1, np.int32)
    node: cython.Py_ssize_t
    index: cython.int
    for node in range(level.shape[0]):
        for index in range(starts[node], starts[node + 1]):
            level[node] = max(level[node], level[fanins[index] >> 1] + 1)
    return np.asarray(level)


def satisfies_all(starts: ConstInts, literals: ConstInts, values: ConstBytes) -> bool:
    """Whether each clause of a flat table has a true literal."""
    clause: cython.Py_ssize_t
    index: cython.int
    for clause in range(starts.shape[0] - 1):
        is_true: cython.int = 0
        for index in range(starts[clause], starts[clause + 1]):
            is_true |= values[literals[index] >> 1] ^ literals[index]
        if not is_true & 1:
            return False
    return True
