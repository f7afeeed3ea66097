"""The BLIF parser. It flattens, by reading a model again in a new scope for each of its uses."""

import re

import cython
from cython.cimports.circuitsat.formats.text.netlist import Netlist
from cython.cimports.circuitsat.formats.text.scanner import END, Scanner, ends_word
from cython.cimports.circuitsat.model.kinds import AND
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.formats.text.faults import ParseError, quoted

MODEL = re.compile(rb"(?m)^[ \t]*+\.model[ \t]++(\S++)")
# Attributes, and what concerns only timing or area.
IGNORED = re.compile(
    rb"\.(model|attr|param|cname|area|delay|cycle|clock_event|wire(_load_slope)?"
    rb"|(default_)?(input_(arrival|drive)|output_(required|load)|max_input_load))"
)


@cython.final
@cython.cclass
class Parser:
    """``inputs``, ``outputs`` and ``gates`` hold names of the first model.

    A row of ``latches`` has a name, its path, its next literal and its initial value (2 for any).
    ``clocks`` has an offset for each literal on whose rise some latch steps.
    """

    scanner: Scanner
    netlist: Netlist
    pins: IntVector
    models: dict
    uses: list
    ports: dict
    parents: tuple
    path: bytes
    inputs = cython.declare(list, visibility="readonly")
    outputs = cython.declare(list, visibility="readonly")
    gates = cython.declare(list, visibility="readonly")
    latches = cython.declare(list, visibility="readonly")
    clocks = cython.declare(dict, visibility="readonly")

    def __init__(self, scanner: Scanner, netlist: Netlist) -> None:
        self.scanner, self.netlist, self.pins = scanner, netlist, IntVector()
        self.inputs, self.outputs, self.gates, self.latches, self.clocks = [], [], [], [], {}
        self.models = {}
        for found in MODEL.finditer(scanner.data):
            if self.models.setdefault(found[1], found.end()) != found.end():
                raise ParseError(f"model {quoted(found[1])} is defined twice", found.start())

    def read(self) -> None:
        first = MODEL.match(self.scanner.data.lstrip())
        self.uses = [(self.models[first[1]] if first else 0, {}, (), b"")]
        for scope, (start, ports, parents, path) in enumerate(self.uses):
            self.scanner.at, self.netlist.scope = start, scope
            self.ports, self.parents, self.path = ports, (*parents, start), path
            while self.scanner.skip_space() != END and self.read_statement():
                self.scanner.tick()
            for formal, (_, offset) in ports.items():
                raise ParseError(f"the model has no port {quoted(formal)}", offset)

    @cython.cfunc
    def read_statement(self) -> cython.bint:
        """Returns whether the model goes on."""
        start: cython.Py_ssize_t = self.word("a command")
        command: bytes = self.scanner.data[start : self.scanner.at]
        if command == b".names":
            self.read_cover()
        elif command in (b".inputs", b".outputs", b".clock"):
            while not self.at_line_end():
                self.read_port(command)
        elif command == b".latch":
            self.read_latch(start)
        elif command in (b".subckt", b".gate"):
            self.read_use()
        elif command in (b".conn", b".barbuf"):
            source: cython.int = self.netlist.literal_of(self.name())
            self.netlist.define(self.name(), start, source)
        elif command in (b".end", b".model"):
            self.check_end(command)
            return False
        elif IGNORED.fullmatch(command):
            self.scanner.skip_line()
        else:
            known = ".inputs, .outputs, .names, .latch, .subckt or .end"
            raise ParseError(f"{quoted(command)} cannot be read; expected {known}", start)
        if not self.at_line_end() and command != b".names":
            raise self.scanner.unexpected("the end of the line")
        return True

    @cython.cfunc
    def check_end(self, command: bytes) -> cython.int:
        if command == b".end" and self.scanner.skip_space() != END:
            if not self.scanner.take(b".model"):
                raise self.scanner.unexpected(".model after .end")
        return 0

    @cython.cfunc
    def at_line_end(self) -> cython.bint:
        return self.scanner.skip_blanks() in (ord("\n"), END)

    @cython.cfunc
    def word(self, wanted: str) -> cython.Py_ssize_t:
        """Pass the next word of this line, and return its offset."""
        if self.at_line_end():
            raise self.scanner.unexpected(wanted)
        start: cython.Py_ssize_t = self.scanner.at
        while not ends_word(self.scanner.peek()):
            self.scanner.at += 1
        return start

    @cython.cfunc
    def name(self) -> cython.int:
        start: cython.Py_ssize_t = self.word("a name")
        return self.netlist.signal(start, self.scanner.at)

    @cython.cfunc
    def read_port(self, command: bytes) -> cython.int:
        start: cython.Py_ssize_t = self.word("a name")
        name: cython.int = self.netlist.signal(start, self.scanner.at)
        if self.netlist.scope:
            actual, offset = self.ports.pop(self.scanner.data[start : self.scanner.at], (-1, 0))
            if actual >= 0 and command == b".outputs":
                self.netlist.define(actual, offset, self.netlist.literal_of(name))
            elif actual >= 0:
                self.netlist.define(name, start, self.netlist.literal_of(actual))
        elif command == b".outputs":
            self.outputs.append(name)
        elif not self.netlist.is_input(name):
            self.netlist.declare(name, start)
            self.inputs.append(name)
        return 0

    @cython.cfunc
    def read_cover(self) -> cython.int:
        start: cython.Py_ssize_t = 0
        self.pins.size = self.netlist.operands.size = 0
        while not self.pins.size or not self.at_line_end():
            start = self.word("a name")
            self.pins.push(self.netlist.signal(start, self.scanner.at))
        name: cython.int = self.pins.pop()
        value: cython.int = END
        while self.scanner.skip_space() not in (ord("."), END):
            value = self.read_cube(value)
        literal: cython.int = self.netlist.operands.last() if self.netlist.operands.size else 0
        if self.netlist.operands.size > 1:
            literal = self.netlist.disjunction(0)
        if not self.netlist.scope:
            self.gates.append(name)
        return self.netlist.define(name, start, literal ^ (value == ord("0")))

    @cython.cfunc
    def read_cube(self, value: cython.int) -> cython.int:
        """Push a row's literal, and return its output, which must be that of the rows above."""
        operands: IntVector = self.netlist.operands
        base: cython.Py_ssize_t = operands.size
        pin: cython.Py_ssize_t
        for pin in range(self.pins.size):
            byte: cython.int = self.scanner.peek()
            if byte in (ord("0"), ord("1")):
                operands.push(self.netlist.literal_of(self.pins.items[pin]) ^ (byte == ord("0")))
            elif byte != ord("-"):
                raise self.scanner.unexpected(f"0, 1 or - for each of {self.pins.size} inputs")
            self.scanner.at += 1
        if self.pins.size and not ends_word(self.scanner.peek()):
            raise self.scanner.unexpected(f"a blank after {self.pins.size} inputs")
        byte = self.scanner.skip_blanks()
        if byte not in (ord("0"), ord("1")) or value not in (END, byte):
            raise self.scanner.unexpected("the output, 0 or 1, and the same in every row")
        self.scanner.at += 1
        if not self.at_line_end():
            raise self.scanner.unexpected("the end of the row")
        if operands.size != base + 1:
            literal: cython.int = self.netlist.gate(AND, base, 0) if operands.size > base else 1
            operands.size = base
            operands.push(literal)
        return byte

    @cython.cfunc
    def read_latch(self, start: cython.Py_ssize_t) -> cython.int:
        following: cython.int = self.netlist.literal_of(self.name())
        first: cython.Py_ssize_t = self.word("a name")
        name: cython.int = self.netlist.signal(first, self.scanner.at)
        path = self.path + self.scanner.data[first : self.scanner.at]
        self.netlist.declare(name, first)
        if self.scanner.skip_blanks() >= ord("a"):
            edge = self.scanner.word()
            if edge not in (b"re", b"fe"):
                raise ParseError(
                    f"latches of type {quoted(edge)} cannot be read, only re, fe", start
                )
            first = self.word("a clock")
            if self.scanner.data[first : self.scanner.at] != b"NIL":
                clock = self.netlist.literal_of(self.netlist.signal(first, self.scanner.at))
                self.clocks.setdefault(clock ^ (edge == b"fe"), start)
        initial = 3 if self.at_line_end() else self.scanner.number()
        if not 0 <= initial <= 3:
            raise ParseError("a latch's initial value must be 0, 1, 2 or 3", start)
        self.latches.append((name, path.decode(), following, min(initial, 2)))
        return 0

    @cython.cfunc
    def read_use(self) -> cython.int:
        start: cython.Py_ssize_t = self.word("a model")
        model = self.scanner.data[start : self.scanner.at]
        if model not in self.models:
            raise ParseError(f"model {quoted(model)} is not in this file", start)
        if self.models[model] in self.parents:
            raise ParseError(f"model {quoted(model)} contains itself", start)
        ports: dict = {}
        while not self.at_line_end():
            first: cython.Py_ssize_t = self.word("a port")
            formal, _, actual = self.scanner.data[first : self.scanner.at].partition(b"=")
            if not actual or formal in ports:
                raise ParseError("expected port=signal, once for each port", first)
            first += len(formal) + 1
            ports[formal] = self.netlist.signal(first, self.scanner.at), first
        path = self.path + model + b"_%d." % len(self.uses)
        self.uses.append((self.models[model], ports, self.parents, path))
        return 0
