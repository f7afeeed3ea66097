"""Proves a guessed final adder by SAT, and so turns a word into the sum of that adder's inputs."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import IntArray, ints, owners, starts_of
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.support.steps import within
from circuitsat.transform.algebra.carries import CarrySearch, Column
from circuitsat.transform.algebra.rewriting import Sum
from circuitsat.transform.algebra.samples import Samples
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.cnf.validity import follows

_LAYERS_KEPT = 1, 3, 8
_EFFORT_A_COLUMN = 0.01


def as_sum(
    circuit: Circuit, bits: list[int], columns: list[Column], seed: int
) -> Generator[float, None, tuple[Circuit, Sum]]:
    """The circuit with more gates, and a sum that equals the word modulo ``2 ** len(bits)``.

    The columns are a guess about its highest bits. Without a proof, the sum is the bits' own.
    """
    own = [(bit, 1 << at) for at, bit in enumerate(bits)]
    for layers in _LAYERS_KEPT:
        if not columns or columns[-1].bit != bits[-1]:
            break
        first = len(bits) - len(columns)
        extended, sums_agree, terms = _with_ripple_adder(circuit, bits[first:], columns)
        operands = ints([(*column.propagate, column.generate) for column in columns]).ravel()
        proof = follows(_cut_below(extended, operands, layers), ints(), sums_agree)
        if (yield from within(_EFFORT_A_COLUMN * len(columns), proof)):
            return extended, own[:first] + [(literal, weight << first) for literal, weight in terms]
        if layers < _LAYERS_KEPT[-1]:  # Above a cut, signals that were rare are so no longer.
            search = CarrySearch(Samples(_cut_below(circuit, operands, layers + 3), seed))
            again = yield from search.longest(bits, in_order=True)
            columns = again if 2 * len(again) > len(columns) and again[-1].bit == bits[-1] else columns
    return circuit, own


def _with_ripple_adder(
    circuit: Circuit, bits: list[int], columns: list[Column]
) -> tuple[Circuit, IntArray, Sum]:
    """Also whether each bit is that adder's, and the sum that the adder computes.

    In every column, ``bit + 2 * next carry = propagate + 2 * double + carry``.
    """
    more, (carry, *generates) = Extension(circuit), (column.generate for column in columns)
    propagates = more.columns(Kind.XOR, *ints([column.propagate for column in columns]).T)
    doubles, carries = more.columns(Kind.AND, propagates[:-1] ^ 1, generates), [carry]
    for propagate, generate in zip(propagates[:-1], generates, strict=True):
        carries.extend(more.columns(Kind.ITE, [propagate], carries[-1], generate))
    differences = more.columns(Kind.XOR, bits, more.columns(Kind.XOR, propagates, carries))
    terms = [(carry, 1), *((literal, 1 << at) for at, literal in enumerate(propagates.tolist()))]
    terms += ((literal, 2 << at) for at, literal in enumerate(doubles.tolist()))
    return more.finish(()), differences ^ 1, terms


def _cut_below(circuit: Circuit, literals: IntArray, layers: int) -> Circuit:
    """All but the top layers of their cone become inputs, so what holds then held before."""
    is_kept, users = ~circuit.cone(literals), owners(circuit.starts)
    is_kept[0] = is_kept[literals >> 1] = True
    for _ in range(layers - 1):
        is_kept[circuit.fanins[is_kept[users]] >> 1] = True
    kinds = np.where(is_kept, circuit.kinds, np.uint8(Kind.INPUT))
    starts = starts_of(np.diff(circuit.starts) * is_kept)
    return replace(circuit, kinds=kinds, starts=starts, fanins=circuit.fanins[is_kept[users]])
