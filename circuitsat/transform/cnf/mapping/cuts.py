"""Chooses for each gate a cut of at most six leaves, so that the whole needs few clauses."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, INPUT, ITE
from cython.cimports.circuitsat.model.truth_tables import (
    MAX_WIDTH,
    column,
    negated_if,
    selected,
    swapped,
)
from cython.cimports.circuitsat.support.bits import popcount
from cython.cimports.circuitsat.support.types import (
    Bytes,
    ConstBytes,
    ConstInts,
    Floats,
    Ints,
    Words,
)
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.cnf.mapping.covers import Covers
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import IntArray, WordArray
from circuitsat.model.circuit import Circuit

# A variable costs a solver about as much as this many clauses.
VARIABLE_COST = cython.declare(cython.float, 1.0)


@cython.final
@cython.cclass
class CutMapper:
    """Priority cuts, ranked by area flow: own clauses, plus each leaf's flow shared among users.

    Node ``v`` owns the slots from ``v * stride``: first the trivial cut, then ``count[v] - 1``
    others, the best first. The last two slots are scratch. The circuit is normal, and any gate
    with over three fan-ins is an AND; such a gate is kept as it is.
    """

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    covers: Covers
    width: cython.int
    stride: cython.Py_ssize_t
    scratch: cython.Py_ssize_t
    count: Bytes
    sizes: Bytes
    leaves: Ints
    signatures: Words
    tables: Words
    costs: Floats
    cut_flows: Floats
    flows: Floats
    users: Floats

    def __init__(self, circuit: Circuit, covers: Covers, width: int, kept: int) -> None:
        self.kinds, self.starts, self.fanins = circuit.kinds, circuit.starts, circuit.fanins
        self.covers = covers
        self.width = width
        self.stride = kept + 1
        self.scratch = circuit.num_nodes * self.stride
        slots = self.scratch + 2
        self.count = np.ones(circuit.num_nodes, np.uint8)
        self.sizes = np.ones(slots, np.uint8)
        self.leaves = np.zeros(slots * MAX_WIDTH, np.int32)
        self.signatures, self.tables = np.zeros((2, slots), np.uint64)
        self.costs, self.cut_flows = np.zeros((2, slots), np.float32)
        self.flows = np.zeros(circuit.num_nodes, np.float32)

    def map(self, roots: IntArray) -> tuple[IntArray, IntArray, WordArray]:
        """``(starts, fanins, tables)``: each node as a function of its chosen leaves."""
        nodes = self.kinds.shape[0]
        used = np.concatenate((self.fanins, roots)) >> 1
        self.users = np.maximum(np.bincount(used, minlength=nodes), 1).astype(np.float32)
        for node in range(nodes):
            self.enumerate_cuts(node)
        for _ in range(2):
            mapped = np.maximum(self.mapped_users(roots), 1)
            self.users = ((np.asarray(self.users) + 2 * mapped) / 3).astype(np.float32)
            for node in range(nodes):
                self.reselect(node)
        return self.chosen()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enumerate_cuts(self, node: cython.int) -> cython.int:
        own: cython.Py_ssize_t = node * self.stride
        self.leaves[own * MAX_WIDTH] = node
        self.signatures[own] = cython.cast(uint64_t, 1) << (node & 63)
        self.tables[own] = column(0)
        first: cython.int = self.starts[node]
        arity: cython.int = self.starts[node + 1] - first
        if self.kinds[node] <= INPUT or arity > 3:
            return 0
        a: cython.int = self.fanins[first] >> 1
        b: cython.int = self.fanins[first + min(1, arity - 1)] >> 1
        c: cython.int = self.fanins[first + arity - 1] >> 1
        for x in range(a * self.stride, a * self.stride + self.count[a]):
            for y in range(b * self.stride, b * self.stride + self.count[b]):
                if arity < 3 and self.unite(x, y, self.scratch):
                    self.consider(node, x, y, y)
                elif arity == 3 and self.unite(x, y, self.scratch + 1):
                    for z in range(c * self.stride, c * self.stride + min(self.count[c], 3)):
                        if self.unite(self.scratch + 1, z, self.scratch):
                            self.consider(node, x, y, z)
        self.flows[node] = self.cut_flows[own + 1] / self.users[node]
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def unite(
        self, left: cython.Py_ssize_t, right: cython.Py_ssize_t, target: cython.Py_ssize_t
    ) -> cython.bint:
        """Merge two sorted sets of leaves, unless that makes too many."""
        self.signatures[target] = self.signatures[left] | self.signatures[right]
        if popcount(self.signatures[target]) > self.width:
            return False
        i: cython.int = 0
        j: cython.int = 0
        size: cython.int = 0
        while i < self.sizes[left] or j < self.sizes[right]:
            if size == self.width:
                return False
            x: cython.int = self.leaf(left, i) if i < self.sizes[left] else 1 << 30
            y: cython.int = self.leaf(right, j) if j < self.sizes[right] else 1 << 30
            self.leaves[target * MAX_WIDTH + size] = min(x, y)
            i += x <= y
            j += y <= x
            size += 1
        self.sizes[target] = size
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def leaf(self, cut: cython.Py_ssize_t, position: cython.int) -> cython.int:
        return self.leaves[cut * MAX_WIDTH + position]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def leaf_flow(self, cut: cython.Py_ssize_t) -> cython.float:
        flow: cython.float = 0
        position: cython.int
        for position in range(self.sizes[cut]):
            flow += self.flows[self.leaf(cut, position)]
        return flow

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def consider(
        self, node: cython.int, x: cython.Py_ssize_t, y: cython.Py_ssize_t, z: cython.Py_ssize_t
    ) -> cython.int:
        """Rank the scratch cut, which unites these cuts of the node's fan-ins."""
        cut: cython.Py_ssize_t = self.scratch
        own: cython.Py_ssize_t = node * self.stride
        end: cython.Py_ssize_t = own + self.count[node]
        full: cython.bint = self.count[node] == self.stride
        flow: cython.float = self.leaf_flow(cut)
        if full and flow + self.sizes[cut] + 1 + VARIABLE_COST >= self.cut_flows[end - 1]:
            return 0
        slot: cython.Py_ssize_t
        for slot in range(own + 1, end):
            is_alike: cython.bint = self.signatures[slot] == self.signatures[cut]
            if is_alike and self.sizes[slot] == self.sizes[cut]:
                return 0
        self.tables[cut] = self.function(node, x, y, z)
        self.costs[cut] = self.covers.size(self.covers.number_of(self.tables[cut])) + VARIABLE_COST
        self.cut_flows[cut] = flow + self.costs[cut]
        if full and self.cut_flows[cut] >= self.cut_flows[end - 1]:
            return 0
        self.count[node] += not full
        slot = own + self.count[node] - 1
        while slot > own + 1 and self.cut_flows[slot - 1] > self.cut_flows[cut]:
            self.copy(slot - 1, slot)
            slot -= 1
        self.copy(cut, slot)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def function(
        self, node: cython.int, x: cython.Py_ssize_t, y: cython.Py_ssize_t, z: cython.Py_ssize_t
    ) -> uint64_t:
        first: cython.int = self.starts[node]
        arity: cython.int = self.starts[node + 1] - first
        table: uint64_t = negated_if(self.widened(x), self.fanins[first])
        if arity == 1:
            return table
        second: uint64_t = negated_if(self.widened(y), self.fanins[first + 1])
        if arity == 2:
            return table & second if self.kinds[node] == AND else table ^ second
        third: uint64_t = negated_if(self.widened(z), self.fanins[first + 2])
        if self.kinds[node] == ITE:
            return selected(table, second, third)
        return table & second & third if self.kinds[node] == AND else table ^ second ^ third

    @cython.cfunc
    @cython.exceptval(check=False)
    def widened(self, cut: cython.Py_ssize_t) -> uint64_t:
        """A cut's table over the leaves of the scratch cut."""
        table: uint64_t = self.tables[cut]
        target: cython.int = self.sizes[self.scratch] - 1
        for position in range(self.sizes[cut] - 1, -1, -1):
            while self.leaf(self.scratch, target) != self.leaf(cut, position):
                target -= 1
            table = swapped(table, position, target)
        return table

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def copy(self, source: cython.Py_ssize_t, target: cython.Py_ssize_t) -> cython.void:
        position: cython.int
        for position in range(MAX_WIDTH):
            self.leaves[target * MAX_WIDTH + position] = self.leaf(source, position)
        self.sizes[target] = self.sizes[source]
        self.signatures[target] = self.signatures[source]
        self.tables[target] = self.tables[source]
        self.costs[target] = self.costs[source]
        self.cut_flows[target] = self.cut_flows[source]

    @cython.cfunc
    @cython.exceptval(check=False)
    def reselect(self, node: cython.int) -> cython.void:
        """Bring the best cut under the current numbers of users to the front."""
        front: cython.Py_ssize_t = node * self.stride + 1
        if self.count[node] == 1:
            return
        best: cython.Py_ssize_t = front
        slot: cython.Py_ssize_t
        for slot in range(front, front - 1 + self.count[node]):
            self.cut_flows[slot] = self.costs[slot] + self.leaf_flow(slot)
            if self.cut_flows[slot] < self.cut_flows[best]:
                best = slot
        self.copy(front, self.scratch)
        self.copy(best, front)
        self.copy(self.scratch, best)
        self.flows[node] = self.cut_flows[front] / self.users[node]

    @cython.cfunc
    def mapped_users(self, roots: IntArray) -> IntArray:
        """How often each node is a leaf of a cut that the roots need."""
        users: Ints = np.bincount(roots >> 1, minlength=len(self.kinds)).astype(np.int32)
        node: cython.int
        index: cython.int
        for node in range(self.kinds.shape[0] - 1, 0, -1):
            if users[node] and self.count[node] > 1:
                for index in range(self.sizes[node * self.stride + 1]):
                    users[self.leaf(node * self.stride + 1, index)] += 1
            elif users[node]:
                for index in range(self.starts[node], self.starts[node + 1]):
                    users[self.fanins[index] >> 1] += 1
        return np.asarray(users)

    @cython.cfunc
    def chosen(self) -> tuple[IntArray, IntArray, WordArray]:
        """A wide AND keeps its fan-ins, and has no table."""
        starts: IntVector = IntVector(self.kinds.shape[0] + 1)
        fanins: IntVector = IntVector()
        tables: Words = np.zeros(self.kinds.shape[0], np.uint64)
        node: cython.int
        index: cython.int
        for node in range(self.kinds.shape[0]):
            starts.push(fanins.size)
            if self.count[node] > 1:
                tables[node] = self.tables[node * self.stride + 1]
                for index in range(self.sizes[node * self.stride + 1]):
                    fanins.push(2 * self.leaf(node * self.stride + 1, index))
            else:
                for index in range(self.starts[node], self.starts[node + 1]):
                    fanins.push(self.fanins[index])
        starts.push(fanins.size)
        return starts.to_array(), fanins.to_array(), np.asarray(tables)
