"""The BC parser: operator precedence on explicit stacks, so that nesting has no limit.

Both versions are read by one grammar, in which ``~`` and ``!`` negate and any formula may be
assigned. A chain of one operator, such as ``a & b & c``, becomes one gate.
"""

import cython
from cython.cimports.circuitsat.formats.bc.tokens import Token
from cython.cimports.circuitsat.formats.text.netlist import Netlist
from cython.cimports.circuitsat.formats.text.scanner import END, Scanner, is_digit, is_letter
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, ITE, XOR
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.formats.text.faults import ParseError
from circuitsat.model.arrays import IntArray


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def binding(token: cython.int) -> cython.int:
    """How tightly an operator binds; 0 for an opening bracket."""
    if token == Token.CARET:
        return Token.BAR
    return token if token <= Token.AMPERSAND else 0


@cython.final
@cython.cclass
class Parser:
    """``pending`` holds the open operators and brackets, ``bases`` the index in the netlist's
    operands of the first operand of each, and ``ranges`` the bounds of each open ``[l,u]``."""

    scanner: Scanner
    netlist: Netlist
    operands: IntVector
    pending: IntVector
    bases: IntVector
    ranges: IntVector

    def __init__(self, scanner: Scanner, netlist: Netlist) -> None:
        self.scanner = scanner
        self.netlist = netlist
        self.operands = netlist.operands
        self.pending = IntVector()
        self.bases = IntVector()
        self.ranges = IntVector()

    def read(self) -> IntArray:
        """Read all statements, and return the assigned literals."""
        constraints: IntVector = IntVector()
        while self.next_byte() != END:
            start: cython.Py_ssize_t = self.scanner.at
            token: cython.int = self.read_word()
            if token == Token.NAME:
                self.read_definition(start)
            elif token == Token.ASSIGN:
                constraints.push(self.read_formula())
                while self.scanner.take(b","):
                    constraints.push(self.read_formula())
            else:
                self.scanner.at = start
                raise self.scanner.unexpected("a name or ASSIGN")
            self.expect(b";", "an operator or ';'")
        return constraints.to_array()

    @cython.ccall
    @cython.exceptval(-2)
    def next_byte(self) -> cython.int:
        return self.scanner.skip_comments(b"//")

    @cython.cfunc
    def expect(self, word: cython.p_const_char, wanted: str) -> cython.int:
        self.next_byte()
        if not self.scanner.take(word):
            raise self.scanner.unexpected(wanted)
        return 0

    @cython.cfunc
    def read_definition(self, start: cython.Py_ssize_t) -> cython.int:
        name: cython.int = self.netlist.signal(start, self.scanner.at)
        if self.next_byte() != ord(";"):
            self.expect(b":=", "':=' or ';' after a name")
            self.netlist.define(name, start, self.read_formula())
        elif not self.netlist.is_input(name):
            self.netlist.declare(name, start)
        return 0

    @cython.cfunc
    def read_word(self) -> cython.int:
        """Pass a name or a keyword, if one comes next."""
        scanner: Scanner = self.scanner
        start: cython.Py_ssize_t = scanner.at
        if scanner.take(b'"'):
            while not scanner.take(b'"'):
                if scanner.peek() in (END, ord("\n")):
                    raise ParseError("a quoted name is not closed on its line", start)
                scanner.at += 1
            return Token.NAME
        byte: cython.int = scanner.peek()
        if not is_letter(byte) and byte != ord("_"):
            return Token.NOTHING
        may_be_keyword: cython.bint = True
        while is_letter(byte) or is_digit(byte) or byte in (ord("_"), ord("."), ord("'")):
            may_be_keyword &= ord("A") <= byte <= ord("Z")
            scanner.at += 1
            byte = scanner.peek()
        if may_be_keyword:
            return KEYWORDS.get(scanner.data[start : scanner.at], Token.NAME)
        return Token.NAME

    @cython.cfunc
    def read_formula(self) -> cython.int:
        self.read_operand()
        while True:
            while self.pending.size and self.pending.last() == Token.NEGATION:
                self.close()
            byte: cython.int = self.next_byte()
            operator: cython.int = self.read_operator()
            self.close_operators(operator)
            if operator != Token.NOTHING:
                self.continue_chain(operator)
            elif not self.pending.size:
                return self.operands.pop()
            elif byte == ord(")"):
                self.close()
                self.scanner.at += 1
                continue
            elif self.pending.last() == Token.BRACKET:
                raise self.scanner.unexpected("an operator or ')'")
            else:
                self.expect(b",", "an operator, ',' or ')'")
            self.read_operand()

    @cython.cfunc
    def read_operand(self) -> cython.int:
        """Open every negation, bracket and call up to the next name or constant, and push that."""
        scanner: Scanner = self.scanner
        while True:
            byte: cython.int = self.next_byte()
            start: cython.Py_ssize_t = scanner.at
            token: cython.int = self.read_word()
            if token == Token.NAME:
                name: cython.int = self.netlist.signal(start, scanner.at)
                return self.operands.push(self.netlist.literal_of(name))
            if token in (Token.TRUE, Token.FALSE):
                return self.operands.push(token == Token.TRUE)
            if token >= Token.ALL:
                self.expect(b"(", "'(' after the name of a function")
            elif byte in (ord("!"), ord("~")):
                scanner.at += 1
                token = Token.NEGATION
            elif byte == ord("("):
                scanner.at += 1
                token = Token.BRACKET
            elif byte == ord("["):
                scanner.at += 1
                self.read_bound(b",", "','")
                self.read_bound(b"]", "']'")
                self.expect(b"(", "'(' after the bounds")
                token = Token.RANGE
            else:
                scanner.at = start
                raise scanner.unexpected("a formula")
            self.pending.push(token)
            self.bases.push(self.operands.size)

    @cython.cfunc
    def read_bound(self, closing: cython.p_const_char, wanted: str) -> cython.int:
        self.next_byte()
        bound: cython.longlong = self.scanner.digits()
        if bound < 0:
            raise self.scanner.unexpected("a bound")
        self.ranges.push(min(bound, 1 << 30))
        return self.expect(closing, wanted)

    @cython.cfunc
    def read_operator(self) -> cython.int:
        if self.scanner.take(b"&"):
            return Token.AMPERSAND
        if self.scanner.take(b"|"):
            return Token.BAR
        if self.scanner.take(b"^"):
            return Token.CARET
        if self.scanner.take(b"=="):
            return Token.EQUALS
        return Token.ARROW if self.scanner.take(b"=>") else Token.NOTHING

    @cython.cfunc
    def close_operators(self, following: cython.int) -> cython.int:
        """Close the other operators that bind at least as tightly as the following one."""
        while self.pending.size and self.pending.last() != following:
            if binding(self.pending.last()) < max(binding(following), 1):
                break
            self.close()
        return 0

    @cython.cfunc
    def continue_chain(self, operator: cython.int) -> cython.int:
        """``a => b => c`` is ``!a | !b | c``, and ``a == b == c`` is ``!a ^ !b ^ c``."""
        if not self.pending.size or self.pending.last() != operator:
            self.pending.push(operator)
            self.bases.push(self.operands.size - 1)
        if operator in (Token.ARROW, Token.EQUALS):
            self.netlist.negate(self.operands.size - 1)
        return 0

    @cython.cfunc
    def close(self) -> cython.int:
        """Replace the operands of the innermost operator or bracket by its value."""
        self.scanner.tick()
        base: cython.int = self.bases.pop()
        literal: cython.int = self.apply(self.pending.pop(), base)
        self.operands.size = base
        return self.operands.push(literal)

    @cython.cfunc
    def apply(self, token: cython.int, base: cython.int) -> cython.int:
        if token in (Token.BRACKET, Token.NEGATION, Token.NOT):
            self.require(base, 1, "NOT takes one argument")
            return self.operands.last() ^ (token != Token.BRACKET)
        if token in (Token.AMPERSAND, Token.ALL):
            return self.netlist.gate(AND, base, 0)
        if token in (Token.CARET, Token.EQUALS, Token.ODD, Token.EVEN):
            return self.netlist.gate(XOR, base, 0) ^ (token == Token.EVEN)
        if token == Token.CHOICE:
            self.require(base, 3, "ITE takes three arguments")
            return self.netlist.gate(ITE, base, 0)
        if token == Token.EQUIV:
            return self.all_equal(base)
        if token == Token.RANGE:
            return self.in_range(base)
        if token == Token.IMPLY:
            self.require(base, 2, "IMPLY takes two arguments")
            self.operands.items[base] ^= 1
        return self.netlist.disjunction(base)

    @cython.cfunc
    def require(self, base: cython.int, count: cython.int, cause: str) -> cython.int:
        if self.operands.size - base != count:
            raise ParseError(f"{cause}, not {self.operands.size - base}", self.scanner.at)
        return 0

    @cython.cfunc
    def all_equal(self, base: cython.int) -> cython.int:
        if self.operands.size - base == 2:
            return self.netlist.gate(XOR, base, 0) ^ 1
        all_true: cython.int = self.netlist.gate(AND, base, 0)
        return self.both(all_true ^ 1, self.netlist.disjunction(base)) ^ 1

    @cython.cfunc
    def in_range(self, base: cython.int) -> cython.int:
        """A side that excludes nothing gets no gate."""
        count: cython.int = self.operands.size - base
        most: cython.int = self.ranges.pop()
        least: cython.int = min(self.ranges.pop(), count + 1)
        if most >= count:
            return self.netlist.gate(AT_LEAST, base, least)
        too_many: cython.int = self.netlist.gate(AT_LEAST, base, most + 1)
        if least == 0:
            return too_many ^ 1
        return self.both(self.netlist.gate(AT_LEAST, base, least), too_many ^ 1)

    @cython.cfunc
    def both(self, left: cython.int, right: cython.int) -> cython.int:
        self.operands.push(left)
        self.operands.push(right)
        return self.netlist.gate(AND, self.operands.size - 2, 0)


KEYWORDS = cython.declare(
    dict,
    {
        b"ASSIGN": Token.ASSIGN,
        b"T": Token.TRUE,
        b"F": Token.FALSE,
        b"AND": Token.ALL,
        b"OR": Token.ANY,
        b"ODD": Token.ODD,
        b"EVEN": Token.EVEN,
        b"EQUIV": Token.EQUIV,
        b"NOT": Token.NOT,
        b"IMPLY": Token.IMPLY,
        b"ITE": Token.CHOICE,
    },
)
