"""Reads BTOR2 into a word-level netlist."""

from __future__ import annotations

import graphlib
import itertools
import re
from collections.abc import Iterator

from circuitsat.formats.btor2.operators import BINARY, UNARY
from circuitsat.formats.text import limits
from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.model.instance import Format
from circuitsat.model.words.netlist import Goal, Name, Op, Place, Words
from circuitsat.model.words.operators import WordBuilder

Sort = tuple[int, int]
"""The width of a word, and of an address; 0 for a bit-vector."""
_BIT: Sort = (1, 0)
_DIGITS = {"const": (2, "[01]+"), "constd": (10, "-?[0-9]+"), "consth": (16, "[0-9a-fA-F]+")}
_FIXED = {"zero": 0, "one": 1, "ones": -1}


def parse(data: bytes, format: Format) -> Words:
    reader, offset = _Reader(), 0
    for number, line in enumerate(data.split(b"\n"), 1):
        if words := line.partition(b";")[0].decode(errors="replace").split():
            reader.builder.place = Place("", number)
            try:
                reader.take(iter(words))
            except ValueError as error:
                raise ParseError(str(error), offset) from None
        offset += len(line) + 1
    return reader.finish()


def _spelt(sort: Sort) -> str:
    return f"an array of {sort[1]} to {sort[0]} bits" if sort[1] else f"{sort[0]} bits"


class _Reader:
    """A method that finds a fault in its line raises ``ValueError``."""

    def __init__(self) -> None:
        self.builder = WordBuilder()
        self._sorts: dict[int, Sort] = {}
        self._nodes: dict[int, int] = {}
        self._taken: set[int] = set()
        self._rest: Iterator[str] = iter(())
        words = self._words = self.builder.words
        self._goals = {"bad": words.bad, "constraint": words.constraints, "fair": words.fairness}

    def take(self, line: Iterator[str]) -> None:
        self._rest = line
        number, tag, words = self._number("a line's number"), self._word("an operator"), self._words
        if number in self._taken or number == 0:
            raise ValueError(f"the number {number} is {'taken' if number else 'not positive'}")
        self._taken.add(number)
        if tag == "sort":
            self._sorts[number] = self._new_sort()
        elif tag in ("init", "next"):
            self._define(tag, words.init if tag == "init" else words.next)
        elif tag in self._goals or tag == "justice":
            count = self._number("a count") if tag == "justice" else 1
            nodes = tuple(self._operand(_BIT) for _ in range(count))
            self._goals.get(tag, words.justice).append(Goal(next(line, ""), nodes))
        elif tag == "output":
            node = self._operand()
            words.outputs.append(Name(next(line, ""), node))
        else:
            sort = self._sort()
            node = self._nodes[number] = self._node(tag, sort)
            self._require(node, sort, "the result")
            self._name(node, tag, next(line, ""))

    def finish(self) -> Words:
        words = self._words
        if not self._nodes:
            raise ParseError("there is no node")
        computed = ((n, v) for n, v in words.init.items() if words.cells[v].args or v in words.init)
        starts = {state: words.cone([value]) for state, value in computed}
        try:
            graphlib.TopologicalSorter(starts).prepare()
        except graphlib.CycleError as error:
            place = words.places[error.args[1][0]]
            cause = f"the initial value of the state in line {place and place.line} rests on itself"
            raise ParseError(cause) from None
        words.names += (output for output in words.outputs if output.name)
        return words

    def _name(self, node: int, tag: str, name: str) -> None:
        words = self._words
        if tag in ("input", "state"):
            count = len(words.inputs if tag == "input" else words.states)
            name = name or f"{tag[0]}{count - 1}"
            words.leaf_names[node] = Name(name, node)
        if name:
            words.names.append(Name(name, node))

    def _node(self, tag: str, sort: Sort) -> int:
        builder, width = self.builder, sort[0]
        if tag in BINARY:
            a = self._operand() if tag in ("eq", "neq") else self._vector()
            return BINARY[tag](builder, a, self._operand(self._sort_of(a)))
        if tag in UNARY:
            return UNARY[tag](builder, self._vector())
        if tag == "ite":
            return builder.ite(self._operand(_BIT), self._operand(sort), self._operand(sort))
        if tag == "concat":
            return builder.concat([self._vector(), self._vector()][::-1])
        if tag in ("uext", "sext"):
            node, added = self._vector(), self._number("a width")
            if builder.width(node) + added != width:
                raise ValueError(f"the result has {builder.width(node) + added} bits, not {width}")
            return builder.resized(node, width, is_signed=tag == "sext")
        if tag == "slice":
            node, upper, lower = self._vector(), self._number("a bit"), self._number("a bit")
            if not lower <= upper < builder.width(node):
                raise ValueError(f"{builder.width(node)} bits have no slice {upper} to {lower}")
            return builder.slice(node, lower, upper - lower + 1)
        if tag in ("input", "state"):
            return builder.leaf(Op.INPUT if tag == "input" else Op.STATE, *sort)
        if tag in ("read", "write"):
            return self._access(tag)
        if tag in _FIXED or tag in _DIGITS:
            return builder.const(_FIXED[tag] if tag in _FIXED else self._digits(tag, width), width)
        raise ValueError(f"unknown operator {quoted(tag)}")

    def _access(self, tag: str) -> int:
        builder, array = self.builder, self._operand()
        width, address_bits = self._sort_of(array)
        if not address_bits:
            raise ValueError(f"{tag} needs an array, not {width} bits")
        address = self._operand((address_bits, 0))
        if tag == "read":
            return builder.read(array, address)
        value = self._operand((width, 0))
        return builder.write(array, address, *self._masked(array, address, value))

    def _masked(self, array: int, address: int, value: int) -> tuple[int, int]:
        """Sees through ``old & ~mask | new & mask``, which is how tools spell a write of a part."""
        builder, cells = self.builder, self.builder.cells
        halves = [cells[half] for half in cells[value].args]
        if cells[value].op is Op.OR and all(half.op is Op.AND for half in halves):
            old = builder.read(array, address)
            for kept, changed in itertools.permutations(half.args for half in halves):
                for new, mask in itertools.permutations(changed):
                    if set(kept) == {old, builder.invert(mask)}:
                        return new, mask
        return value, builder.const(-1, cells[value].width)

    def _define(self, tag: str, table: dict[int, int]) -> None:
        sort = self._sort()
        state, value = self._operand(sort), self._operand()
        if self.builder.cells[state].op is not Op.STATE:
            raise ValueError(f"{tag} needs a state")
        if state in table:
            raise ValueError(f"the state has its {tag} already")
        if tag == "init" and sort[1] and self._sort_of(value) == (sort[0], 0):
            value = self.builder.fill(value, sort[1])
        self._require(value, sort, "the value")
        table[state] = value

    def _digits(self, tag: str, width: int) -> int:
        (base, pattern), text = _DIGITS[tag], self._word("a constant")
        if not re.fullmatch(pattern, text) or (base == 10 and len(text) > limits.MAX_DIGITS):
            raise ValueError(f"{quoted(text)} is no constant for {tag}")
        value = int(text, base)
        if (base == 2 and len(text) != width) or abs(value) >> width:
            raise ValueError(f"the constant {quoted(text)} does not have {width} bits")
        return value

    def _new_sort(self) -> Sort:
        kind = self._word("bitvec or array")
        if kind == "array":
            address, word = self._sort(), self._sort()
            if address[1] or word[1]:
                raise ValueError("an array of arrays is not read; join the two addresses into one")
            return word[0], address[0]
        if kind != "bitvec":
            raise ValueError(f"expected bitvec or array, found {quoted(kind)}")
        if not 0 < (width := self._number("a width")) <= limits.MAX_WIDTH:
            raise ValueError(f"a width must be from 1 to {limits.MAX_WIDTH}, not {width}")
        return width, 0

    def _sort(self) -> Sort:
        number = self._number("a sort")
        if number not in self._sorts:
            raise ValueError(f"{number} is no sort of an earlier line")
        return self._sorts[number]

    def _sort_of(self, node: int) -> Sort:
        cell = self.builder.cells[node]
        return cell.width, cell.address_bits

    def _operand(self, sort: Sort | None = None) -> int:
        text = self._word("an operand")
        digits = text.removeprefix("-")
        node = self._nodes.get(int(digits)) if digits.isdecimal() and len(digits) < 20 else None
        if node is None:
            raise ValueError(f"{quoted(text)} is no node of an earlier line")
        if sort is not None:
            self._require(node, sort, f"node {digits}")
        if digits != text and self._sort_of(node)[1]:
            raise ValueError(f"the array {digits} cannot be negated")
        return node if digits == text else self.builder.invert(node)

    def _vector(self) -> int:
        if self._sort_of(node := self._operand())[1]:
            raise ValueError("expected a bit-vector, found an array")
        return node

    def _require(self, node: int, sort: Sort, what: str) -> None:
        if (found := self._sort_of(node)) != sort:
            raise ValueError(f"{what} has {_spelt(found)}, not {_spelt(sort)}")

    def _number(self, what: str) -> int:
        text = self._word(what)
        if not (text.isascii() and text.isdecimal() and len(text) < 20):
            raise ValueError(f"expected {what}, found {quoted(text)}")
        return int(text)

    def _word(self, what: str) -> str:
        text = next(self._rest, None)
        if text is None:
            raise ValueError(f"the line ends before {what}")
        return text
