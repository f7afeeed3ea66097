"""Proves a guessed final adder by SAT, and so turns a word into the sum of that adder's inputs."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import BoolArray, IntArray, ints, owners, starts_of
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.support.steps import Budget
from circuitsat.transform.algebra.carries import Column
from circuitsat.transform.algebra.rewriting import Sum
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.cnf.validity import follows

_LAYERS_KEPT = 1, 3, 6
_EFFORT_A_COLUMN = 0.01


def as_sum(
    circuit: Circuit, bits: list[int], columns: list[Column]
) -> Generator[float, None, tuple[Circuit, Sum]]:
    """The circuit with more gates, and a sum that equals the word modulo ``2 ** len(bits)``.

    The columns are a guess about its highest bits. Without a proof, the sum is the bits' own.
    """
    own = [(bit, 1 << at) for at, bit in enumerate(bits)]
    if not columns:
        return circuit, own
    first, more = len(bits) - len(columns), Extension(circuit)
    halves = ints([column.propagate for column in columns]).T
    carry, *generates = (column.generate for column in columns)
    propagates, carries = more.columns(Kind.XOR, *halves), [carry]
    doubles = more.columns(Kind.AND, propagates[:-1] ^ 1, generates)
    for propagate, generate in zip(propagates, generates, strict=False):
        carries.extend(more.columns(Kind.ITE, [propagate], carries[-1], generate))
    agree = more.columns(Kind.XOR, bits[first:], more.columns(Kind.XOR, propagates, carries)) ^ 1
    extended, operands = more.finish(()), ints([*halves.ravel(), *generates, carry])
    for layers in _LAYERS_KEPT:
        loose = _cut_below(extended, operands, layers)
        steps = follows(loose, ints(), agree)
        is_proved = yield from _within(_EFFORT_A_COLUMN * len(columns), steps)
        if is_proved:  # In each column, bit + 2 * next carry = propagate + 2 * double + carry.
            terms = [(x, 1 << at) for at, x in enumerate(propagates.tolist(), first)]
            terms += ((x, 2 << at) for at, x in enumerate(doubles.tolist(), first))
            return extended, [*own[:first], (carry, 1 << first), *terms]
    return circuit, own


def _within(effort: float, steps: Generator[float, None, bool]) -> Generator[float, None, bool]:
    try:
        while effort > 0:
            effort -= (step := next(steps))
            yield step
    except StopIteration as end:
        return end.value
    return False


def _cut_below(circuit: Circuit, literals: IntArray, layers: int) -> Circuit:
    """All but the top layers of their cone become inputs, so what holds then held before."""
    is_kept, users = ~circuit.cone(literals), owners(circuit.starts)
    is_kept[literals >> 1] = True
    for _ in range(layers - 1):
        is_kept[circuit.fanins[is_kept[users]] >> 1] = True
    is_kept[0] = True
    kinds = np.where(is_kept, circuit.kinds, np.uint8(Kind.INPUT))
    starts = starts_of(np.diff(circuit.starts) * is_kept)
    return replace(circuit, kinds=kinds, starts=starts, fanins=circuit.fanins[is_kept[users]])
