"""PySAT formulas, and plain lists of clauses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pysat import formula as pysat

from circuitsat.api.adopt.clauses import checked_clauses, checked_weights, whole
from circuitsat.api.adopt.graphs import OPERATORS, Variables, fold
from circuitsat.model.builder import Builder, Signal, instance_of
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.instance import Instance
from circuitsat.model.rows import Row, from_cnf, from_rows, joined
from circuitsat.support.errors import InputError

_NAME = "<PySAT>"
# The operator of each class, and the attributes that hold its operands if ``subformulas`` does not.
_OPERATORS = {
    pysat.Neg: ("not", ("subformula",)),
    pysat.And: ("and", ()),
    pysat.Or: ("or", ()),
    pysat.XOr: ("xor", ()),
    pysat.Equals: ("equal", ()),
    pysat.Implies: ("implies", ("left", "right")),
    pysat.ITE: ("ite", ("cond", "cons1", "cons2")),
}


def adopt(source: Any) -> Instance:
    if isinstance(source, list | tuple | np.ndarray):
        return Instance(checked_clauses(source), "cnf")
    if isinstance(source, pysat.CNF):
        clauses, limits = checked_clauses(source.clauses, source.nv), getattr(source, "atmosts", ())
    elif isinstance(source, pysat.WCNF):
        clauses, limits = _weighted(source), getattr(source, "atms", ())
    elif isinstance(source, pysat.Formula):
        return _from_expression(source)
    else:
        raise InputError(f"a PySAT {type(source).__name__} is not a formula")
    if limits:
        return Instance(joined(from_cnf(clauses), _at_most(limits)), "hybrid", _NAME)
    return Instance(clauses, "cnf" if clauses.weights is None else "wcnf", _NAME)


def _weighted(source: Any) -> Cnf:
    hard = checked_clauses(source.hard, source.nv, "hard clause")
    soft = checked_clauses(source.soft, source.nv, "soft clause")
    weights = np.array(checked_weights(source.wght, soft.num_constraints), np.int64)
    rows = joined(from_cnf(hard), from_cnf(replace(soft, weights=weights)))
    return Cnf(rows.num_variables, rows.starts, rows.literals, rows.weights)


def _at_most(limits: Sequence[Any]) -> Hybrid:
    """Each is ``[literals, bound]`` or ``[literals, bound, coefficients]``."""
    for number, limit in enumerate(limits, 1):
        shaped = isinstance(limit, list | tuple) and len(limit) in (2, 3)
        if not (shaped and all(isinstance(part, list | tuple) for part in limit[::2])):
            raise InputError(f"at-most constraint {number}: expected [literals, bound]")
    table = checked_clauses([limit[0] for limit in limits], what="at-most constraint")
    rows = []
    for number, (limit, start) in enumerate(zip(limits, table.starts.tolist(), strict=False), 1):
        place, size = f"at-most constraint {number}", len(limit[0])
        given = limit[2] if len(limit) == 3 else [1] * size
        if len(given) != size:
            raise InputError(f"{place} has {size} literals, but {len(given)} coefficients")
        factors = [whole(factor, f"a coefficient of {place}") for factor in given]
        literals = table.literals[start : start + size].tolist()
        # What the literals leave out of the largest possible sum must reach this.
        slack = sum(max(f, 0) for f in factors) - whole(limit[1], f"the bound of {place}")
        negated = [literal ^ (f > 0) for literal, f in zip(literals, factors, strict=True)]
        rows.append(Row(Relation.AT_LEAST, negated, list(map(abs, factors)), max(slack, 0)))
    return from_rows(table.num_variables, rows)


def _operator(node: Any) -> tuple[str, list[Any]]:
    for kind, (operator, attributes) in _OPERATORS.items():
        if isinstance(node, kind):
            return operator, [getattr(node, name) for name in attributes] or node.subformulas
    return "", []


def _from_expression(root: Any) -> Instance:
    builder = Builder()
    variables = Variables(builder)

    def atom(name: object) -> Signal:
        return (
            builder.all_of([name]) if isinstance(name, bool) else variables.signal(name, str(name))
        )

    def combine(node: Any, operands: list[Signal]) -> Signal:
        if isinstance(node, pysat.Atom):
            return atom(node.object)
        if isinstance(node, pysat.CNF) and not getattr(node, "atmosts", ()):
            return builder.all_of(
                builder.any_of(atom(x) if x > 0 else ~atom(-x) for x in clause)
                for clause in checked_clauses(node.clauses).to_clauses()
            )
        if operator := _operator(node)[0]:
            return OPERATORS[operator](builder, operands)
        raise InputError(f"a PySAT formula cannot have a part of type {type(node).__name__}")

    builder.constrain(*fold([root], lambda node: _operator(node)[1], combine))
    return replace(instance_of(builder), name=_NAME)
