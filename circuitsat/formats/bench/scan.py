"""The .bench parser. It also takes the gates that ABC has added to the format."""

import re

import cython
from cython.cimports.circuitsat.formats.text.netlist import Netlist
from cython.cimports.circuitsat.formats.text.scanner import END, Scanner
from cython.cimports.circuitsat.model.kinds import AND, CONSTANT, ITE, XOR
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.model.arrays import IntArray

OR = cython.declare(cython.int, 10)
BUFFER = cython.declare(cython.int, 11)
FLIP_FLOP = cython.declare(cython.int, 12)
TABLE = cython.declare(cython.int, 13)
SELECTOR = cython.declare(cython.int, 14)
ABC_FLIP_FLOP = cython.declare(cython.int, 15)
MAX_TABLE_INPUTS = 15
# Twice the function, plus one if it is negated or resets to 1.
FUNCTIONS = {
    b"AND": 2 * AND,
    b"NAND": 2 * AND + 1,
    b"OR": 2 * OR,
    b"NOR": 2 * OR + 1,
    b"XOR": 2 * XOR,
    b"XNOR": 2 * XOR + 1,
    b"NXOR": 2 * XOR + 1,
    b"MUX": 2 * SELECTOR,
    b"BUF": 2 * BUFFER,
    b"BUFF": 2 * BUFFER,
    b"NOT": 2 * BUFFER + 1,
    b"DFF": 2 * FLIP_FLOP,
    b"DFF0": 2 * FLIP_FLOP,
    b"DFF1": 2 * FLIP_FLOP + 1,
    b"DFFRSE": 2 * ABC_FLIP_FLOP,
    b"GND": 2 * CONSTANT,
    b"VDD": 2 * CONSTANT + 1,
    b"LUT": 2 * TABLE,
}


@cython.final
@cython.cclass
class Parser:
    """``inputs``, ``latches`` and ``outputs`` hold names, and ``next`` a literal a latch.

    ``first_uses`` has the offset of the first ``MUX`` and of the first ``DFFRSE``.
    """

    scanner: Scanner
    netlist: Netlist
    operands: IntVector
    inputs: IntVector
    latches: IntVector
    next: IntVector
    resets: IntVector
    outputs: IntVector
    first_uses = cython.declare(dict, visibility="readonly")

    def __init__(self, scanner: Scanner, netlist: Netlist) -> None:
        self.scanner = scanner
        self.netlist = netlist
        self.operands = netlist.operands
        self.inputs = IntVector()
        self.latches = IntVector()
        self.next = IntVector()
        self.resets = IntVector()
        self.outputs = IntVector()
        self.first_uses = {}

    def read(self) -> list[IntArray]:
        scanner: Scanner = self.scanner
        while scanner.skip_comments(b"#") != END:
            start: cython.Py_ssize_t = self.read_word("INPUT, OUTPUT or the name of a gate")
            end: cython.Py_ssize_t = scanner.at
            if self.accept(b"="):
                self.read_gate(self.netlist.signal(start, end), start)
            elif scanner.data[start:end].upper() in (b"INPUT", b"OUTPUT"):
                self.read_port(end - start == len(b"INPUT"))
            else:
                scanner.at = start
                raise scanner.unexpected("INPUT(name), OUTPUT(name) or name = GATE(...)")
        parts = [self.inputs, self.latches, self.next, self.resets, self.outputs]
        return [part.to_array() for part in parts]

    @cython.cfunc
    def accept(self, sign: cython.p_const_char) -> cython.bint:
        self.scanner.skip_comments(b"#")
        return self.scanner.take(sign)

    @cython.cfunc
    def expect(self, sign: cython.p_const_char, wanted: str) -> cython.int:
        if not self.accept(sign):
            raise self.scanner.unexpected(wanted)
        return 0

    @cython.cfunc
    def read_word(self, wanted: str) -> cython.Py_ssize_t:
        """Pass the next word, and return where it starts."""
        scanner: Scanner = self.scanner
        byte: cython.int = scanner.skip_comments(b"#")
        start: cython.Py_ssize_t = scanner.at
        while byte > ord(" ") and byte not in (ord("("), ord(")"), ord(","), ord("="), ord("#")):
            scanner.at += 1
            byte = scanner.peek()
        if scanner.at == start:
            raise scanner.unexpected(wanted)
        return start

    @cython.cfunc
    def read_port(self, is_input: cython.bint) -> cython.int:
        self.expect(b"(", "'('")
        start: cython.Py_ssize_t = self.read_word("a name")
        name: cython.int = self.netlist.signal(start, self.scanner.at)
        self.expect(b")", "')'")
        if not is_input:
            return self.outputs.push(name)
        self.netlist.declare(name, start)
        return self.inputs.push(name)

    @cython.cfunc
    def read_gate(self, name: cython.int, start: cython.Py_ssize_t) -> cython.int:
        first: cython.Py_ssize_t = self.read_word("a gate")
        word: bytes = self.scanner.data[first : self.scanner.at]
        code: cython.int = FUNCTIONS.get(word) or FUNCTIONS.get(word.upper(), -1)
        if code < 0:
            known = "AND, NAND, OR, NOR, XOR, XNOR, NOT, BUF, MUX, LUT or DFF"
            raise ParseError(f"unknown gate {quoted(word)}; expected {known}", first)
        function: cython.int = code >> 1
        literal: cython.int = 0
        if function == TABLE:
            literal = self.read_table()
        elif function == ABC_FLIP_FLOP:
            literal, function = self.read_data_pin(first), FLIP_FLOP
        elif function != CONSTANT:
            self.read_arguments()
            if function in (BUFFER, FLIP_FLOP) and self.operands.size != 1:
                raise ParseError(f"{word.decode()} takes one argument", first)
            literal = self.select(first) if function == SELECTOR else self.apply(function)
        if function != FLIP_FLOP:
            return self.netlist.define(name, start, literal ^ (code & 1))
        self.netlist.declare(name, start)
        self.latches.push(name)
        self.resets.push(code & 1)
        return self.next.push(literal)

    @cython.cfunc
    def read_data_pin(self, start: cython.Py_ssize_t) -> cython.int:
        """ABC writes four more pins, and ignores them."""
        self.first_uses.setdefault("DFFRSE", start)
        self.expect(b"(", "'('")
        first: cython.Py_ssize_t = self.read_word("a name")
        literal: cython.int = self.netlist.literal_of(self.netlist.signal(first, self.scanner.at))
        while self.accept(b","):
            self.expect(b"gnd", "gnd, since DFFRSE is read only without set, reset and enable")
        self.expect(b")", "',' or ')'")
        return literal

    @cython.cfunc
    def select(self, start: cython.Py_ssize_t) -> cython.int:
        if self.operands.size != 3:
            raise ParseError("MUX takes three arguments", start)
        self.first_uses.setdefault("MUX", start)
        return self.netlist.gate(ITE, 0, 0)

    @cython.cfunc
    def read_arguments(self) -> cython.int:
        self.operands.size = 0
        self.expect(b"(", "'('")
        while not self.operands.size or self.accept(b","):
            start: cython.Py_ssize_t = self.read_word("a name")
            self.operands.push(self.netlist.literal_of(self.netlist.signal(start, self.scanner.at)))
        return self.expect(b")", "',' or ')'")

    @cython.cfunc
    def apply(self, function: cython.int) -> cython.int:
        if function in (BUFFER, FLIP_FLOP):
            return self.operands.last()
        if function == OR:
            return self.netlist.disjunction(0)
        return self.netlist.gate(function, 0, 0)

    @cython.cfunc
    def read_table(self) -> cython.int:
        """An OR of the rows that are true. The first argument is the lowest bit of a row."""
        start: cython.Py_ssize_t = self.read_word("a truth table")
        digits: bytes = self.scanner.data[start : self.scanner.at]
        if not re.fullmatch(rb"0x[0-9a-fA-F]+", digits):
            raise ParseError(f"expected a truth table such as 0x8, found {quoted(digits)}", start)
        self.read_arguments()
        count: cython.int = self.operands.size
        if count > MAX_TABLE_INPUTS:
            raise ParseError(f"a table exceeds the limit of {MAX_TABLE_INPUTS} inputs", start)
        rows: str = format(int(digits.decode(), 16), "b")[::-1]
        if len(rows) > 1 << count:
            raise ParseError("this truth table is too long for its arguments", start)
        row: cython.int
        index: cython.int
        for row in range(len(rows)):
            if rows[row] == "1":
                base: cython.Py_ssize_t = self.operands.size
                for index in range(count):
                    self.operands.push(self.operands.items[index] ^ (~row >> index & 1))
                self.operands.items[base] = self.netlist.gate(AND, base, 0)
                self.operands.size = base + 1
        if self.operands.size <= count + 1:
            return self.operands.last() if self.operands.size > count else 0
        return self.netlist.disjunction(count)
