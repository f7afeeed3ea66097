"""How a reader says what is wrong and where, and a writer what it cannot express."""

from __future__ import annotations

from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Problem
from circuitsat.support.errors import InputError, UsageError
from circuitsat.support.text import printable


class ParseError(Exception):
    """A fault at a byte offset of the data being parsed, or of the whole if that is ``None``."""

    def __init__(self, cause: str, offset: int | None = None, *, binary: bool = False) -> None:
        super().__init__(cause)
        self.offset = offset
        self.binary = binary

    def located(self, name: str, data: bytes) -> InputError:
        if self.offset is None:
            place = name
        elif self.binary:
            place = f"{name}: byte {self.offset}"
        else:
            place = f"{name}:{line_of(data, self.offset)}"
        return InputError(printable(f"{place}: {self}"))


def line_of(data: bytes, offset: int) -> int:
    """The end of the data counts as its last line, not as the one after."""
    return data.count(b"\n", 0, max(min(offset, len(data) - 1), 0)) + 1


def quoted(text: bytes | str) -> str:
    """A short excerpt of the user's text, for a message."""
    shown = text if isinstance(text, str) else text[:160].decode(errors="replace")
    return f"'{printable(shown[:40])}{'...' if len(shown) > 40 else ''}'"


def cannot_write(format: str, what: str) -> UsageError:
    return UsageError(f"{format} cannot express {what}")


def as_design(problem: Problem, format: str) -> Design:
    if not isinstance(problem, Design):
        raise cannot_write(format, "clauses or constraints; turn them into a circuit first")
    return problem


def as_formula(problem: Problem, format: str) -> Cnf | Hybrid:
    if isinstance(problem, Design):
        raise cannot_write(format, "a circuit; lower it to clauses or constraints first")
    return problem
