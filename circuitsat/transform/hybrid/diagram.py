"""The decision diagram of one normal constraint, built node by node through a callback.

``node(literal, then, otherwise)`` makes a decision, and ``leaves`` are false and true. Literals
are tested in the order of the row, so the caller decides what a node is and which order it needs.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import accumulate
from typing import TypeVar

from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import Row

Node = TypeVar("Node")
Automaton = tuple[Callable[[int, int, int], int], Callable[[int, int], bool | None]]


def reordered(row: Row, key: Callable[[int, int], int]) -> Row:
    """The row with its terms sorted by ``key(literal, coefficient)``."""
    terms = sorted(zip(row.literals, row.coefficients, strict=True), key=lambda term: key(*term))
    return row._replace(literals=[x for x, _ in terms], coefficients=[c for _, c in terms])


def size_bound(row: Row) -> int:
    """An upper bound on the nodes of the diagram, and on the work of building it."""
    length = len(row.literals)
    if row.relation == Relation.TABLE:
        return 1 << length
    if row.relation < Relation.AT_LEAST:
        return length if row.relation == Relation.CLAUSE else 2 * length
    total, seen, divisor, size = sum(row.coefficients), 0, 0, 0
    for depth, coefficient in enumerate(row.coefficients):
        open_sums = min(seen, row.bound) - max(0, row.bound - (total - seen))
        size += min(open_sums // max(divisor, 1) + 1, 1 << min(depth, 60))
        seen, divisor = seen + coefficient, math.gcd(divisor, coefficient)
    return size


def diagram(row: Row, node: Callable[[int, Node, Node], Node], leaves: tuple[Node, Node]) -> Node:
    """The root. The state below each literal is what the row still has to know of the sum."""
    step, verdict = _automaton(row)
    length = len(row.literals)
    layers: list[set[int]] = [{0}]
    for depth in range(length):
        undecided = [state for state in layers[-1] if verdict(depth, state) is None]
        layers.append({step(depth, state, bit) for state in undecided for bit in (0, 1)})
    below: dict[int, Node] = {}
    for depth in range(length, -1, -1):
        layer = {}
        for state in sorted(layers[depth]):
            known = verdict(depth, state)
            if known is None:
                children = below[step(depth, state, 1)], below[step(depth, state, 0)]
                layer[state] = node(row.literals[depth], *children)
            else:
                layer[state] = leaves[known]
        below = layer
    return below[0]


def _automaton(row: Row) -> Automaton:
    """The next state after a literal's value; and a state's verdict, if it is certain."""
    length, coefficients = len(row.literals), row.coefficients
    if row.relation == Relation.XOR:
        return (lambda _, odd, bit: odd ^ bit), (
            lambda depth, odd: odd == 1 if depth == length else None
        )
    if row.relation == Relation.NOT_ALL_EQUAL:
        return (lambda _, seen, bit: seen | 1 << bit), (
            lambda depth, seen: seen == 3 if seen == 3 or depth == length else None
        )
    remaining = list(accumulate(reversed(coefficients), initial=0))[::-1]
    low = 1 if row.relation == Relation.CLAUSE else row.bound
    high = low if row.relation == Relation.EXACTLY else remaining[0]

    def verdict(depth: int, total: int) -> bool | None:
        if row.relation == Relation.TABLE:
            return bool(row.bound >> total & 1) if depth == length else None
        if total > high or total + remaining[depth] < low:
            return False
        return True if low <= total and total + remaining[depth] <= high else None

    return (lambda depth, total, bit: total + bit * coefficients[depth]), verdict
