"""Proves a guessed final adder by SAT, and so turns a word into the sum of that adder's inputs."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import FALSE, IntArray, ints, owners, starts_of
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.support.steps import within
from circuitsat.transform.algebra.carries import CarrySearch, Column
from circuitsat.transform.algebra.rewriting import Sum
from circuitsat.transform.algebra.samples import Samples
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.cnf.validity import follows

# The layers of gates that a proof sees below the adder, and whether the adder is guessed anew.
_ATTEMPTS = (1, False), (4, False), (4, True), (24, False)
_EFFORT_A_COLUMN = 0.01


def as_sum(
    circuit: Circuit, bits: list[int], columns: list[Column], seed: int
) -> Generator[float, None, tuple[Circuit, Sum]]:
    """The circuit with more gates, and a sum that equals the word modulo ``2 ** len(bits)``.

    The columns are a guess about its highest bits. Without a proof, the sum is the bits' own.
    """
    own, guess = [(bit, 1 << at) for at, bit in enumerate(bits)], columns
    for layers, guesses_again in _ATTEMPTS if columns else ():
        if guesses_again:  # Above a cut, signals that were too rare to tell apart are not.
            search = CarrySearch(
                Samples(_cut_below(circuit, columns, layers), seed), is_shallow=True
            )
            guess = yield from search.longest(bits, in_order=True)
        if guess and guess[-1].bit == bits[-1]:
            first = len(bits) - len(guess)
            extended, agreements, terms = _with_ripple_adder(circuit, bits[first:], guess)
            proof = follows(_cut_below(extended, guess, layers), ints(), agreements)
            if (yield from within(_EFFORT_A_COLUMN * len(guess), proof)):
                return extended, own[:first] + [(x, weight << first) for x, weight in terms]
        guess = columns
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


def _cut_below(circuit: Circuit, columns: list[Column], layers: int) -> Circuit:
    """Gates further below the adder become inputs, so what holds then held before."""
    literals = ints([(*column.propagate, column.generate) for column in columns]).ravel()
    literals[2] = FALSE  # A prefix adder may use parts of the first carry.
    is_kept, users = ~circuit.cone(literals), owners(circuit.starts)
    is_kept[0] = is_kept[literals >> 1] = True
    for _ in range(layers - 1):
        is_kept[circuit.fanins[is_kept[users]] >> 1] = True
    kinds = np.where(is_kept, circuit.kinds, np.uint8(Kind.INPUT))
    starts = starts_of(np.diff(circuit.starts) * is_kept)
    return replace(circuit, kinds=kinds, starts=starts, fanins=circuit.fanins[is_kept[users]])
