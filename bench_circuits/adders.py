"""An and-inverter graph, and adders of two words in it. A word begins with its lowest bit."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

FALSE, TRUE = 0, 1
Word = list[int]


class Graph:
    """Literals are AIGER's: inputs come first, and ``literal ^ 1`` is the negation."""

    def __init__(self, inputs: int) -> None:
        self.inputs = [2 + 2 * number for number in range(inputs)]
        self.gates: dict[tuple[int, int], int] = {}

    def both(self, a: int, b: int) -> int:
        low, high = sorted((a, b))
        if low in (FALSE, high ^ 1):
            return FALSE
        if low in (TRUE, high):
            return high
        return self.gates.setdefault((high, low), 2 * (1 + len(self.inputs) + len(self.gates)))

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        return self.either(self.both(condition, then), self.both(condition ^ 1, otherwise))

    def xor(self, a: int, b: int) -> int:
        return self.choose(a, b ^ 1, b)

    def add(self, a: int = FALSE, b: int = FALSE, c: int = FALSE) -> tuple[int, int]:
        """The sum and the carry of three bits."""
        half = self.xor(a, b)
        return self.xor(half, c), self.either(self.both(a, b), self.both(half, c))


def ripple(graph: Graph, left: Word, right: Word, carry: int = FALSE) -> Word:
    """Like the other adders, it ends with the carry out."""
    total = []
    for a, b in zip(left, right, strict=True):
        bit, carry = graph.add(a, b, carry)
        total.append(bit)
    return [*total, carry]


def carry_select(graph: Graph, left: Word, right: Word) -> Word:
    """Each block is added for either carry, and is a bit longer than the one before."""
    total, size = [FALSE], 2
    while (done := len(total) - 1) < len(left):
        block = left[done : done + size], right[done : done + size]
        with_carry, without = ripple(graph, *block, TRUE), ripple(graph, *block)
        total[done:] = map(partial(graph.choose, total[done]), with_carry, without)
        size += 1
    return total


Network = Iterator[tuple[int, int]]
"""Steps in which the group that ends at one position takes in the group that ends at another."""


def _spans(size: int) -> list[int]:
    return [1 << level for level in range((size - 1).bit_length())]


def _kogge_stone(size: int) -> Network:
    for span in _spans(size):
        yield from ((at, at - span) for at in reversed(range(span, size)))


def _sklansky(size: int) -> Network:
    for span in _spans(size):
        yield from ((at, at - at % span - 1) for at in range(size) if at & span)


def _brent_kung(size: int) -> Network:
    for span in _spans(size):
        yield from ((at, at - span) for at in range(2 * span - 1, size, 2 * span))
    for span in reversed(_spans(size)):
        yield from ((at, at - span) for at in range(3 * span - 1, size, 2 * span))


def _prefix(network: Callable[[int], Network], graph: Graph, left: Word, right: Word) -> Word:
    halves = list(map(graph.xor, left, right))
    generates, propagates = list(map(graph.both, left, right)), halves.copy()
    for high, low in network(len(left)):
        passed = graph.both(propagates[high], generates[low])
        generates[high] = graph.either(generates[high], passed)
        propagates[high] = graph.both(propagates[high], propagates[low])
    return list(map(graph.xor, [*halves, FALSE], [FALSE, *generates]))


ADDERS: dict[str, Callable[[Graph, Word, Word], Word]] = {
    "ripple": ripple,
    "select": carry_select,
    "kogge-stone": partial(_prefix, _kogge_stone),
    "brent-kung": partial(_prefix, _brent_kung),
    "sklansky": partial(_prefix, _sklansky),
}
