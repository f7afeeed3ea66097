"""Guesses the final adder of a word from simulation, as the ripple adder that would do the same.

In a column the bit is ``propagate ^ carry``, and the next carry is ``carry if propagate else
generate``. That fits two operands, one, or a constant, and needs no gate for any carry.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

from circuitsat.model.arrays import FALSE, TRUE
from circuitsat.transform.algebra.samples import Samples

_NEAR_A_BIT, _NEAR_A_COLUMN, _BITS_AHEAD = 48, 12, 4
_SECONDS_A_COLUMN, _TRIES_A_BIT = 1e-3, 10


class Column(NamedTuple):
    bit: int
    propagate: tuple[int, int]
    """The XOR of two literals."""
    generate: int
    """Of the column below; in the first column, the carry into it."""


class _State(NamedTuple):
    columns: tuple[Column, ...]
    rest: tuple[int, ...]
    carry: int
    """Its values, into the last column."""


class CarrySearch:
    def __init__(self, samples: Samples, is_shallow: bool = False) -> None:
        """Several adders may fit. A deep one leaves less to algebra, and a shallow one to SAT."""
        self._samples, self._is_shallow = samples, is_shallow
        self._values, self._near = cache(samples.values), cache(self._below)

    def longest(self, bits: list[int], in_order: bool) -> Generator[float, None, list[Column]]:
        """Depth first, from the lowest bit that can begin an adder. Lower bits are left out."""
        best: tuple[Column, ...] = ()
        pending, seen = [self._beginnings(bits)], set[tuple[int, int]]()
        while pending and len(seen) < _TRIES_A_BIT * len(bits):
            if (state := next(pending[-1], None)) is None:
                pending.pop()
            elif (key := (state.columns[-1].bit, state.carry)) not in seen:
                seen.add(key)
                best = max(best, state.columns, key=len)
                if not state.rest and state.columns is best:
                    break
                pending.append(self._continuations(state, 1 if in_order else _BITS_AHEAD))
                yield _SECONDS_A_COLUMN
        return list(best)

    def _beginnings(self, bits: list[int]) -> Iterator[_State]:
        for at, bit in enumerate(bits):
            for carry, values in ((x, self._values(x)) for x in self._near(bit, _NEAR_A_BIT)[1]):
                if carry > TRUE and (propagate := self._propagate(bit, values, False)):
                    yield _State((Column(bit, propagate, carry),), tuple(bits[at + 1 :]), values)

    def _continuations(self, state: _State, ahead: int) -> Iterator[_State]:
        bit, propagate, _ = state.columns[-1]
        passes, carries = self._values(bit) ^ state.carry, dict[int, int]()
        operands = propagate if propagate[1] else self._near(propagate[0], _NEAR_A_COLUMN)[1]
        # With one operand, a rare signal further down must not pass for the constant.
        ranked = (*operands[:4], FALSE, *operands[4:])
        for generate in (x ^ sign for x in ranked for sign in (0, 1)):
            carries.setdefault(passes & state.carry | ~passes & self._values(generate), generate)
        later = state.rest[:ahead]
        due = tuple(x for x in later if self._values(x) == self._values(later[0]))
        for bits, is_spread in ((due, False), (due, True), (later, False)):
            fits = (self._fits(state, bits, *carry, is_spread) for carry in carries.items())
            for group in [chain(*fits)] if self._is_shallow else fits:
                yield from sorted(group, key=self._distance)

    def _fits(
        self, state: _State, bits: tuple[int, ...], carry: int, generate: int, is_spread: bool
    ) -> Iterator[_State]:
        for bit in bits:
            if found := self._propagate(bit, carry, is_spread):
                columns = (*state.columns, Column(bit, found, generate))
                yield _State(columns, tuple(x for x in state.rest if x != bit), carry)

    def _distance(self, state: _State) -> int:
        """It tells bits apart that simulation does not, such as the top two of a signed product."""
        bit, propagate, _ = state.columns[-1]
        return self._near(bit, _NEAR_A_BIT)[1].index(propagate[0])

    def _propagate(self, bit: int, carry: int, is_spread: bool) -> tuple[int, int] | None:
        """One literal near the bit, or two if it is spread."""
        wanted, (by_values, literals) = self._values(bit) ^ carry, self._near(bit, _NEAR_A_BIT)
        for other in literals[::2] if is_spread else (FALSE,):
            if (found := by_values.get(wanted ^ self._values(other))) is not None:
                return found, other
        return None

    def _below(self, literal: int, count: int) -> tuple[dict[int, int], list[int]]:
        """The literals of some nodes of its cone, and the same by values.

        Rare signals look alike, so those that an XOR reads come first, and then the nearest.
        """
        gates, nodes = self._samples.gates, [literal >> 1]
        for node in nodes:
            if len(nodes) <= count:
                nodes += (x >> 1 for x in gates.fanins[node] if x >> 1 not in nodes)
        added = [x >> 1 for node in nodes if gates.is_xor[node] for x in gates.fanins[node]]
        ranked = dict.fromkeys((*added, 0, *nodes[1:]))
        literals = [2 * node + sign for node in ranked for sign in (0, 1)]
        return {self._values(x): x for x in reversed(literals)}, literals
