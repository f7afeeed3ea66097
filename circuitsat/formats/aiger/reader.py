"""Reads AIGER. In the design, the inputs are nodes 1 and up, then come the latches and gates."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from circuitsat.formats.aiger import scan
from circuitsat.formats.aiger.symbols import listed_signals, parse_symbols
from circuitsat.formats.text import limits
from circuitsat.formats.text.faults import ParseError
from circuitsat.formats.text.ordering import CycleError, in_order, mapped
from circuitsat.formats.text.scanner import Scanner
from circuitsat.model.arrays import IntArray, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design, Symbols
from circuitsat.model.instance import Format, Instance
from circuitsat.support.text import counted

_DEFINING = ("input", "latch", "gate")


class Header(NamedTuple):
    variables: int
    inputs: int
    latches: int
    outputs: int
    gates: int
    bad: int = 0
    constraints: int = 0
    justice: int = 0
    fairness: int = 0


def parse(data: bytes, format: Format) -> Instance:
    return _Reader(data, format).read()


class _Reader:
    """``tables`` holds each section with a row a line, and ``offsets`` where it starts."""

    def __init__(self, data: bytes, format: Format) -> None:
        self.scanner = Scanner(data)
        self.binary = self._read_magic()
        self.header = self._read_header(was_decoded=format == "aag")
        self.tables: dict[str, IntArray] = {}
        self.offsets: dict[str, int] = {}

    def read(self) -> Instance:
        header = self.header
        self._read_sections()
        defined = [self.tables[name][:, 0] for name in ("input", "latch")]
        leaves = None if self.binary else ints(np.concatenate(defined))
        circuit = self._binary_circuit() if self.binary else self._ascii_circuit()
        symbols, comment = self._read_symbols()
        symbols = replace(symbols, gates=listed_signals(comment, circuit.num_nodes))
        column = {name: ints(table[:, -1]) for name, table in self.tables.items()}
        justice = np.split(column["justice literal"], np.cumsum(column["justice size"]))[:-1]
        has_own = header.bad or header.justice
        design = Design(
            replace(circuit, constraints=column["constraint"]),
            inputs=np.arange(1, header.inputs + 1, dtype=np.int32),
            properties=column["bad state" if has_own else "output"],
            latches=np.arange(header.latches, dtype=np.int32) + header.inputs + 1,
            next=ints(self.tables["latch"][:, -2]),
            resets=column["latch"],
            outputs=column["output"],
            justice=tuple(justice),
            fairness=column["fairness constraint"],
            symbols=symbols if has_own else replace(symbols, properties=symbols.outputs),
            comment=comment,
        )
        self._check_resets(design)
        format: Format = "aig" if self.binary else "aag"
        return Instance(design, format, warnings=self._warnings(), leaf_literals=leaves)

    def _read_magic(self) -> bool:
        self.scanner.at_end()
        start, magic = self.scanner.at, self.scanner.word()
        if magic not in (b"aag", b"aig"):
            self.scanner.at = start
            raise self.scanner.unexpected("the AIGER header 'aag' or 'aig'")
        return bool(magic == b"aig")

    def _read_header(self, was_decoded: bool) -> Header:
        scanner, start = self.scanner, self.scanner.at
        counts: list[int] = []
        while len(counts) < 5 or (len(counts) < 9 and not scanner.at_line_end()):
            counts.append(scanner.integer(f"the header's count {'MILOABCJF'[len(counts)]}"))
        if not scanner.at_line_end():
            raise scanner.unexpected("the end of the header")
        header = Header(*counts)
        has_return = scanner.data[scanner.at - 1 : scanner.at] == b"\r"
        if self.binary and header.gates and (has_return or was_decoded):
            raise ParseError("this binary AIGER file was saved as text, which corrupts it", start)
        if cause := _header_fault(header, self.binary):
            raise ParseError(cause, start)
        scanner.at = min(scanner.at + 1, len(scanner.data))
        return header

    def _read_sections(self) -> None:
        header, own_literal = self.header, int(not self.binary)
        self._section("input", own_literal * header.inputs)
        self._section("latch", header.latches, 1 + own_literal, 2 + own_literal)
        self._section("output", header.outputs)
        self._section("bad state", header.bad)
        self._section("constraint", header.constraints)
        self._section("justice size", header.justice, largest=limits.MAX_VARIABLES)
        self._section("justice literal", int(self.tables["justice size"].sum()))
        self._section("fairness constraint", header.fairness)
        self._section("gate", own_literal * header.gates, 3, 3)

    def _section(
        self, name: str, count: int, least: int = 1, width: int = 1, largest: int = 0
    ) -> None:
        self.offsets[name] = self.scanner.at
        largest = largest or 2 * self.header.variables + 1
        self.tables[name] = scan.read_lines(self.scanner, count, least, width, largest, name)

    def _fault(self, section: str, row: int, cause: str) -> ParseError:
        return ParseError(cause, scan.line_offset(self.scanner, self.offsets[section], row))

    def _binary_circuit(self) -> Circuit:
        first = 1 + self.header.inputs + self.header.latches
        return _and_circuit(first, scan.read_binary_gates(self.scanner, first, self.header.gates))

    def _ascii_circuit(self) -> Circuit:
        """Also turns the literals in ``tables`` into those of the circuit."""
        first = 1 + self.header.inputs + self.header.latches
        defined = np.concatenate([ints([0]), *(self.tables[name][:, 0] for name in _DEFINING)])
        self.tables["gate"] = self.tables["gate"][:, 1:]
        is_dense = np.array_equal(defined, np.arange(0, 2 * len(defined), 2, dtype=np.int32))
        if not is_dense or len(defined) <= self.header.variables:
            self._renumber(self._numbering(defined))
        fanins = ints(self.tables.pop("gate"))
        circuit = _and_circuit(first, fanins.reshape(-1))
        if is_dense and (np.maximum(*fanins.T) < defined[first:]).all():
            return circuit
        try:
            kinds, firsts, ends = circuit.kinds, circuit.starts[:-1], circuit.starts[1:]
            circuit, images = in_order(kinds, firsts, ends, circuit.fanins, circuit.thresholds)
        except CycleError as cycle:
            node = cycle.nodes[0]
            cause = f"AND gate {defined[node]} depends on itself"
            raise self._fault("gate", node - first, cause) from None
        for name in self._referring():
            self.tables[name] = mapped(images, self.tables[name])
        return circuit

    def _referring(self) -> list[str]:
        return [name for name in self.tables if name not in ("input", "justice size")]

    def _renumber(self, numbering: _Numbering) -> None:
        for name in self._referring():
            table = self.tables[name]
            self.tables[name] = numbering.translate(table)
            if self.tables[name].min(initial=0) < 0:
                row, column = np.argwhere(self.tables[name] < 0)[0]
                raise self._fault(name, row, f"literal {table[row, column]} is never defined")

    def _numbering(self, literals: IntArray) -> _Numbering:
        numbering = _Numbering(literals >> 1, self.header.variables)
        wrong = (literals & 1 == 1) | (literals < 2)
        wrong[0] = False
        cause = "cannot be defined: it is negated or constant"
        if not wrong.any() and numbering.has_repeats:
            wrong = np.ones(len(literals), np.bool_)
            wrong[np.unique(literals, return_index=True)[1]] = False
            cause = "is defined twice"
        row = node = int(wrong.argmax())
        for name in _DEFINING:
            if 0 < row <= len(self.tables[name]):
                raise self._fault(name, row - 1, f"literal {literals[node]} {cause}")
            row -= len(self.tables[name])
        return numbering

    def _read_symbols(self) -> tuple[Symbols, str]:
        header, start = self.header, self.scanner.at
        counts = header.inputs, header.latches, header.outputs, *header[5:]
        tail = self.scanner.data[start:]
        try:
            return parse_symbols(tail, counts)
        except ParseError as error:
            raise ParseError(str(error), start + (error.offset or 0), binary=self.binary) from None

    def _check_resets(self, design: Design) -> None:
        """In frame 0 a latch is a buffer of its reset, and that circuit must have no cycle."""
        computed = (design.resets > 1) & (design.resets != 2 * design.latches)
        if not computed.any():
            return
        circuit, nodes = design.circuit, design.latches[computed]
        kinds = circuit.kinds.copy()
        firsts, ends = circuit.starts[:-1].copy(), circuit.starts[1:].copy()
        kinds[nodes] = Kind.AND
        firsts[nodes] = len(circuit.fanins) + np.arange(len(nodes))
        ends[nodes] = firsts[nodes] + 1
        fanins = np.concatenate((circuit.fanins, design.resets[computed]))
        try:
            in_order(kinds, firsts, ends, fanins, circuit.thresholds)
        except CycleError as cycle:
            row = int(cycle.nodes.min() - design.latches[0])
            raise self._fault("latch", row, "this latch's reset depends on the latch") from None

    def _warnings(self) -> tuple[str, ...]:
        header = self.header
        if header.justice and header.bad:
            return (unchecked_justice(header.justice),)
        if not (header.bad or header.outputs or header.justice):
            return ("there is no output or bad state, so nothing can fail",)
        return ()


def unchecked_justice(count: int) -> str:
    ignored = counted(count, "justice property", "justice properties")
    return f"ignoring {ignored}, unless --property is j or names one"


def _header_fault(header: Header, binary: bool) -> str | None:
    defined = header.inputs + header.latches + header.gates
    if max(header) > limits.MAX_VARIABLES:
        return f"a count in the header exceeds the limit of {limits.MAX_VARIABLES}"
    if defined > header.variables or (binary and defined != header.variables):
        return f"the header's M is {header.variables}, but I + L + A is {defined}"
    if binary and header.inputs > limits.MAX_IMPLIED:
        return f"{header.inputs} inputs exceed the limit of {limits.MAX_IMPLIED}"
    return None


def _and_circuit(first: int, fanins: IntArray) -> Circuit:
    """Inputs below node ``first``, and from there an AND for each two fan-ins."""
    kinds = np.full(first + len(fanins) // 2, Kind.AND, np.uint8)
    kinds[:first] = Kind.INPUT
    kinds[0] = Kind.CONSTANT
    starts = np.arange(-2 * first, len(fanins) + 1, 2, dtype=np.int32)
    starts[:first] = 0
    return Circuit(kinds, starts, fanins, np.zeros(len(kinds), np.int32), ints())


class _Numbering:
    """Numbers variables in their order of definition, in memory that ignores unused ones."""

    def __init__(self, variables: IntArray, largest: int) -> None:
        self.sorted = np.unique(variables) if largest > 8 * len(variables) else None
        size = largest if self.sorted is None else len(self.sorted)
        self.images = np.full(size + 1, -2, np.int32)
        self.images[self._slots(variables)] = np.arange(0, 2 * len(variables), 2, dtype=np.int32)
        self.has_repeats = np.count_nonzero(self.images >= 0) < len(variables)

    def _slots(self, variables: IntArray) -> IntArray:
        if self.sorted is None:
            return variables
        slots = np.searchsorted(self.sorted, variables, "right") - 1
        return ints(np.where(self.sorted[slots] == variables, slots, len(self.sorted)))

    def translate(self, literals: IntArray) -> IntArray:
        """The new literals; negative where a variable is not defined."""
        images = self.images[self._slots(literals >> 1)]
        images |= literals & 1
        return images
