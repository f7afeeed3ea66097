"""The loop of the DIMACS reader: everything after the header."""

from typing import NamedTuple

import cython
from cython.cimports.circuitsat.formats.text.scanner import (
    END,
    HUGE,
    Integers,
    Scanner,
    content,
    is_letter,
)
from cython.cimports.circuitsat.model.relations import AT_LEAST, CLAUSE, EXACTLY, NOT_ALL_EQUAL, XOR
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.formats.dimacs.linear import linear_row
from circuitsat.formats.text.faults import ParseError
from circuitsat.formats.text.limits import MAX_IMPLIED, MAX_VARIABLES
from circuitsat.model.arrays import IntArray, LongArray
from circuitsat.model.weights import HARD, MAX_WEIGHT

GLOBAL = cython.declare(cython.int, -1)
NO_KEYWORD = cython.declare(cython.int, -2)
LINEAR = cython.declare(cython.int, -3)
LARGEST = cython.declare(cython.int, MAX_VARIABLES)
HARD_WEIGHT = cython.declare(cython.int, HARD)


class Header(NamedTuple):
    dialect: bytes
    variables: int
    """-1 in a file without a header."""
    rows: int
    top: int | None

    @property
    def is_weighted(self) -> bool:
        return self.dialect.startswith(b"w") or self.top is not None


def skip_preamble(scanner: Scanner) -> None:
    scanner.skip_comments(b"c")


@cython.final
@cython.cclass
class Body:
    """Rows of literals. ``marked`` has a row, relation and bound for each that is no clause.

    ``linear`` has the number and the ``Row`` of each with coefficients. ``shared_line_at`` is the
    offset of the first row that starts in the line of another, or 0.
    """

    scanner: Scanner
    declared_variables: cython.int
    weighted: cython.bint
    names_clauses: cython.bint
    top: int | None
    small_top: cython.longlong
    starts: IntVector
    literals: IntVector
    marked: IntVector
    weights: Integers
    variables = cython.declare(cython.int, visibility="readonly")
    global_rows = cython.declare(cython.int, visibility="readonly")
    is_unterminated = cython.declare(cython.bint, visibility="readonly")
    linear = cython.declare(list, visibility="readonly")
    hard_comparisons = cython.declare(cython.int, visibility="readonly")
    shared_line_at = cython.declare(cython.Py_ssize_t, visibility="readonly")
    is_knf: cython.bint

    def __init__(self, scanner: Scanner, header: Header) -> None:
        self.scanner = scanner
        self.declared_variables = header.variables
        self.variables = max(header.variables, 0)
        self.weighted = header.is_weighted
        self.names_clauses = header.dialect == b"hybrid"
        self.is_knf = header.dialect.endswith(b"knf")
        self.linear = []
        self.top = header.top
        self.small_top = HUGE if self.top is None else min(self.top, int(HUGE))
        self.starts = IntVector()
        self.literals = IntVector()
        self.marked = IntVector()
        self.weights = Integers()
        self.starts.push(0)

    def read(self) -> tuple[IntArray, IntArray, LongArray | None, IntArray]:
        """The starts, the literals, the weights or None, and ``marked`` in three columns."""
        while self.next_word() not in (END, ord("%")):
            self.read_row()
            self.starts.push(self.literals.size)
            if self.scanner.skip_blanks() not in (ord("\n"), ord("c"), ord("%"), END):
                self.shared_line_at = self.shared_line_at or self.scanner.at
        if self.scanner.take(b"%"):
            self.read_trailer()
        weights = self.weights.to_array() if self.weighted else None
        marked = content(self.marked).reshape(-1, 3)
        return content(self.starts), content(self.literals), weights, marked

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-2)
    def next_word(self) -> cython.int:
        """The first byte of the next word outside comments."""
        self.scanner.tick()
        byte: cython.int = self.scanner.skip_space()
        while byte == ord("c") and not self.at_clause_keyword():
            self.scanner.tick()
            self.scanner.skip_line()
            byte = self.scanner.skip_space()
        return byte

    @cython.cfunc
    def at_clause_keyword(self) -> cython.bint:
        """Under ``p hybrid``, a line that starts with ``cnf`` is a clause and not a comment."""
        return self.names_clauses and self.scanner.data.startswith(
            (b"cnf ", b"cnf\t"), self.scanner.at
        )

    @cython.cfunc
    def read_trailer(self) -> cython.int:
        """SATLIB's files end in ``%`` and a 0 that is not an empty clause."""
        self.next_word()
        self.scanner.take(b"0")
        if self.next_word() != END:
            raise self.scanner.unexpected("the end of the file after '%'")
        return 0

    @cython.cfunc
    def read_row(self) -> cython.int:
        relation: cython.int = self.read_keyword()
        if relation == GLOBAL:
            if self.weighted:
                self.weights.push(HARD_WEIGHT)
            return self.read_global()
        if self.weighted:
            self.read_weight()
            if relation == NO_KEYWORD:
                relation = self.read_keyword()
        if relation == GLOBAL:
            return self.read_global()
        if relation == LINEAR:
            return self.read_linear()
        if relation == AT_LEAST:
            bound: cython.longlong = self.read_bound()
            bound = max(bound, 0) if self.is_knf else bound
            self.read_literals(False)
            return self.mark_cardinality(abs(bound), bound < 0)
        self.read_literals(relation == NO_KEYWORD)
        if relation > CLAUSE:
            self.mark(relation, relation == EXACTLY)
        return 0

    @cython.cfunc
    def read_keyword(self) -> cython.int:
        """The first number may follow without a blank, as in ``x1 -2 0``."""
        scanner: Scanner = self.scanner
        if not is_letter(scanner.skip_blanks()):
            return NO_KEYWORD
        start: cython.Py_ssize_t = scanner.at
        relation: cython.int = NO_KEYWORD
        if scanner.take(b"xor") or scanner.take(b"x"):
            relation = XOR
        elif scanner.take(b"nae") or scanner.take(b"n"):
            relation = NOT_ALL_EQUAL
        elif scanner.take(b"k") if self.is_knf else scanner.take(b"d"):
            relation = AT_LEAST
        elif scanner.take(b"w "):
            relation = LINEAR
        elif not self.is_knf and scanner.take(b"g"):
            relation = GLOBAL
        elif scanner.take(b"eo"):
            relation = EXACTLY
        elif scanner.take(b"cnf"):
            relation = CLAUSE
        if is_letter(scanner.peek()):
            scanner.at = start
            return NO_KEYWORD
        return relation

    @cython.cfunc
    def read_weight(self) -> cython.int:
        scanner: Scanner = self.scanner
        if self.next_word() == ord("h") and (scanner.take(b"h ") or scanner.take(b"h\t")):
            return self.weights.push(HARD_WEIGHT)
        start: cython.Py_ssize_t = scanner.at
        weight: cython.longlong = scanner.number()
        if weight < 0 and self.declared_variables < 0:
            raise scanner.unexpected("a 'p cnf' header, or a weight or 'h' before each clause")
        if weight < 0:
            raise scanner.unexpected("a weight or 'h'")
        if weight < HUGE:
            return self.weights.push(HARD_WEIGHT if weight >= self.small_top else weight)
        exact = scanner.exact(start)
        if self.top is not None and exact >= self.top:
            return self.weights.push(HARD_WEIGHT)
        if exact > MAX_WEIGHT:
            raise ParseError("this weight exceeds the limit of 2^63 - 1", start)
        return self.weights.push(exact)

    @cython.cfunc
    def read_bound(self) -> cython.longlong:
        self.next_word()
        negative: cython.bint = self.scanner.take(b"-")
        bound: cython.longlong = self.scanner.number()
        if bound < 0:
            raise self.scanner.unexpected("the bound of a cardinality constraint")
        return -bound if negative else bound

    @cython.cfunc
    def read_literals(self, may_compare: cython.bint) -> cython.int:
        scanner: Scanner = self.scanner
        while True:
            byte: cython.int = self.next_word()
            start: cython.Py_ssize_t = scanner.at
            negative: cython.bint = byte == ord("-")
            scanner.at += negative | (byte == ord("+"))
            variable: cython.longlong = scanner.number()
            if 0 < variable <= LARGEST:
                self.literals.push(2 * variable + negative)
                self.variables = max(self.variables, variable)
            elif variable == 0 and not negative:
                return 0
            elif variable > 0:
                raise ParseError(f"a variable exceeds the limit of {MAX_VARIABLES}", start)
            else:
                scanner.at = start
                return self.end_without_zero(may_compare)

    @cython.cfunc
    def end_without_zero(self, may_compare: cython.bint) -> cython.int:
        """At the end of the file, or in MiniCard's cardinality constraint ``1 2 3 <= 2``."""
        scanner: Scanner = self.scanner
        byte: cython.int = scanner.peek()
        if byte in (END, ord("%")):
            self.is_unterminated = True
            if self.literals.size > self.starts.last():
                return 0
        elif may_compare and (scanner.take(b"<=") or scanner.take(b">=")):
            self.count_comparison()
            return self.mark_cardinality(self.read_bound(), byte == ord("<"))
        elif scanner.data.startswith((b"a ", b"e "), scanner.at):
            cause = "quantifiers (QDIMACS) and assumptions (incremental CNF) are not supported"
            raise ParseError(cause, scanner.at)
        elif scanner.take(b"p "):
            raise ParseError("a header must come once, before the clauses", scanner.at)
        raise scanner.unexpected("a literal or 0")

    @cython.cfunc
    def count_comparison(self) -> cython.int:
        if self.weighted and self.weights.items[self.weights.size - 1] == HARD_WEIGHT:
            self.hard_comparisons += 1
        return 0

    @cython.cfunc
    def read_linear(self) -> cython.int:
        start: cython.Py_ssize_t = self.scanner.at
        self.scanner.skip_line()
        row = linear_row(self.scanner.data[start : self.scanner.at], start)
        for literal in row.literals:
            self.literals.push(literal)
            self.variables = max(self.variables, literal >> 1)
        self.linear.append((self.starts.size - 1, row))
        self.count_comparison()
        return self.mark(AT_LEAST, 0)

    @cython.cfunc
    def read_global(self) -> cython.int:
        """``g k`` counts all the variables that the header declares."""
        self.global_rows += 1
        if self.declared_variables < 0:
            raise ParseError("a 'g' line needs a header to count the variables", self.scanner.at)
        if cython.cast(cython.longlong, self.global_rows) * self.declared_variables > MAX_IMPLIED:
            cause = f"the 'g' lines exceed the limit of {MAX_IMPLIED} literals"
            raise ParseError(cause, self.scanner.at)
        bound: cython.longlong = self.read_bound()
        # The line has no closing 0; one that is there all the same is not an empty clause.
        if self.scanner.skip_blanks() == ord("0") and self.scanner.number() != 0:
            raise self.scanner.unexpected("the end of the 'g' line")
        variable: cython.int
        for variable in range(1, self.declared_variables + 1):
            self.literals.push(2 * variable)
        return self.mark_cardinality(abs(bound), bound < 0)

    @cython.cfunc
    def mark_cardinality(self, bound: cython.longlong, at_most: cython.bint) -> cython.int:
        """At most k of n literals are true if at least n - k of their negations are."""
        length: cython.int = self.literals.size - self.starts.last()
        index: cython.Py_ssize_t
        if at_most:
            bound = length - bound
            for index in range(self.starts.last(), self.literals.size):
                self.literals.items[index] ^= 1
        return self.mark(AT_LEAST, min(max(bound, 0), length + 1))

    @cython.cfunc
    def mark(self, relation: cython.int, bound: cython.int) -> cython.int:
        self.marked.push(self.starts.size - 1)
        self.marked.push(relation)
        return self.marked.push(bound)
