"""Reads the DIMACS family. Clauses alone give a ``Cnf``; any hybrid line makes it a ``Hybrid``."""

from __future__ import annotations

import numpy as np

from circuitsat.formats.dimacs.scan import Body, Header, skip_preamble
from circuitsat.formats.text.faults import ParseError, line_of, quoted
from circuitsat.formats.text.limits import MAX_VARIABLES, sparseness_fault
from circuitsat.formats.text.scanner import Scanner
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Format, Instance
from circuitsat.model.weights import MAX_WEIGHT
from circuitsat.support.text import counted

_DIALECTS = (b"cnf", b"cnf+", b"wcnf", b"wcnf+", b"hybrid", b"knf", b"wknf")


def parse(data: bytes, format: Format) -> Instance:
    scanner = Scanner(data)
    header = _read_header(scanner, format)
    body = Body(scanner, header or Header(format.encode(), -1, -1, None))
    starts, literals, weights, marked = body.read()
    rows = len(starts) - 1
    if header is None and format == "wcnf" and len(marked) > body.hard_comparisons:
        raise ParseError("hybrid lines need a header, to say whether they have weights")
    if header and rows == header.rows + 1 and starts[-2] == starts[-1] and not len(marked):
        cause = "the last 0 is either a stray or an empty clause that the header does not count"
        raise ParseError(cause, len(data.rstrip()))
    warnings = _check_counts(header, body, rows, len(marked) > 0, len(data))
    if body.shared_line_at and (warnings if header else weights is not None):
        line = line_of(data, body.shared_line_at)
        warnings += (f"line {line} goes on after a 0, which ends a clause; is that 0 a stray?",)
    if fault := sparseness_fault(body.variables, len(literals)):
        raise ParseError(fault)
    if not len(marked):
        cnf = Cnf(body.variables, starts, literals, weights)
        return Instance(cnf, "cnf" if weights is None else "wcnf", warnings=warnings)
    relations, bounds = np.zeros(rows, np.uint8), np.zeros(rows, np.int64)
    relations[marked[:, 0]], bounds[marked[:, 0]] = marked[:, 1], marked[:, 2]
    factors = np.ones(len(literals), np.int64)
    if sum(sum(row.coefficients) + abs(row.bound) for _, row in body.linear) > MAX_WEIGHT // 2:
        factors, bounds = factors.astype(object), bounds.astype(object)
    for number, row in body.linear:
        factors[starts[number] : starts[number + 1]], bounds[number] = row.coefficients, row.bound
    hybrid = Hybrid(body.variables, relations, starts, literals, factors, bounds, weights)
    return Instance(hybrid, "hybrid", warnings=warnings)


def _read_header(scanner: Scanner, format: Format) -> Header | None:
    skip_preamble(scanner)
    start, first = scanner.at, scanner.word()
    if first != b"p":
        scanner.at = start
        if not (first[:1].isdigit() or first[:1] == b"-" or first[:1] in b"hxndgw") or not first:
            raise scanner.unexpected("a header or a clause" if format == "wcnf" else "'p cnf'")
        return None
    dialect = scanner.word().lower()
    if dialect == b"inccnf":
        cause = "this is incremental CNF, a series of questions; ask them with circuitsat.Solver"
        raise ParseError(cause, start)
    if dialect not in _DIALECTS:
        known = ", ".join(name.decode() for name in _DIALECTS)
        raise ParseError(f"unknown problem type {quoted(dialect)}; expected one of {known}", start)
    variables = scanner.integer("the number of variables")
    rows = scanner.integer("the number of clauses")
    if variables > MAX_VARIABLES:
        raise ParseError(f"the header's variables exceed the limit of {MAX_VARIABLES}", start)
    has_top = not dialect.startswith((b"cnf", b"knf")) and not _ends_header(scanner)
    top = scanner.integer("the weight of hard clauses") if has_top else None
    if not _ends_header(scanner):
        raise scanner.unexpected("the end of the header")
    line, end = scanner.data[start : scanner.at].split(), scanner.at
    skip_preamble(scanner)
    if [scanner.word() for _ in line] != line:  # Some generators repeat it.
        scanner.at = end
    return Header(dialect, variables, rows, top)


def _ends_header(scanner: Scanner) -> bool:
    return bool(scanner.at_line_end() or scanner.data.startswith(b"c", scanner.at))


def _check_counts(
    header: Header | None, body: Body, rows: int, is_hybrid: bool, size: int
) -> tuple[str, ...]:
    """Refuse what looks truncated, and return warnings about the rest."""
    # Generators differ on whether the header counts the 'g' lines.
    matches = header is not None and header.rows in (rows, rows - body.global_rows)
    if body.is_unterminated and not matches:
        raise ParseError("the last clause has no closing 0; is the file truncated?", size)
    if header is None:
        return ()
    warnings = ["the last clause has no closing 0"] if body.is_unterminated else []
    if not matches:
        declared = counted(header.rows, "constraint" if is_hybrid else "clause")
        mismatch = f"the header declares {declared}, but the file has {rows}"
        if rows < header.rows and not is_hybrid:
            raise ParseError(f"{mismatch}; if it is not truncated, correct the header", size)
        warnings.append(mismatch)
    if body.variables > header.variables:
        declared = counted(header.variables, "variable")
        warnings.append(f"the header declares {declared}, but {body.variables} is used")
    return tuple(warnings)
