"""PySAT's lines with coefficients, such as ``w 2*1 3*-2 <= 3``."""

from __future__ import annotations

import re

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.text.limits import MAX_DIGITS, MAX_VARIABLES
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import Row

_INTEGER = rb"([-+]?[0-9]{1,%d})" % MAX_DIGITS
_TERM = re.compile(_INTEGER + rb"\*([-+]?[0-9]{1,18})")
_COMPARISON = re.compile(rb"([<>])=\s*+" + _INTEGER + rb"\s*+\Z")


def linear_row(text: bytes, offset: int) -> Row:
    """``text`` is what follows the ``w``. The row has no negative coefficient."""
    comparison = _COMPARISON.search(text)
    if not comparison:
        raise ParseError("a 'w' line must end in '<=' or '>=' and a bound", offset)
    sign = -1 if comparison[1] == b"<" else 1
    literals, factors, bound = [], [], sign * int(comparison[2])
    for word in text[: comparison.start()].split():
        term = _TERM.fullmatch(word)
        if not (term and 0 < abs(int(term[2])) <= MAX_VARIABLES):
            raise ParseError(f"expected a term such as 2*-1, found {quoted(word)}", offset)
        factor, number = sign * int(term[1]), int(term[2])
        literals.append(2 * abs(number) + ((number < 0) != (factor < 0)))
        factors.append(abs(factor))
        bound -= min(factor, 0)
    return Row(Relation.AT_LEAST, literals, factors, bound)
