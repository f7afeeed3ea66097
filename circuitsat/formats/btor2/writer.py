"""Writes BTOR2."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import reduce

from circuitsat.formats.btor2.operators import NATIVE
from circuitsat.formats.text.faults import as_design, cannot_write
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.model.instance import Format, Problem
from circuitsat.model.words.netlist import Goal, Name, Op, Words
from circuitsat.model.words.operators import WordBuilder

_TAGS = {op: tag for tag, op in NATIVE.items()}
_TAGS |= {Op.NOT: "not", Op.PARITY: "redxor", Op.ITE: "ite", Op.READ: "read"}


def render(problem: Problem | Words, format: Format) -> bytes:
    words = problem if isinstance(problem, Words) else single_bits(as_design(problem, "BTOR2"))
    return _Writer(words).text().encode("utf-8", "surrogateescape")


def single_bits(design: Design) -> Words:
    """The design as a netlist of one-bit words."""
    builder, circuit, symbols = WordBuilder(), design.circuit, design.symbols
    words, nodes = builder.words, [0] * circuit.num_nodes

    def node_of(literal: int) -> int:
        return builder.invert(nodes[literal >> 1]) if literal & 1 else nodes[literal >> 1]

    for op, leaves, names in (
        (Op.INPUT, design.inputs, symbols.inputs),
        (Op.STATE, design.latches, symbols.latches),
    ):
        for at, leaf in enumerate(leaves.tolist()):
            nodes[leaf] = builder.leaf(op, 1)
            words.leaf_names[nodes[leaf]] = Name(names.get(at, ""), nodes[leaf])
    for gate, kind in enumerate(circuit.kinds.tolist()):
        fanins = map(node_of, circuit.fanins_of(gate).tolist())
        if kind == Kind.AND:
            nodes[gate] = builder.all_of(fanins)
        elif kind == Kind.XOR:
            nodes[gate] = reduce(lambda a, b: builder.binary(Op.XOR, a, b), fanins, 0)
        elif kind == Kind.ITE:
            nodes[gate] = builder.ite(*fanins)
        elif kind == Kind.AT_LEAST:
            raise cannot_write("BTOR2", "cardinality gates; expand them first")
    words.next = dict(zip(words.states, map(node_of, design.next.tolist()), strict=True))
    starts = zip(words.states, map(node_of, design.resets.tolist()), strict=True)
    words.init = {state: start for state, start in starts if start != state}
    outputs = enumerate(design.outputs.tolist())
    words.outputs = [Name(symbols.outputs.get(at, ""), node_of(x)) for at, x in outputs]
    for goals, rows, names in (
        (words.bad, design.properties[:, None], symbols.properties),
        (words.justice, design.justice, symbols.justice),
        (words.constraints, circuit.constraints[:, None], symbols.constraints),
        (words.fairness, design.fairness[:, None], symbols.fairness),
    ):
        for at, row in enumerate(rows):
            goals.append(Goal(names.get(at, ""), tuple(map(node_of, row.tolist()))))
    return words


class _Writer:
    def __init__(self, words: Words) -> None:
        self._words, self._cells = words, words.cells
        self._lines: list[str] = []
        self._sorts: dict[tuple[int, int], int] = {}
        self._numbers: dict[int, int] = {}

    def text(self) -> str:
        words = self._words
        for node in words.inputs:
            self._declare("input", node)
        late = [state for state in words.states if not self._declare_with_init(state)]
        for state, value in words.next.items():
            self._line("next", self._sort_of(state), *self._define([state, value]))
        tags = "constraint", "bad", "justice", "fair"
        lists = words.constraints, words.bad, words.justice, words.fairness
        for tag, goals in zip(tags, lists, strict=True):
            for name, nodes in goals:
                self._line(tag, *[len(nodes)] * (tag == "justice"), *self._define(nodes), name=name)
        self._constrain_first_frame(late)
        for name, node, *_ in words.outputs:
            self._line("output", *self._define([node]), name=name)
        shown = {each[:2] for each in (*words.outputs, *words.leaf_names.values())}
        for name, node, *_ in words.names:
            if (name, node) not in shown and not self._cells[node].address_bits:
                self._line("uext", self._sort_of(node), *self._define([node]), 0, name=name)
        return "".join(self._lines)

    def _declare(self, tag: str, leaf: int) -> None:
        name = self._words.leaf_names.get(leaf, Name("", leaf)).name
        self._numbers[leaf] = self._line(tag, self._sort_of(leaf), name=name)

    def _declare_with_init(self, state: int) -> bool:
        """Tools want an initial value made of constants and earlier states. False if it is not."""
        cells, value = self._cells, self._words.init.get(state)
        if value is None:
            self._declare("state", state)
            return True
        cone = self._words.cone([value])
        if cells[state].address_bits and state in cone:  # The words that start free.
            self._numbers[state] = self._line("state", self._sort_of(state))
        leaves = (n for n in cone if cells[n].op in (Op.INPUT, Op.STATE))
        is_plain = all(cells[n].op is Op.STATE and n in self._numbers for n in leaves)
        filler = cells[value].args if cells[value].op is Op.FILL else (value,)
        start = self._define(filler * is_plain)
        self._declare("state", state)
        if is_plain:
            self._line("init", self._sort_of(state), self._numbers[state], *start)
        return is_plain

    def _constrain_first_frame(self, states: list[int]) -> None:
        if not states:
            return
        bit = self._sort(1)
        one, zero = self._line("one", bit), self._line("zero", bit)
        is_first = self._line("state", bit)
        self._line("init", bit, is_first, one)
        self._line("next", bit, is_first, zero)
        for state in states:
            is_equal = self._line("eq", bit, *self._define([state, self._words.init[state]]))
            self._line("constraint", self._line("implies", bit, is_first, is_equal))

    def _define(self, nodes: Iterable[int]) -> list[int]:
        """The lines of these nodes. What they rest on is written first."""
        wanted, numbers = list(nodes), self._numbers
        pending = wanted[::-1]
        while pending:
            node = pending[-1]
            if missing := [arg for arg in self._cells[node].args if arg not in numbers]:
                pending += missing
            elif pending.pop() not in numbers:
                numbers[node] = self._cell(node)
        return [numbers[node] for node in wanted]

    def _cell(self, node: int) -> int:
        op, width, args, value, _ = self._cells[node]
        line, sort, given = self._line, self._sort_of(node), [self._numbers[arg] for arg in args]
        if op is Op.CONST:
            return line("const", sort, f"{value:0{width}b}")
        if op is Op.SLICE:
            return line("slice", sort, *given, value + width - 1, value)
        if op is Op.REPEAT:
            return line("sext", sort, *given, width - 1)
        if op is Op.CONCAT:
            whole, size = given[0], self._cells[args[0]].width
            for part, number in zip(args[1:], given[1:], strict=True):
                size += self._cells[part].width
                whole = line("concat", self._sort(size), number, whole)
            return whole
        if op is Op.FILL:
            state = line("state", sort)
            line("init", sort, state, *given)
            line("next", sort, state, state)
            return state
        if op is Op.WRITE:
            (array, address, new, mask), word = given, self._sort(width)
            if self._cells[args[3]][::3] != (Op.CONST, (1 << width) - 1):
                kept = line("and", word, line("read", word, array, address), -mask)
                new = line("or", word, line("and", word, new, mask), kept)
            return line("write", sort, array, address, new)
        if op in (Op.SHL, Op.LSHR, Op.ASHR):
            return self._shift(op, width, self._cells[args[1]].width, *given)
        return line(_TAGS[op], sort, *given)

    def _shift(self, op: Op, width: int, amount_width: int, value: int, amount: int) -> int:
        """BTOR2 wants both operands equally wide."""
        wide = max(width, amount_width)
        line, sort = self._line, self._sort(wide)
        value = line("sext" if op is Op.ASHR else "uext", sort, value, wide - width)
        shifted = line(_TAGS[op], sort, value, line("uext", sort, amount, wide - amount_width))
        return line("slice", self._sort(width), shifted, width - 1, 0)

    def _sort_of(self, node: int) -> int:
        return self._sort(self._cells[node].width, self._cells[node].address_bits)

    def _sort(self, width: int, address_bits: int = 0) -> int:
        if (width, address_bits) not in self._sorts:
            parts = (self._sort(address_bits), self._sort(width)) if address_bits else (width,)
            kind = "array" if address_bits else "bitvec"
            self._sorts[width, address_bits] = self._line("sort", kind, *parts)
        return self._sorts[width, address_bits]

    def _line(self, *fields: object, name: str = "") -> int:
        number = len(self._lines) + 1
        symbol = [re.sub(r"[\s;\x00-\x1f]", "_", name)] * bool(name)
        self._lines.append(" ".join(map(str, (number, *fields, *symbol))) + "\n")
        return number
