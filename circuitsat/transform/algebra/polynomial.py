"""A multilinear polynomial in the nodes of a circuit, with coefficients modulo a power of two."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import flipped, negated_if
from cython.cimports.circuitsat.support.types import Bytes, Ints, Longs
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.libc.stdint import uint32_t, uint64_t

NONE = cython.declare(cython.int, -1)
# The fields of a term. Its coefficient follows, in limbs of 32 bits, and then its factors.
NEXT_IN_BUCKET = cython.declare(cython.int, 0)
DEGREE = cython.declare(cython.int, 1)
COEFFICIENT = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Polynomial:
    """No method but ``add`` changes its value in any consistent assignment of the circuit.

    The variable of node ``v`` stands for its negation if ``phases[v]`` is set. A term is a place
    in ``store``. Each of its factors, ascending, is a node and the previous term with that node;
    ``latest`` begins these lists. A term stays in the store when its coefficient becomes zero.
    Changes are a trial until ``commit``, and ``undo`` takes them back.
    """

    store: IntVector
    buckets: Ints
    latest: Ints
    occurrences: Ints
    phases: Bytes
    monomial: IntVector
    expansion: Longs
    created: IntVector
    overwritten: IntVector
    flips: IntVector
    limbs: cython.int
    padding: cython.int
    stored: cython.int
    committed_size: cython.int
    size = cython.declare(cython.int, visibility="readonly")
    ticks = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, num_nodes: int, bits: int) -> None:
        """Coefficients fill the top ``bits`` of their limbs, so overflow is the modulus."""
        self.limbs, self.padding = (bits + 31) // 32, -bits % 32
        self.store, self.monomial, self.flips = IntVector(), IntVector(), IntVector()
        self.created, self.overwritten = IntVector(), IntVector()
        self.phases = np.zeros(num_nodes, np.uint8)
        self.expansion = np.zeros(64, np.int64)
        self.compact()

    def add(self, literal: cython.int, coefficient: int) -> None:
        is_negated = (literal & 1) != self.phases[literal >> 1]
        self.add_node(0, coefficient * is_negated)
        if literal > 1:
            self.add_node(literal >> 1, -coefficient if is_negated else coefficient)

    def add_node(self, node: cython.int, coefficient: int) -> None:
        """Node 0 stands for the empty product."""
        self.monomial.resize(0, 0)
        self.monomial.resize(node > 0, node)
        term: cython.int = self.term()
        source: cython.int = self.store.size
        self.store.resize(source + COEFFICIENT, 0)
        for limb in range(self.limbs):
            digits: uint32_t = coefficient << self.padding >> 32 * limb & (1 << 32) - 1
            self.store.push(digits)
        self.accumulate(term, source, 1)
        self.store.size = source

    def substitute(self, node: cython.int, leaves: Sequence[int], table: uint64_t) -> None:
        """The node is this function of at most six other nodes, ascending."""
        nodes: IntVector = IntVector.of(leaves)
        self.expand(negated_if(table, self.phases[node]), nodes)
        term: cython.int = self.latest[node]
        subset: cython.int
        while term != NONE:
            if not self.is_zero(term):
                for subset in range(1 << nodes.size):
                    if self.expansion[subset]:
                        self.replace_factor(term, node, nodes, subset)
                        self.accumulate(self.term(), term, self.expansion[subset])
                self.accumulate(term, term, -1)
            term = self.previous(term, node)

    def choose_phase(self, node: cython.int, most_terms: cython.int) -> None:
        """Put ``1 - x`` for the node's variable ``x``, if that leaves fewer terms."""
        if self.occurrences[node] > most_terms:
            return
        size: cython.int = self.size
        marks: tuple[cython.int, cython.int] = self.created.size, self.overwritten.size
        term: cython.int = self.latest[node]
        while term != NONE:
            if not self.is_zero(term):
                self.replace_factor(term, node, self.flips, 0)
                self.accumulate(self.term(), term, 1)
                self.accumulate(term, term, -2)
            term = self.previous(term, node)
        if self.size < size:
            self.phases[node] ^= 1
            self.flips.push(node)
        else:
            self.restore(marks[0], marks[1])
            self.size = size

    def commit(self) -> None:
        if self.stored > self.buckets.shape[0]:
            self.compact()
        self.created.size = self.overwritten.size = self.flips.size = 0
        self.committed_size = self.size

    def undo(self) -> None:
        self.restore(0, 0)
        self.size = self.committed_size
        while self.flips.size:
            self.phases[self.flips.pop()] ^= 1

    def count(self, node: cython.int) -> int:
        """An upper bound on the terms that have this node."""
        return self.occurrences[node]

    @cython.cfunc
    @cython.exceptval(check=False)
    def expand(self, table: uint64_t, leaves: IntVector) -> cython.void:
        """The coefficient of each product of the leaves' variables, by Moebius inversion."""
        position: cython.int
        row: cython.int
        for position in range(leaves.size):
            if self.phases[leaves.items[position]]:
                table = flipped(table, position)
        for row in range(1 << leaves.size):
            self.expansion[row] = table >> row & 1
        for position in range(leaves.size):
            for row in range(1 << leaves.size):
                if row >> position & 1:
                    self.expansion[row] -= self.expansion[row ^ 1 << position]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def factor(self, term: cython.int, index: cython.int) -> cython.int:
        """Its place in the store."""
        return term + COEFFICIENT + self.limbs + 2 * index

    @cython.cfunc
    @cython.exceptval(check=False)
    def previous(self, term: cython.int, node: cython.int) -> cython.int:
        place: cython.int = self.factor(term, 0)
        while self.store.items[place] != node:
            place += 2
        self.ticks += 1
        return self.store.items[place + 1]

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_zero(self, term: cython.int) -> cython.bint:
        place: cython.int
        for place in range(term + COEFFICIENT, term + COEFFICIENT + self.limbs):
            if self.store.items[place]:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def replace_factor(
        self, term: cython.int, node: cython.int, leaves: IntVector, subset: cython.int
    ) -> cython.int:
        """``monomial`` becomes the term's, with some of the leaves in place of the node."""
        self.monomial.size = 0
        index: cython.int
        position: cython.int = 0
        for index in range(self.store.items[term + DEGREE]):
            own: cython.int = self.store.items[self.factor(term, index)]
            while subset >> position and leaves.items[position] <= own:
                if subset >> position & 1 and leaves.items[position] < own:
                    self.monomial.push(leaves.items[position])
                position += 1
            if own != node:
                self.monomial.push(own)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def bucket(self) -> cython.int:
        mixed: uint64_t = 0
        index: cython.int
        for index in range(self.monomial.size):
            mixed = (mixed + self.monomial.items[index]) * cython.cast(uint64_t, 0x5851F42D4C957F2D)
        return mixed >> 33 & self.buckets.shape[0] - 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def term(self) -> cython.int:
        """The term of ``monomial``. A new one has the coefficient zero."""
        bucket: cython.int = self.bucket()
        term: cython.int = self.buckets[bucket]
        index: cython.int
        self.ticks += 4 + self.monomial.size
        while term != NONE:
            if self.store.items[term + DEGREE] == self.monomial.size:
                for index in range(self.monomial.size):
                    if self.store.items[self.factor(term, index)] != self.monomial.items[index]:
                        break
                else:
                    return term
            term = self.store.items[term + NEXT_IN_BUCKET]
        term = self.store.size
        self.store.push(self.buckets[bucket])
        self.store.push(self.monomial.size)
        self.store.resize(self.factor(term, 0), 0)
        for index in range(self.monomial.size):
            node: cython.int = self.monomial.items[index]
            self.store.push(node)
            self.store.push(self.latest[node])
            self.latest[node] = term
            self.occurrences[node] += 1
        self.buckets[bucket] = term
        self.stored += 1
        self.created.push(term)
        self.created.push(bucket)
        return term

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def accumulate(self, term: cython.int, source: cython.int, times: cython.long) -> cython.int:
        """Add a multiple of one term's coefficient to another's, or to its own."""
        self.size += self.is_zero(term)
        carry: cython.longlong = 0
        limb: cython.int
        for limb in range(COEFFICIENT, COEFFICIENT + self.limbs):
            self.overwritten.push(self.store.items[term + limb])
            carry += cython.cast(uint32_t, self.store.items[term + limb])
            carry += times * cython.cast(uint32_t, self.store.items[source + limb])
            self.store.items[term + limb] = cython.cast(uint32_t, carry)
            carry >>= 32
        self.overwritten.push(term)
        self.size -= self.is_zero(term)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def restore(self, created: cython.int, overwritten: cython.int) -> cython.void:
        """Go back to when the two logs had these lengths."""
        term: cython.int
        index: cython.int
        while self.overwritten.size > overwritten:
            term = self.overwritten.pop()
            for index in range(self.limbs - 1, -1, -1):
                self.store.items[term + COEFFICIENT + index] = self.overwritten.pop()
        while self.created.size > created:
            bucket: cython.int = self.created.pop()
            term = self.store.size = self.created.pop()
            self.buckets[bucket] = self.store.items[term + NEXT_IN_BUCKET]
            self.stored -= 1
            for index in range(self.store.items[term + DEGREE]):
                node: cython.int = self.store.items[self.factor(term, index)]
                self.latest[node] = self.store.items[self.factor(term, index) + 1]
                self.occurrences[node] -= 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def compact(self) -> cython.int:
        """Store the terms anew, without those that are zero."""
        old: IntVector = self.store
        self.store, self.stored = IntVector(), 0
        self.buckets = np.full(4 << max(self.size, 4000).bit_length(), NONE, np.int32)
        self.latest = np.full(self.phases.shape[0], NONE, np.int32)
        self.occurrences = np.zeros(self.phases.shape[0], np.int32)
        source: cython.int = 0
        index: cython.int
        while source < old.size:
            self.monomial.size = 0
            for index in range(old.items[source + DEGREE]):
                self.monomial.push(old.items[self.factor(source, index)])
            for index in range(COEFFICIENT, COEFFICIENT + self.limbs):
                if old.items[source + index]:
                    term: cython.int = self.term()
                    self.store.items[term + index] = old.items[source + index]
            source = self.factor(source, self.monomial.size)
        return 0
