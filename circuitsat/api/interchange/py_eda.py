"""``circuitsat.to_pyeda``."""

from __future__ import annotations

import re
from typing import Any

from circuitsat.api.adopt.graphs import fold
from circuitsat.api.interchange.circuits import Namer, goal_of
from circuitsat.api.load import Loadable, load
from circuitsat.model.circuit import Kind
from circuitsat.support.extras import require
from circuitsat.transform.export.expressing import express_design

_INDEXED = re.compile(r"(.+)\[((?:0|[1-9][0-9]{0,17})(?:,(?:0|[1-9][0-9]{0,17}))*)\]", re.DOTALL)


def to_pyeda(
    source: Loadable, *, bound: int | None = None, property: int | str | None = None
) -> Any:
    """Anything that ``load`` takes as a PyEDA expression that is true in its solutions.

    Its variables print as the inputs are named. A design with latches needs a ``bound``.
    """
    require("pyeda", "interop", "to_pyeda")
    from pyeda.boolalg import expr

    design = goal_of(load(source), bound, property)
    if (design.circuit.kinds == Kind.AT_LEAST).any():
        design = express_design(design, "bench")
    circuit, names = design.circuit, Namer().leaves(design.inputs, design.symbols.inputs, "i")
    operators = {Kind.AND: expr.And, Kind.XOR: expr.Xor, Kind.ITE: expr.ITE}

    def children(literal: int) -> list[int]:
        return [literal ^ 1] if literal & 1 else circuit.fanins_of(literal >> 1).tolist()

    def combine(literal: int, operands: list[Any]) -> Any:
        if literal <= 1:
            return expr.expr(literal)
        if literal & 1:
            return expr.Not(operands[0], simplify=False)
        if literal >> 1 in names:
            return expr.exprvar(*_variable(names[literal >> 1]))
        return operators[Kind(circuit.kinds[literal >> 1])](*operands, simplify=False)

    return fold(design.properties.tolist(), children, combine, int)[0]


def _variable(name: str) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """The names and indices of the variable that prints as ``name``."""
    indexed = _INDEXED.fullmatch(name)
    indices = tuple(map(int, indexed[2].split(","))) if indexed else ()
    return tuple(reversed((indexed[1] if indexed else name).split("."))), indices
