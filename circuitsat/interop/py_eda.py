"""PyEDA expressions."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from circuitsat.interop.graphs import OPERATORS, Variables, fold
from circuitsat.model.builder import Builder, Signal, instance_of
from circuitsat.model.circuit import Kind
from circuitsat.model.errors import InputError
from circuitsat.model.extras import require
from circuitsat.model.instance import Instance
from circuitsat.pipeline.solve import Loadable, load

_OPERATORS = {
    "NotOp": "not",
    "AndOp": "and",
    "OrOp": "or",
    "XorOp": "xor",
    "EqualOp": "equal",
    "ImpliesOp": "implies",
    "IfThenElseOp": "ite",
}
_INDEXED = re.compile(r"(.+)\[((?:0|[1-9][0-9]{0,17})(?:,(?:0|[1-9][0-9]{0,17}))*)\]", re.DOTALL)


def adopt(source: Any) -> Instance:
    """The question is whether the expression can be true."""
    from pyeda.boolalg import expr

    if not isinstance(source, expr.Expression):
        raise InputError(f"a PyEDA {type(source).__name__} is not an expression; convert it first")
    builder = Builder()
    variables = Variables(builder)

    def children(node: Any) -> list[Any]:
        # ``xs`` would cache each wrapper in its parent, a chain that is freed recursively.
        operands = node.node.data() if isinstance(node, expr.Operator) else ()
        return [expr._expr(operand) for operand in operands]

    def combine(node: Any, operands: list[Signal]) -> Signal:
        if isinstance(node, expr.Operator):
            return OPERATORS[_OPERATORS[type(node).__name__]](builder, operands)
        if isinstance(node, expr.Constant):
            return builder.all_of([bool(node)])
        variable = node if isinstance(node, expr.Variable) else ~node
        signal = variables.signal(variable.uniqid, str(variable))
        return signal if variable is node else ~signal

    builder.constrain(*fold([source], children, combine, lambda node: node.node.id()))
    return replace(instance_of(builder), name="<PyEDA>")


def to_pyeda(
    source: Loadable, *, bound: int | None = None, property: int | str | None = None
) -> Any:
    """Anything that ``load`` takes as a PyEDA expression that is true in its solutions.

    Its variables print as the inputs are named. A design with latches needs a ``bound``.
    """
    from circuitsat.interop.circuits import Namer, goal_of
    from circuitsat.preprocessing.expressing import express_design

    require("pyeda", "interop", "to_pyeda")
    from pyeda.boolalg import expr

    design = goal_of(load(source), bound, property)
    if (design.circuit.kinds == Kind.AT_LEAST).any():
        design = express_design(design, "bench")
    circuit, unique = design.circuit, Namer()
    names = {
        node: unique(design.symbols.inputs.get(position, f"i{position}"))
        for position, node in enumerate(design.inputs.tolist())
    }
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
