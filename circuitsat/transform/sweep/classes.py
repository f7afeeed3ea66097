"""Classes of nodes that no simulated pattern has told apart, up to negation."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.model.truth_tables import negated_if
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.sweep.words import gate_word
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import BoolArray
from circuitsat.model.circuit import Circuit


@cython.final
@cython.cclass
class Classes:
    """``leaders[v]`` is the first node of its class; ``followers`` are the others, ascending.

    ``words`` holds 64 patterns, of which those in ``valid`` count. ``phases`` is one fixed
    pattern that gives each node its sign.
    """

    def __init__(self, circuit: Circuit, candidates: BoolArray, seed: int) -> None:
        """At first the marked ``candidates`` all follow the constant."""
        self.kinds = circuit.kinds
        self.starts = circuit.starts
        self.fanins = circuit.fanins
        self.inputs = circuit.inputs
        self.words = np.zeros(circuit.num_nodes, np.uint64)
        self.phases = circuit.evaluate(np.zeros(circuit.num_nodes, np.uint8))
        self.leaders = np.where(candidates, 0, np.arange(circuit.num_nodes)).astype(np.int32)
        self.table = np.zeros(4 << circuit.num_nodes.bit_length() - 1, np.int32)
        self.followers = IntVector()
        self.moved = IntVector()
        self.random = Random(seed)
        self.ticks = 0
        self.valid = negated_if(0, 1)
        node: cython.int
        for node in range(1, self.kinds.shape[0]):
            if self.leaders[node] != node:
                self.followers.push(node)

    def try_random(self, patience: cython.int) -> None:
        """Simulate fair and lopsided patterns until this many words in a row split nothing."""
        quiet: cython.int = 0
        attempt: cython.int
        index: cython.int
        for attempt in range(16 * patience):
            ones: uint64_t = self.random.word()
            for index in range(self.inputs.shape[0]):
                word: uint64_t = self.random.word()
                for _ in range(attempt % 4):
                    word &= self.random.word()
                self.words[self.inputs[index]] = word ^ ones
            self.simulate()
            quiet = 0 if self.refine(0) else quiet + 1
            if quiet == patience:
                return

    def simulate(self) -> cython.int:
        """Evaluate the gates on the words of the inputs."""
        node: cython.int
        for node in range(self.kinds.shape[0]):
            if self.kinds[node] > INPUT:
                a: cython.int = self.fanins[self.starts[node]]
                b: cython.int = self.fanins[self.starts[node] + 1]
                c: cython.int = self.fanins[self.starts[node + 1] - 1]
                self.words[node] = gate_word(
                    self.kinds[node],
                    negated_if(self.words[a >> 1], a),
                    negated_if(self.words[b >> 1], b),
                    negated_if(self.words[c >> 1], c),
                )
        self.ticks += self.kinds.shape[0]
        return 0

    def learn(self, literals: IntVector, first: cython.int) -> cython.int:
        """Refine by a counterexample, given as true input literals, and 63 of its neighbours."""
        index: cython.Py_ssize_t
        for index in range(self.inputs.shape[0]):
            self.words[self.inputs[index]] = self.random.word()
        for index in range(literals.size):
            self.words[literals.items[index] >> 1] = negated_if(0, literals.items[index] ^ 1)
        for index in range(1, 64 if literals.size else 1):
            changed: cython.int = literals.items[self.random.below(literals.size)] >> 1
            self.words[changed] ^= cython.cast(uint64_t, 1) << index
        self.simulate()
        return self.refine(first)

    def normal(self, node: cython.int) -> uint64_t:
        return negated_if(self.words[node], self.phases[node]) & self.valid

    def refine(self, first: cython.int) -> cython.int:
        """Split off the followers that differ from their leader; return how many.

        Followers before node ``first`` have been dealt with, and are forgotten.
        """
        self.moved.size = 0
        kept: cython.Py_ssize_t = 0
        index: cython.Py_ssize_t
        for index in range(self.followers.size):
            node: cython.int = self.followers.items[index]
            if node >= first and self.leaders[node] != node:
                self.followers.items[kept] = node
                kept += 1
                if self.normal(node) != self.normal(self.leaders[node]):
                    self.moved.push(node)
        self.ticks += self.followers.size + 8 * self.moved.size
        self.followers.size = kept
        return self.regroup()

    def regroup(self) -> cython.int:
        """Moved nodes stay together if they had one leader and agree now."""
        mask: cython.Py_ssize_t = 1
        while mask < 2 * self.moved.size:
            mask = 2 * mask + 1
        mask = min(mask, self.table.shape[0] - 1)
        self.table[: mask + 1] = 0
        index: cython.Py_ssize_t
        for index in range(self.moved.size):
            node: cython.int = self.moved.items[index]
            key: uint64_t = self.normal(node) ^ self.normal(node) >> 31
            slot: cython.Py_ssize_t = (key + self.leaders[node]) * cython.cast(
                uint64_t, 0x5851F42D4C957F2D
            ) >> 32 & mask
            while self.table[slot] and (
                self.leaders[self.table[slot]] != self.leaders[node]
                or self.normal(self.table[slot]) != self.normal(node)
            ):
                slot = (slot + 1) & mask
            if self.table[slot]:
                self.leaders[node] = self.table[slot]
            else:
                self.table[slot] = node
        for slot in range(mask + 1):
            self.leaders[self.table[slot]] = self.table[slot]
        return self.moved.size
