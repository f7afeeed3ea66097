"""A multilinear polynomial in the nodes of a circuit, with coefficients modulo a power of two."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from typing import TypeAlias

Monomial: TypeAlias = frozenset[int]


class Polynomial:
    """No method but ``add`` changes its value in any consistent assignment of the circuit.

    A node's variable is the node, or its negation if it is in ``_negated``. Changes are a trial
    until ``commit``, and ``undo`` takes them back.
    """

    def __init__(self, bits: int) -> None:
        self.terms: dict[Monomial, int] = {}
        self.having: defaultdict[int, set[Monomial]] = defaultdict(set)
        self.ticks, self._mask, self._negated = 0, (1 << bits) - 1, set[int]()
        self._added: list[tuple[Monomial, int]] = []
        self._flipped: set[int] = set()

    def add(self, literal: int, coefficient: int) -> None:
        is_negated = literal & 1 != (literal >> 1 in self._negated)
        self._add(frozenset(), coefficient * is_negated)
        if literal > 1:
            self._add(frozenset((literal >> 1,)), -coefficient if is_negated else coefficient)

    def substitute(self, node: int, leaves: tuple[int, ...], table: int) -> None:
        """The node is this function of some other nodes."""
        signs = sum((leaf in self._negated) << at for at, leaf in enumerate(leaves))
        expansion = _expansion(~table if node in self._negated else table, len(leaves), signs)
        products = [([leaves[at] for at in factors], times) for factors, times in expansion]
        for monomial in list(self.having[node]):
            coefficient, rest = self.terms[monomial], monomial - {node}
            self._add(monomial, -coefficient)
            for factors, times in products:
                self._add(rest.union(factors), times * coefficient)

    def choose_phase(self, node: int) -> None:
        """Put ``1 - x`` for the node's variable ``x``, if that leaves fewer terms."""
        terms = [(m, m - {node}, self.terms[m]) for m in self.having[node]]
        others = [(self.terms.get(rest, 0), coefficient) for _, rest, coefficient in terms]
        self.ticks += len(terms)
        if sum((not old) - (not old + added & self._mask) for old, added in others) < 0:
            for monomial, rest, coefficient in terms:
                self._add(rest, coefficient)
                self._add(monomial, -2 * coefficient)
            self._negated ^= {node}
            self._flipped ^= {node}

    def commit(self) -> None:
        self._added, self._flipped = [], set()

    def undo(self) -> None:
        for monomial, coefficient in self._added[::-1]:
            self._add(monomial, -coefficient)
        self._negated ^= self._flipped
        self.commit()

    def _add(self, monomial: Monomial, coefficient: int) -> None:
        self._added.append((monomial, coefficient))
        self.ticks += 1
        old = self.terms.pop(monomial, 0)
        if new := old + coefficient & self._mask:
            self.terms[monomial] = new
        if not (old and new):
            for node in monomial:
                (set.add if new else set.discard)(self.having[node], monomial)


@lru_cache(1 << 14)
def _expansion(table: int, width: int, signs: int) -> list[tuple[list[int], int]]:
    """The products of its variables, each with its coefficient, by Moebius inversion."""
    rows = range(1 << width)
    values = [table >> (row ^ signs) & 1 for row in rows]
    for bit in (1 << at for at in range(width)):
        values = [values[row] - (values[row ^ bit] if row & bit else 0) for row in rows]
    return [
        ([at for at in range(width) if row >> at & 1], values[row]) for row in rows if values[row]
    ]
