"""What simulation suggests about a circuit. Nothing here is proved."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from circuitsat.model.arrays import BoolArray, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.transform.algebra.cells import Gates
from circuitsat.transform.sweep.classes import Classes

Pair = tuple[int, int]
_WORDS = 24
_DEEPEST_LAYER, _MOST_PAIRS, _FEWEST_BITS = 3, 600, 6


class Samples:
    def __init__(self, circuit: Circuit, seed: int) -> None:
        self.circuit = circuit
        classes = Classes(circuit, circuit.kinds > Kind.CONSTANT, seed)
        random, inputs = np.random.default_rng(seed), circuit.inputs
        words, self._values = np.asarray(classes.words), np.empty((_WORDS, circuit.num_nodes), "u8")
        for attempt in range(_WORDS):
            draws = random.integers(1 << 64, size=(1 + attempt % 4, len(inputs)), dtype=np.uint64)
            words[inputs] = np.bitwise_and.reduce(draws) ^ np.uint64((1 << 48) - 1)
            classes.simulate()
            classes.refine(0)
            self._values[attempt] = words
        self._leaders, self._phases = np.array(classes.leaders), np.array(classes.phases)
        self.always = (1 << 64 * _WORDS) - 1

    @cached_property
    def gates(self) -> Gates:
        return Gates(self.circuit)

    def values(self, literal: int) -> int:
        """A bit for each pattern."""
        values = int.from_bytes(self._values[:, literal >> 1].tobytes(), "little")
        return values ^ self.always if literal & 1 else values

    def words(self) -> Iterator[list[Pair]]:
        """Pairs of literals that seem equal and seem the bits of one number, the lowest first."""
        for pairs in self._layers():
            if _FEWEST_BITS <= len(pairs) <= _MOST_PAIRS:
                yield from (word for word in self._grouped(pairs) if len(word) >= _FEWEST_BITS)

    def _layers(self) -> Iterator[list[Pair]]:
        """The topmost nodes that have a twin, then those below. A literal is false at zero."""
        has_twin = (np.bincount(self._leaders)[self._leaders] > 1) & (self._leaders > 0)
        pending, seen = (self.circuit.constraints >> 1).tolist(), set[int]()
        for _ in range(_DEEPEST_LAYER if has_twin.sum() >= 2 * _FEWEST_BITS else 0):
            twins: dict[int, list[int]] = {}
            while pending:
                if (node := pending.pop()) not in seen:
                    seen.add(node)
                    fanins = [fanin >> 1 for fanin in self.gates.fanins[node]]
                    if has_twin[node]:
                        twins.setdefault(self._leaders[node], []).append(node)
                    elif self.gates.is_xor[node] and not self._leaders[node]:
                        twins[-node] = fanins  # Even if a third node looks the same.
                    else:
                        pending += fanins
            literals = ([2 * n + int(self._phases[n]) for n in same] for same in twins.values())
            yield [(min(same), max(same)) for same in literals if len(same) > 1]
            pending = [f >> 1 for x in twins.values() for n in x for f in self.gates.fanins[n]]

    def _grouped(self, pairs: list[Pair]) -> Iterator[list[Pair]]:
        """A bit's cone is mostly within that of any higher bit on its side, and has fewer XORs."""
        cones = {x: _as_set(self.circuit.cone(ints([x]))) for pair in pairs for x in pair}
        xors = _as_set(self.circuit.kinds == Kind.XOR)

        def overlap(pair: Pair, other: Pair, among: int = -1) -> int:
            both = zip(pair, other, strict=True)
            return sum((cones[x] & cones[y] & among).bit_count() for x, y in both)

        pairs = sorted(pairs, key=lambda pair: (overlap(pair, pair, xors), overlap(pair, pair)))
        while pairs:
            top, word, rest = pairs[-1], list[Pair](), list[Pair]()
            for pair in pairs:
                turned = max(pair, pair[::-1], key=lambda either: overlap(either, top))
                is_within = 2 * overlap(turned, top) > overlap(pair, pair)
                (word if is_within else rest).append(turned)
            yield word
            pairs = rest


def _as_set(marks: BoolArray) -> int:
    return int.from_bytes(np.packbits(marks).tobytes(), "little")
