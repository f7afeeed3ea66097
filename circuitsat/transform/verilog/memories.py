"""Builds the latches and gates of memories. Yosys takes minutes over what is a few arrays here.

Its file has each memory's ports as inputs and outputs, and already keeps addresses in range.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from circuitsat.formats.text.faults import printable
from circuitsat.formats.text.ordering import ALIAS, CycleError, in_order, mapped
from circuitsat.formats.verilog.netlist import Memory
from circuitsat.model.arrays import FALSE, TRUE, Array, IntArray, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design, Symbols
from circuitsat.support.errors import InputError
from circuitsat.transform.circuit.extend import Extension


def with_memories(design: Design, memories: Sequence[Memory], multiclock: bool) -> Design:
    """Each bit of a word becomes a named output, like the design's other signals."""
    if not memories:
        return design
    builder = _Builder(design)
    for memory in memories:
        builder.add(memory, multiclock or memory.is_unclocked)
    try:
        return builder.finish()
    except CycleError:
        names = ", ".join(memory.name for memory in memories[:4])
        raise InputError(printable(f"a logic loop leads through a memory, among {names}")) from None


class _Builder:
    def __init__(self, design: Design) -> None:
        self._design, self._more = design, Extension(design.circuit)
        inputs, outputs = design.symbols.inputs.items(), design.symbols.outputs.items()
        self._inputs = {name.removeprefix("\\"): 2 * int(design.inputs[at]) for at, name in inputs}
        self._outputs = {name.removeprefix("\\"): int(design.outputs[at]) for at, name in outputs}
        self._latches = [(2 * design.latches, design.next, design.resets)]
        self._latch_names = dict(design.symbols.latches)
        self._reads: list[tuple[Array, Array]] = [(ints(), ints())]
        """The inputs that stand for read data, and the data."""

    def add(self, memory: Memory, is_transparent: bool) -> None:
        """A transparent memory is read after this frame's writes."""
        names = memory.bit_names()
        start = np.frombuffer(memory.contents[::-1].encode(), np.uint8).astype(np.int32) - ord("0")
        is_latch = (start > TRUE) | (memory.writers > 0)
        words = start.copy()
        words[is_latch] = self._more.inputs(int(is_latch.sum()))
        resets, words = np.where(start > TRUE, words, start), words.reshape(-1, memory.width)
        written = self._written(memory, words)
        first = sum(len(part[0]) for part in self._latches)
        self._latch_names |= enumerate((names[at] for at in np.flatnonzero(is_latch)), first)
        self._latches.append((words.ravel()[is_latch], written.ravel()[is_latch], resets[is_latch]))
        seen = written if is_transparent else words
        self._outputs |= zip(names, seen.ravel().tolist(), strict=True)
        addresses = _take(self._outputs, memory, "RD_ADDR", memory.readers, memory.address_bits)
        data = _take(self._inputs, memory, "RD_DATA", memory.readers, memory.width)
        for address, target in zip(addresses, data, strict=True):
            self._reads.append((target, self._read(memory, seen, address)))
        for port in ("RD_CLK", "RD_EN", "RD_ARST", "RD_SRST"):
            _take(self._outputs, memory, port, memory.readers, 1)
        _take(self._outputs, memory, "WR_CLK", memory.writers, 1)

    def finish(self) -> Design:
        design = self._design
        targets, data = map(np.concatenate, zip(*self._reads, strict=True))
        circuit, images = _ordered(self._more.finish(()), targets >> 1, data)
        latches, following, resets = (
            mapped(images, np.concatenate(part)) for part in zip(*self._latches, strict=True)
        )
        inputs = 2 * design.inputs[~np.isin(design.inputs, targets >> 1)]
        positions = {literal: at for at, literal in enumerate(inputs.tolist())}
        input_names = {positions[literal]: name for name, literal in self._inputs.items()}
        return replace(
            design,
            circuit=replace(circuit, constraints=mapped(images, design.circuit.constraints)),
            inputs=mapped(images, inputs) >> 1,
            properties=mapped(images, design.properties),
            latches=latches >> 1,
            next=following,
            resets=resets,
            outputs=mapped(images, ints(list(self._outputs.values()))),
            justice=tuple(mapped(images, literals) for literals in design.justice),
            fairness=mapped(images, design.fairness),
            symbols=Symbols(input_names, self._latch_names, dict(enumerate(self._outputs))),
        )

    def _written(self, memory: Memory, words: Array) -> Array:
        """Later ports win."""
        addresses = _take(self._outputs, memory, "WR_ADDR", memory.writers, memory.address_bits)
        enables, data = (
            _take(self._outputs, memory, port, memory.writers, memory.width)
            for port in ("WR_EN", "WR_DATA")
        )
        words = words.copy()
        for address, enable, value in zip(addresses, enables, data, strict=True):
            chosen = ints([TRUE])
            for bit in _low_bits(memory, address):
                chosen = np.append(self._both(chosen, bit ^ 1), self._both(chosen, bit))
            used = enable != FALSE
            writes = self._both(chosen[_slots(memory), np.newaxis], enable[used])
            words[:, used] = self._either(writes, value[used], words[:, used])
        return words

    def _read(self, memory: Memory, words: Array, address: Array) -> Array:
        bits = _low_bits(memory, address)
        rows: Array = np.full((1 << len(bits), memory.width), FALSE, np.int32)
        rows[_slots(memory)] = words
        for bit in bits:
            rows = self._either(bit, rows[1::2], rows[::2])
        return rows[0]

    def _both(self, left: Array | int, right: Array | int) -> Array:
        pair = np.broadcast_arrays(left, right)
        return self._more.columns(Kind.AND, *map(np.ravel, pair)).reshape(pair[0].shape)

    def _either(self, condition: Array | int, then: Array, otherwise: Array) -> Array:
        return (
            self._both(self._both(condition, then) ^ 1, self._both(condition ^ 1, otherwise) ^ 1)
            ^ 1
        )


def _take(signals: dict[str, int], memory: Memory, port: str, count: int, width: int) -> Array:
    """Remove a port's bits, and return a row of them for each reader or writer."""
    name, size = f"{memory.name}.{port}", count * width
    names = [name] if size == 1 else [f"{name}[{at}]" for at in range(size)]
    return ints([signals.pop(name) for name in names]).reshape(count, width)


def _low_bits(memory: Memory, address: Array) -> list[int]:
    """Just enough to tell the words apart."""
    count = (memory.size - 1).bit_length()
    return [*address.tolist(), *[FALSE] * count][:count]


def _slots(memory: Memory) -> Array:
    return (memory.offset + np.arange(memory.size)) % (1 << (memory.size - 1).bit_length())


def _ordered(circuit: Circuit, nodes: Array, literals: Array) -> tuple[Circuit, IntArray]:
    """With these input nodes replaced by literals that may come later."""
    kinds, firsts, ends = (
        circuit.kinds.copy(),
        circuit.starts[:-1].copy(),
        circuit.starts[1:].copy(),
    )
    kinds[nodes], firsts[nodes] = ALIAS, len(circuit.fanins) + np.arange(len(nodes))
    ends[nodes] = firsts[nodes] + 1
    return in_order(
        kinds, firsts, ends, ints(np.append(circuit.fanins, literals)), circuit.thresholds
    )
