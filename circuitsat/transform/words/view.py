"""What blasting returns: a design, and the maps between its traces and the netlist's runs."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from circuitsat.model.arrays import BoolArray, ByteArray, IntArray, ints
from circuitsat.model.design import Design, Symbols, Trace
from circuitsat.model.words.netlist import Cell, Goal, Memory, Name, Run, Value, Words
from circuitsat.transform.sequential.unroll import with_resets
from circuitsat.transform.words.blaster import Blaster


class _Span(NamedTuple):
    """Where the bits of a leaf are among the design's inputs or latches."""

    node: int
    start: int
    end: int
    delay: int = 0
    """1 for the inputs that give a state without ``next`` its value in the following frame."""


@dataclass(frozen=True, eq=False)
class WordsView:
    words: Words
    design: Design
    bits: dict[int, IntArray]
    _inputs: list[_Span]
    _latches: list[_Span]
    is_exact = True

    def lift(self, trace: Trace) -> Run:
        cells, run = self.words.cells, [dict[int, Value]() for _ in trace.inputs]
        is_free = self.design.resets == 2 * self.design.latches
        for node, start, end, _ in self._latches:
            if is_free[start:end].any():
                (run[0][node],) = _values(cells[node], trace.initial[np.newaxis, start:end])
        for node, start, end, delay in self._inputs:
            values = _values(cells[node], trace.inputs[:, start:end])
            for frame, value in zip(run[delay:], values, strict=False):
                frame[node] = value
        return run

    def leaves(self, inputs: BoolArray, latches: BoolArray) -> list[int]:
        """The inputs and states that have one of the marked bits."""
        sides = (self._inputs, inputs), (self._latches, latches)
        return [
            span.node
            for spans, marks in sides
            for span in spans
            if marks[span.start : span.end].any()
        ]

    def push(self, run: Run) -> Trace:
        """A state with an initial value takes that, whatever the run says."""
        cells, design = self.words.cells, self.design
        initial = np.zeros(len(design.latches), np.uint8)
        inputs = np.zeros((len(run), len(design.inputs)), np.uint8)
        for node, start, end, _ in self._latches:
            initial[start:end] = _bits(cells[node], run[0].get(node), end - start)
        for node, start, end, delay in self._inputs:
            for row, frame in zip(inputs, run[delay:], strict=False):
                row[start:end] = _bits(cells[node], frame.get(node), end - start)
        return with_resets(design, Trace(initial, inputs))


def blast(
    words: Words, on_tick: Callable[[], object] = bool, also: Sequence[int] = ()
) -> WordsView:
    """Every input and state stays, so that a trace has values for all of them.

    The view has the bits of the named nodes and the goals, and ``also`` of these.
    """
    blaster = Blaster(words, on_tick)
    blaster.blast([*words.roots(), *also])
    flat, loose = blaster.flat, [state for state in words.states if state not in words.next]
    following = {state: flat(value) for state, value in words.next.items()}
    for state in filter(words.init.__contains__, loose):
        following[state] = [blaster.gates.add_input() for _ in flat(state)]
    held = [state for state in words.states if state in following]
    fed = {node: following.get(node) or flat(node) for node in (*words.inputs, *loose)}
    sizes = {state: len(flat(state)) for state in held}
    shown = words.outputs

    def joined(parts: Iterable[list[int]]) -> IntArray:
        return ints(list(itertools.chain.from_iterable(parts)))

    def goals(listed: list[Goal]) -> IntArray:
        return joined(flat(goal.nodes[0]) for goal in listed)

    symbols = Symbols(
        _bit_names(words, ((words.leaf_names.get(n), len(b)) for n, b in fed.items())),
        _bit_names(words, ((words.leaf_names.get(n), sizes[n]) for n in held)),
        _bit_names(words, ((name, len(flat(name.node))) for name in shown)),
        _goal_names(words.bad),
        _goal_names(words.constraints),
        _goal_names(words.justice),
        _goal_names(words.fairness),
    )
    design = Design(
        blaster.gates.finish(goals(words.constraints)),
        joined(fed.values()) >> 1,
        goals(words.bad),
        joined(map(flat, held)) >> 1,
        joined(following[state] for state in held),
        joined(flat(words.init.get(state, state))[: sizes[state]] for state in held),
        joined(flat(name.node) for name in shown),
        tuple(joined(map(flat, goal.nodes)) for goal in words.justice),
        goals(words.fairness),
        symbols,
    )
    inputs = [
        span._replace(delay=span.node in following)
        for span in _spans({n: len(b) for n, b in fed.items()})
    ]
    named = (name.node for name in (*words.names, *shown))
    bits = {node: ints(flat(node)) for node in (*named, *words.goal_nodes(), *also)}
    return WordsView(words, design, bits, inputs, _spans(sizes))


def _spans(sizes: dict[int, int]) -> list[_Span]:
    ends = itertools.accumulate(sizes.values())
    return [_Span(node, end - sizes[node], end) for node, end in zip(sizes, ends, strict=True)]


def _goal_names(goals: list[Goal]) -> dict[int, str]:
    return {at: goal.name for at, goal in enumerate(goals) if goal.name}


def _bit_names(words: Words, signals: Iterable[tuple[Name | None, int]]) -> dict[int, str]:
    """For signals and their numbers of bits. Bits count from 0, however they are declared."""
    names, first = dict[int, str](), 0
    for name, size in signals:
        if name and name.name:
            width = words.cells[name.node].width
            bits = range(name.offset or 0, (name.offset or 0) + width)
            indices = [""] if width == 1 and name.offset is None else [f"[{bit}]" for bit in bits]
            spelt = (word + index for word in words.word_names(name) for index in indices)
            names.update(zip(range(first, first + size), spelt, strict=False))
        first += size
    return names


def numbers_of(rows: ByteArray) -> list[int]:
    data = np.packbits(rows, axis=1, bitorder="little")
    return [int.from_bytes(row, "little") for row in map(bytes, data)]


def _values(cell: Cell, rows: ByteArray) -> Iterable[Value]:
    if not cell.address_bits:
        return numbers_of(rows)
    contents = (enumerate(numbers_of(row.reshape(-1, cell.width))) for row in rows)
    return [Memory(0, {at: word for at, word in words if word}) for words in contents]


def _bits(cell: Cell, value: Value | None, count: int) -> ByteArray:
    size, rows = -(-cell.width // 8), count // cell.width
    numbers = (
        [value[at] for at in range(rows)] if isinstance(value, Memory) else [value or 0] * rows
    )
    data = np.frombuffer(b"".join(n.to_bytes(size, "little") for n in numbers), np.uint8)
    return np.unpackbits(data.reshape(rows, size), 1, cell.width, "little").ravel()
