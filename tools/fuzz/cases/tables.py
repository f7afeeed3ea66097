"""Truth tables as integers: bit ``k`` is a function's value under assignment ``k``.

Negative integers stand for tables too, so that ``~`` negates and ``-1`` is true.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, reduce
from itertools import zip_longest
from operator import and_, or_, xor
from typing import NamedTuple


class Case(NamedTuple):
    """``least`` is the first frame with a bug, or the least cost; ``None`` if there is no model."""

    text: str
    least: int | None
    is_sequential: bool = False
    maxsat: bool = False
    tolerance: int | None = None
    each: tuple[int | None, ...] = ()
    """``least`` for each property that is to get a verdict; 0 for one with a fair run."""


@cache
def variables(count: int) -> tuple[int, ...]:
    if count == 0:
        return ()
    half = 1 << (count - 1)
    return (*(table | table << half for table in variables(count - 1)), ((1 << half) - 1) << half)


def every(tables: Iterable[int]) -> int:
    return reduce(and_, tables, -1)


def some(tables: Iterable[int]) -> int:
    return reduce(or_, tables, 0)


def odd(tables: Iterable[int]) -> int:
    return reduce(xor, tables, 0)


def total(terms: Iterable[tuple[int, int]]) -> list[int]:
    """The binary digits, lowest first, of the sum of the weights whose tables are true."""
    digits: list[int] = []
    for weight, table in terms:
        added = [table if weight >> k & 1 else 0 for k in range(weight.bit_length())]
        pairs, digits, carry = zip_longest(digits, added, fillvalue=0), [], 0
        for a, b in pairs:
            digits.append(a ^ b ^ carry)
            carry = a & b | carry & (a ^ b)
        digits += [carry] if carry else []
    return digits


def at_least(terms: Iterable[tuple[int, int]], bound: int) -> int:
    """Where the coefficients, of any sign, of the true tables add up to ``bound`` or more."""
    listed = list(terms)
    bound -= sum(min(weight, 0) for weight, _ in listed)
    digits = total((abs(weight), table if weight > 0 else ~table) for weight, table in listed)
    if bound <= 0:
        return -1
    reached = -1
    for k, digit in enumerate(digits):
        reached = reached & digit if bound >> k & 1 else reached | digit
    return 0 if bound >> len(digits) else reached


def between(tables: list[int], low: int, high: int) -> int:
    terms = [(1, table) for table in tables]
    return at_least(terms, low) & ~at_least(terms, high + 1)


def minimum(terms: Iterable[tuple[int, int]], allowed: int) -> int | None:
    """The least sum of the coefficients of the true tables, over the allowed assignments."""
    if not allowed:
        return None
    listed = list(terms)
    least = sum(min(weight, 0) for weight, _ in listed)
    digits = total((abs(weight), table if weight > 0 else ~table) for weight, table in listed)
    for k, digit in reversed(list(enumerate(digits))):
        if allowed & ~digit:
            allowed &= ~digit
        else:
            least += 1 << k
    return least
