"""The symbol table and the comment at the end of an AIGER file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from circuitsat.formats.text.faults import ParseError, quoted
from circuitsat.formats.text.input import narrow_text
from circuitsat.formats.text.names import one_line
from circuitsat.model.design import Design, Symbols

LETTERS = "ilobcjf"
"""The sections, in the order of the fields of ``Symbols``."""

_SYMBOL = re.compile(rb"\s*+([ilobcjf])([0-9]{1,10})(?:[ \t]++|(?![^\r\n]))([^\n]*+)")
# ABC writes its binary extensions straight after the 'c', without a line break.
_COMMENT = re.compile(rb"\s*+(?:c[ \t\r]*+\n?|\Z)")
_LISTING = "the outputs among these {} variables:"


def parse_symbols(tail: bytes, counts: Sequence[int]) -> tuple[Symbols, str]:
    """Read what follows the gates, given the size of each section."""
    tables: list[dict[int, str]] = [{} for _ in LETTERS]
    letters, at = LETTERS.encode(), 0
    while symbol := _SYMBOL.match(tail, at):
        section, index, name = letters.index(symbol[1]), int(symbol[2]), symbol[3].rstrip()
        if index >= counts[section] or index in tables[section]:
            cause = "is named twice" if index < counts[section] else "is beyond the header's count"
            raise ParseError(f"symbol {LETTERS[section]}{index} {cause}", symbol.start(1))
        if name:
            tables[section][index] = (name if name.isascii() else narrow_text(name)).decode()
        at = symbol.end()
    opening = _COMMENT.match(tail, at)
    if not opening:
        rest = tail[at:].lstrip()
        line = quoted(rest.partition(b"\n")[0])
        cause = f"expected a symbol or 'c' after the gates that the header counts, found {line}"
        raise ParseError(cause, len(tail) - len(rest))
    comment = tail[opening.end() :]
    if b"\0" in comment:
        comment = b""
    inputs, latches, outputs, bad, constraints, justice, fairness = tables
    symbols = Symbols(inputs, latches, outputs, bad, constraints, justice, fairness)
    return symbols, narrow_text(comment).decode().strip()


def render_symbols(design: Design, has_bad_states: bool) -> bytes:
    symbols = design.symbols
    bad = symbols.properties if has_bad_states else {}
    tables = symbols.inputs, symbols.latches, symbols.outputs, bad, symbols.constraints
    lines = [
        f"{letter}{index} {one_line(name).strip() or '_'}\n"
        for letter, table in zip(LETTERS, (*tables, symbols.justice, symbols.fairness), strict=True)
        for index, name in sorted(table.items())
    ]
    if design.comment:
        lines += ["c\n", *(f"{one_line(line)}\n" for line in design.comment.splitlines())]
    return "".join(lines).encode()


def signal_listing(signals: Mapping[str, int], num_nodes: int) -> list[str]:
    """Lines of a comment, for outputs that other tools must not take for properties."""
    lines = [f"{literal} {name}" for name, literal in signals.items()]
    return [_LISTING.format(num_nodes - 1), *lines] if lines else []


def listed_signals(comment: str, num_nodes: int) -> dict[str, int]:
    """None if a tool has changed the circuit since, as far as its size shows."""
    listing = comment.partition(_LISTING.format(num_nodes - 1))[2]
    found = re.findall(r"(?m)^([0-9]{1,10}) (\S+)$", listing)
    return {name: int(literal) for literal, name in found if int(literal) < 2 * num_nodes}
