"""Liberty's Boolean functions and state tables, as trees of ``~ ^ & |``."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection
from typing import TypeAlias

from circuitsat.formats.text.faults import ParseError, quoted

Function: TypeAlias = "str | tuple[str, list[Function]]"
"""A name, ``0``, ``1``, or an operator with its operands."""
_TOKEN = re.compile(r"[^\s!'^&*|+()]+|\S")
_LOOSEST_FIRST = (("|", ("|", "+")), ("&", ("&", "*")), ("^", ("^",)))
_NO_OPERAND = "", ")", "|", "+", "&", "*", "^", "'"
_MOST_COLUMNS = 8


def function_of(text: str, names: Collection[str]) -> Function:
    """XOR binds tighter than AND, for which a blank is enough."""
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def chain(level: int) -> Function:
        if level == len(_LOOSEST_FIRST):
            return operand()
        operator, spellings = _LOOSEST_FIRST[level]
        parts = [chain(level + 1)]
        while tokens[-1] in spellings or (operator == "&" and tokens[-1] not in _NO_OPERAND):
            del tokens[len(tokens) - (tokens[-1] in spellings) :]
            parts.append(chain(level + 1))
        return (operator, parts) if len(parts) > 1 else parts[0]

    def operand() -> Function:
        token = tokens.pop()
        if token == "!":
            return "~", [operand()]
        value = chain(0) if token == "(" else token
        if tokens.pop() != ")" if token == "(" else token not in ("0", "1", *names):
            raise ParseError(f"{quoted(text)} is no function of the cell's pins")
        while tokens[-1] == "'":
            value = "~", [value]
            tokens.pop()
        return value

    whole = chain(0)
    if tokens != [""]:
        raise ParseError(f"{quoted(text)} has an unmatched bracket")
    return whole


def as_latch(inputs: list[str], table: str) -> dict[str, str]:
    """The ``enable`` and ``data_in`` of a table of levels for one node. The first row counts."""
    rows = [[part.split() for part in row.split(":")] for row in table.split(",")]
    is_plain = len(inputs) <= _MOST_COLUMNS and all(
        [len(part) for part in row] == [len(inputs), 1, 1]
        and {*row[0]} <= {*"LH-"}
        and row[1] == ["-"]
        and row[2][0] in ("L", "H", "N")
        for row in rows
    )
    results = {}
    for levels in itertools.product("LH", repeat=len(inputs)) if is_plain else ():
        for wanted, _, (result,) in reversed(rows):
            if all(each in ("-", level) for each, level in zip(wanted, levels, strict=True)):
                results[levels] = result
    if len(results) < 2 ** len(inputs):
        raise ParseError("only a state table of one latch, with a row for all levels, is read")

    def cover(wanted: str) -> str:
        chosen = {levels for levels, result in results.items() if result in wanted}
        used = [
            at
            for at in range(len(inputs))
            if 2 * len({levels[:at] + levels[at + 1 :] for levels in chosen}) > len(chosen)
        ]
        cubes = {" ".join("!" * (row[at] == "L") + inputs[at] for at in used) for row in chosen}
        return " + ".join(cube or "1" for cube in sorted(cubes)) or "0"

    return {"enable": cover("LH"), "data_in": cover("H")}
