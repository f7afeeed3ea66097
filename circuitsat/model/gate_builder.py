"""Builds a circuit gate by gate, with structural hashing and constant propagation.

A kernel pushes a gate's fan-ins onto ``operands`` and calls ``build`` (hashed and simplified) or
``append`` (exactly as given); both leave ``operands`` empty. Python calls ``gate`` and
``raw_gate``. Every method that makes a gate returns its literal.
"""

from collections.abc import Iterable, Sequence

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, CONSTANT, INPUT, ITE, XOR
from cython.cimports.circuitsat.support.types import Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray, ints
from circuitsat.model.circuit import Circuit
from circuitsat.support.errors import InputError

MAX_NODES = cython.declare(cython.int, (1 << 30) - 1)
MAX_FANINS = cython.declare(cython.int, (1 << 31) - 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def hash_of(items: IntVector, first: cython.int, end: cython.int) -> cython.size_t:
    mixed: cython.ulonglong = 0
    for index in range(first, end):
        mixed = (mixed + items.items[index]) * cython.cast(cython.ulonglong, 0x5851F42D4C957F2D)
        mixed ^= mixed >> 32
    return mixed


@cython.final
@cython.cclass
class GateBuilder:
    def __init__(self) -> None:
        self.kinds, self.thresholds = IntVector(), IntVector()
        self.starts, self.fanins, self.operands = IntVector.of([0]), IntVector(), IntVector()
        self.table = np.zeros(256, np.int32)
        self.hashed = 0
        self.append(CONSTANT, 0)

    @property
    def num_nodes(self) -> int:
        return self.kinds.size

    def finish(self, constraints: Sequence[int] | IntArray = ()) -> Circuit:
        """A copy of the circuit so far. The builder can go on."""
        return Circuit(
            np.asarray(self.kinds.items)[: self.kinds.size].astype(np.uint8),
            self.starts.to_array(),
            self.fanins.to_array(),
            self.thresholds.to_array(),
            ints(constraints).copy(),
        )

    def gate(self, kind: cython.int, literals: Iterable[int], threshold: cython.int = 0) -> int:
        self.load(literals)
        return self.build(kind, threshold)

    def raw_gate(self, kind: cython.int, literals: Iterable[int], threshold: cython.int = 0) -> int:
        self.load(literals)
        return self.append(kind, threshold)

    def load(self, literals: object) -> cython.int:
        self.operands.size = 0
        literal: cython.int
        for literal in literals:  # type: ignore[attr-defined]
            if not 0 <= literal < 2 * self.kinds.size:
                self.operands.size = 0
                raise ValueError(f"literal {literal} is not in the circuit")
            self.operands.push(literal)
        return 0

    def add_input(self) -> cython.int:
        """``operands`` must be empty."""
        return self.append(INPUT, 0)

    def append(self, kind: cython.int, threshold: cython.int) -> cython.int:
        if self.kinds.size == MAX_NODES or self.fanins.size + self.operands.size > MAX_FANINS:
            raise InputError(f"the circuit exceeds {MAX_NODES} nodes or {MAX_FANINS} fan-ins")
        for index in range(self.operands.size):
            self.fanins.push(self.operands.items[index])
        self.operands.size = 0
        self.kinds.push(kind)
        self.thresholds.push(threshold)
        self.starts.push(self.fanins.size)
        return 2 * (self.kinds.size - 1)

    def build(self, kind: cython.int, threshold: cython.int) -> cython.int:
        if kind == AND:
            return self.build_and()
        if kind == XOR:
            return self.build_xor()
        if kind == AT_LEAST:
            return self.build_at_least(threshold)
        self.operands.size = 0
        return self.ite(self.operands.items[0], self.operands.items[1], self.operands.items[2])

    def and2(self, left: cython.int, right: cython.int) -> cython.int:
        self.operands.push(left)
        self.operands.push(right)
        return self.build_and()

    def or2(self, left: cython.int, right: cython.int) -> cython.int:
        return self.and2(left ^ 1, right ^ 1) ^ 1

    def xor2(self, left: cython.int, right: cython.int) -> cython.int:
        self.operands.push(left)
        self.operands.push(right)
        return self.build_xor()

    def ite(self, condition: cython.int, then: cython.int, otherwise: cython.int) -> cython.int:
        if condition & 1:
            condition, then, otherwise = condition ^ 1, otherwise, then
        if condition == 0 or then == otherwise:
            return otherwise
        if then >> 1 == condition >> 1:
            then = then == condition
        if otherwise >> 1 == condition >> 1:
            otherwise = otherwise != condition
        if then <= 1:
            return self.and2(condition ^ 1, otherwise ^ then) ^ then
        if otherwise <= 1:
            return self.and2(condition, then ^ otherwise) ^ otherwise
        if then == otherwise ^ 1:
            return self.xor2(condition, otherwise)
        negated: cython.int = then & 1
        self.operands.push(condition)
        self.operands.push(then ^ negated)
        self.operands.push(otherwise ^ negated)
        return self.intern(ITE, 0) ^ negated

    def build_and(self) -> cython.int:
        self.operands.sort()
        kept: cython.int = 0
        previous: cython.int = 1
        for index in range(self.operands.size):
            literal: cython.int = self.operands.items[index]
            if literal == previous ^ 1:
                self.operands.size = 0
                return 0
            if literal != previous:
                self.operands.items[kept] = previous = literal
                kept += 1
        self.operands.size = kept if kept > 1 else 0
        return self.intern(AND, 0) if kept > 1 else previous

    def build_xor(self) -> cython.int:
        self.operands.sort()
        kept: cython.int = 0
        negated: cython.int = 0
        for index in range(self.operands.size):
            literal: cython.int = self.operands.items[index] & ~1
            negated ^= self.operands.items[index] & 1
            if kept and self.operands.items[kept - 1] == literal:
                kept -= 1
            elif literal:
                self.operands.items[kept] = literal
                kept += 1
        self.operands.size = kept if kept > 1 else 0
        if kept > 1:
            return self.intern(XOR, 0) ^ negated
        return (self.operands.items[0] if kept else 0) ^ negated

    def build_at_least(self, threshold: cython.int) -> cython.int:
        self.operands.sort()
        threshold = max(threshold, 0) - self.cancel_opposites()
        if threshold <= 0 or threshold > self.operands.size:
            self.operands.size = 0
            return threshold <= 0
        if threshold == self.operands.size:
            return self.build_and()
        if threshold == 1:
            for index in range(self.operands.size):
                self.operands.items[index] ^= 1
            return self.build_and() ^ 1
        self.buffer_repeats()
        return self.intern(AT_LEAST, threshold)

    def cancel_opposites(self) -> cython.int:
        """Drop constants and opposite pairs from the sorted operands; count the true ones."""
        kept: cython.int = 0
        true: cython.int = 0
        for index in range(self.operands.size):
            literal: cython.int = self.operands.items[index]
            if literal <= 1:
                true += literal
            elif kept and self.operands.items[kept - 1] == literal ^ 1:
                kept -= 1
                true += 1
            else:
                self.operands.items[kept] = literal
                kept += 1
        self.operands.size = kept
        return true

    def buffer_repeats(self) -> cython.int:
        """A repeated operand counts twice, so each repeat goes through a one-input AND."""
        pending: IntVector = self.operands
        self.operands = IntVector(1)
        index: cython.Py_ssize_t
        for index in range(pending.size - 1, 0, -1):
            if pending.items[index] == pending.items[index - 1]:
                self.operands.push(pending.items[index])
                pending.items[index] = self.append(AND, 0)
        self.operands = pending
        return 0

    def intern(self, kind: cython.int, threshold: cython.int) -> cython.int:
        """Find or append the gate, in an open-addressed table that is at most half full."""
        if 2 * self.hashed >= self.table.shape[0]:
            self.grow_table()
        mask: cython.size_t = self.table.shape[0] - 1
        slot: cython.size_t = hash_of(self.operands, 0, self.operands.size) & mask
        while self.table[slot]:
            if self.matches(self.table[slot], kind, threshold):
                self.operands.size = 0
                return 2 * self.table[slot]
            slot = (slot + 1) & mask
        literal: cython.int = self.append(kind, threshold)
        self.table[slot] = literal >> 1
        self.hashed += 1
        return literal

    def matches(self, node: cython.int, kind: cython.int, threshold: cython.int) -> cython.bint:
        first: cython.int = self.starts.items[node]
        if self.starts.items[node + 1] - first != self.operands.size:
            return False
        index: cython.Py_ssize_t
        for index in range(self.operands.size):
            if self.fanins.items[first + index] != self.operands.items[index]:
                return False
        return self.kinds.items[node] == kind and self.thresholds.items[node] == threshold

    def grow_table(self) -> cython.int:
        """Rehash in node order, which reads the fan-ins sequentially."""
        nodes: Ints = np.sort(np.asarray(self.table)[np.asarray(self.table) != 0])
        self.table = np.zeros(4 * self.table.shape[0], np.int32)
        mask: cython.size_t = self.table.shape[0] - 1
        for index in range(self.hashed):
            node: cython.int = nodes[index]
            first: cython.int = self.starts.items[node]
            slot: cython.size_t = hash_of(self.fanins, first, self.starts.items[node + 1]) & mask
            while self.table[slot]:
                slot = (slot + 1) & mask
            self.table[slot] = node
        return 0
