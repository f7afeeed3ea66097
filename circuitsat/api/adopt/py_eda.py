"""PyEDA expressions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from circuitsat.api.adopt.graphs import OPERATORS, Variables, fold
from circuitsat.model.builder import Builder, Signal, instance_of
from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError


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
            return OPERATORS[node.ASTOP](builder, operands)
        if isinstance(node, expr.Constant):
            return builder.all_of([bool(node)])
        variable = node if isinstance(node, expr.Variable) else ~node
        signal = variables.signal(variable.uniqid, str(variable))
        return signal if variable is node else ~signal

    builder.constrain(*fold([source], children, combine, lambda node: node.node.id()))
    return replace(instance_of(builder), name="<PyEDA>")
