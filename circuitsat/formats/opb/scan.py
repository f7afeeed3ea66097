"""The OPB parser. It keeps the terms as written, signs included."""

import cython
from cython.cimports.circuitsat.formats.text.scanner import (
    END,
    HUGE,
    Integers,
    Scanner,
    content,
    is_digit,
    is_letter,
)
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.formats.text.faults import ParseError
from circuitsat.formats.text.limits import MAX_VARIABLES
from circuitsat.model.arrays import ExactArray, IntArray
from circuitsat.model.weights import MAX_WEIGHT

LARGEST = cython.declare(cython.int, MAX_VARIABLES)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def starts_name(byte: cython.int) -> cython.bint:
    return is_letter(byte) or byte == ord("_")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_in_name(byte: cython.int) -> cython.bint:
    return starts_name(byte) or is_digit(byte) or (byte > ord(" ") and byte in b"[]{}.^$#@'")


@cython.final
@cython.cclass
class WrittenTerms:
    """Product ``k`` of literals is the literal ``-2 * k - 2``, until the variables are counted."""

    factors: Integers
    literals: IntVector

    def __init__(self) -> None:
        self.factors = Integers()
        self.literals = IntVector()

    def to_arrays(self) -> tuple[ExactArray, IntArray]:
        return self.factors.to_array(), content(self.literals)


@cython.final
@cython.cclass
class Parser:
    """A row's sense is 1 for ``>=``, -1 for ``<=`` and 0 for ``=``.

    ``names`` numbers the variables other than x1, x2 and so on, from ``first_name`` up. ``weights``
    has that of each soft row, by its number, and ``top`` is the cost that no solution may reach.
    """

    scanner: Scanner
    starts: IntVector
    senses: IntVector
    bounds: Integers
    product: IntVector
    terms = cython.declare(WrittenTerms, visibility="readonly")
    objective = cython.declare(WrittenTerms, visibility="readonly")
    objective_offset = cython.declare(cython.Py_ssize_t, visibility="readonly")
    products = cython.declare(dict, visibility="readonly")
    variables = cython.declare(cython.int, visibility="readonly")
    names = cython.declare(dict, visibility="readonly")
    weights = cython.declare(dict, visibility="readonly")
    top = cython.declare(object, visibility="readonly")
    is_soft = cython.declare(cython.bint, visibility="readonly")
    maximises = cython.declare(cython.bint, visibility="readonly")
    first_name: cython.int

    def __init__(self, scanner: Scanner, first_name: int = 1) -> None:
        self.scanner, self.first_name = scanner, first_name
        self.names, self.weights = {}, {}
        self.starts = IntVector()
        self.senses = IntVector()
        self.bounds = Integers()
        self.product = IntVector()
        self.terms = WrittenTerms()
        self.products = {}
        self.starts.push(0)

    def read(self) -> tuple[IntArray, IntArray, ExactArray]:
        """The starts, senses and bounds of the constraints."""
        scanner: Scanner = self.scanner
        while scanner.skip_comments(b"*") != END:
            start: cython.Py_ssize_t = scanner.at
            if scanner.take(b"min"):
                self.read_objective(start)
            elif scanner.take(b"max"):
                self.maximises = True
                self.read_objective(start)
            elif scanner.take(b"soft"):
                self.read_top(start)
            else:
                if scanner.take(b"["):
                    self.read_weight(start)
                self.read_constraint()
        return content(self.starts), content(self.senses), self.bounds.to_array()

    @cython.cfunc
    def read_objective(self, start: cython.Py_ssize_t) -> cython.int:
        if self.objective is not None or self.is_soft:
            raise ParseError("there is a second objective", start)
        self.objective, self.objective_offset = WrittenTerms(), start
        self.expect(b":", "':' after 'min' or 'max'")
        self.read_terms(self.objective)
        return self.expect(b";", "a term such as '+2 x1', or ';'")

    @cython.cfunc
    def read_top(self, start: cython.Py_ssize_t) -> cython.int:
        if self.objective is not None or self.is_soft:
            raise ParseError("there is a second objective", start)
        self.is_soft = True
        self.expect(b":", "':' after 'soft'")
        self.top = None if self.next_byte() == ord(";") else self.read_cost()
        return self.expect(b";", "';' after the top cost")

    @cython.cfunc
    def read_weight(self, start: cython.Py_ssize_t) -> cython.int:
        if not self.is_soft:
            raise ParseError("a soft constraint needs the line 'soft: ;' before it", start)
        weight = self.weights[self.senses.size] = self.read_cost()
        if weight > MAX_WEIGHT:
            raise ParseError("this weight exceeds the limit of 2^63 - 1", start)
        return self.expect(b"]", "']' after the weight")

    @cython.cfunc
    def read_cost(self) -> object:
        self.next_byte()
        self.scanner.take(b"+")
        start: cython.Py_ssize_t = self.scanner.at
        if self.scanner.digits() < 0:
            raise self.scanner.unexpected("a cost")
        return self.scanner.exact(start)

    @cython.cfunc
    def read_constraint(self) -> cython.int:
        self.read_terms(self.terms)
        self.starts.push(self.terms.literals.size)
        if self.scanner.take(b">="):
            self.senses.push(1)
        elif self.scanner.take(b"<="):
            self.senses.push(-1)
        else:
            self.expect(b"=", "a term such as '+2 x1', or '>=', '=' or '<='")
            self.senses.push(0)
        self.read_integer(self.bounds)
        return self.expect(b";", "';' after the bound")

    @cython.cfunc
    @cython.exceptval(-2)
    def next_byte(self) -> cython.int:
        """Within a statement, only a ``*`` that starts a line starts a comment."""
        byte: cython.int = self.scanner.skip_blanks()
        return self.scanner.skip_comments(b"*") if byte == ord("\n") else byte

    @cython.cfunc
    def expect(self, sign: cython.p_const_char, wanted: str) -> cython.int:
        self.next_byte()
        if not self.scanner.take(sign):
            raise self.scanner.unexpected(wanted)
        return 0

    @cython.cfunc
    def read_terms(self, terms: WrittenTerms) -> cython.int:
        byte: cython.int = self.next_byte()
        while is_digit(byte) or byte in (ord("+"), ord("-")):
            self.scanner.tick()
            self.read_integer(terms.factors)
            self.product.size = 0
            byte = self.next_byte()
            while not self.product.size or byte in (ord("*"), ord("~")) or starts_name(byte):
                self.scanner.take(b"*")
                self.product.push(self.read_literal())
                byte = self.next_byte()
            terms.literals.push(self.product_literal())
        return 0

    @cython.cfunc
    def read_integer(self, into: Integers) -> cython.int:
        scanner: Scanner = self.scanner
        byte: cython.int = self.next_byte()
        if byte in (ord("+"), ord("-")):
            scanner.at += 1
            self.next_byte()
        start: cython.Py_ssize_t = scanner.at
        value: cython.longlong = scanner.digits()
        sign: cython.int = -1 if byte == ord("-") else 1
        if value < 0 or scanner.peek() in (ord("."), ord(",")):
            scanner.at = start
            raise scanner.unexpected("an integer")
        if value < HUGE:
            return into.push(sign * value)
        return into.push_exact(sign * scanner.exact(start))

    @cython.cfunc
    def read_literal(self) -> cython.int:
        scanner: Scanner = self.scanner
        self.next_byte()
        start: cython.Py_ssize_t = scanner.at
        negated: cython.bint = scanner.take(b"~")
        variable: cython.longlong = scanner.digits() if scanner.take(b"x") else 0
        if variable <= 0 or (is_in_name(scanner.peek()) and not self.at_numbered_variable()):
            scanner.at = start + negated
            return 2 * self.read_name() + negated
        if variable > LARGEST:
            raise ParseError(f"a variable exceeds the limit of {MAX_VARIABLES}", start)
        self.variables = max(self.variables, variable)
        return 2 * variable + negated

    @cython.cfunc
    @cython.exceptval(check=False)
    def at_numbered_variable(self) -> cython.bint:
        """``x1x2`` is a product."""
        start: cython.Py_ssize_t = self.scanner.at
        found: cython.bint = self.scanner.take(b"x") and is_digit(self.scanner.peek())
        self.scanner.at = start
        return found

    @cython.cfunc
    def read_name(self) -> cython.int:
        scanner: Scanner = self.scanner
        start: cython.Py_ssize_t = scanner.at
        if not starts_name(scanner.peek()):
            raise scanner.unexpected("a variable, such as x1")
        while is_in_name(scanner.peek()):
            scanner.at += 1
        name = scanner.data[start : scanner.at].decode()
        return self.first_name + self.names.setdefault(name, len(self.names))

    @cython.cfunc
    def product_literal(self) -> cython.int:
        if self.product.size == 1:
            return self.product.last()
        key = frozenset(self.product.to_array().tolist())
        return -2 * self.products.setdefault(key, len(self.products)) - 2
