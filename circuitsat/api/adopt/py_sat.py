"""PySAT formulas, and clauses from any iterable."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pysat import formula as pysat

from circuitsat.api.adopt.graphs import OPERATORS, Variables, fold
from circuitsat.formats.text.faults import quoted
from circuitsat.formats.text.limits import MAX_VARIABLES, sparseness_fault
from circuitsat.model.arrays import from_dimacs, starts_of
from circuitsat.model.builder import Builder, Signal, instance_of
from circuitsat.model.cnf import Cnf
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.instance import Instance
from circuitsat.model.rows import Row, from_cnf, from_rows, joined
from circuitsat.model.weights import MAX_WEIGHT
from circuitsat.support.errors import InputError
from circuitsat.support.options import is_collection

_NAME = "<PySAT>"
# The operator of each class, and the attributes that hold its operands if ``subformulas`` does not.
_OPERATORS = {
    pysat.Neg: ("not", ("subformula",)),
    pysat.And: ("and", ()),
    pysat.Or: ("or", ()),
    pysat.XOr: ("xor", ()),
    pysat.Equals: ("eq", ()),
    pysat.Implies: ("impl", ("left", "right")),
    pysat.ITE: ("ite", ("cond", "cons1", "cons2")),
}


def adopt(source: Any) -> Instance:
    if isinstance(source, pysat.CNF):
        clauses, limits = checked_clauses(source.clauses, source.nv), getattr(source, "atmosts", ())
    elif isinstance(source, pysat.WCNF):
        clauses, limits = _weighted(source), getattr(source, "atms", ())
    elif isinstance(source, pysat.Formula):
        return _from_expression(source)
    elif is_collection(source):
        return Instance(checked_clauses(source), "cnf")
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
        if isinstance(name, bool):
            return builder.all_of([name])
        return variables.signal(name, str(name))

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


def is_whole(kind: type) -> bool:
    return kind is not bool and issubclass(kind, numbers.Integral)


def checked_clauses(clauses: object, variables: object = 0, what: str = "clause") -> Cnf:
    """The checks run in bulk. Only a failure looks at the clauses one by one, to name the place."""
    if not (is_whole(type(variables)) and 0 <= variables <= MAX_VARIABLES):  # type: ignore[operator]
        raise InputError(f"the number of variables must be from 0 to {MAX_VARIABLES}")
    given: Any = clauses.tolist() if isinstance(clauses, np.ndarray) else clauses
    if not is_collection(given):
        raise InputError(f"expected a list of {what}s, not {quoted(repr(given))}")
    rows = [row if type(row) is list and type(given) is list else _listed(row) for row in given]
    if set(map(type, rows)) - {list}:
        raise _first_fault(rows, what)
    flat = list(itertools.chain.from_iterable(rows))
    if not all(map(is_whole, set(map(type, flat)))):
        raise _first_fault(rows, what)
    largest = max(int(max(flat, default=0)), -int(min(flat, default=0)))
    if largest > MAX_VARIABLES or 0 in flat:
        raise _first_fault(rows, what)
    count = max(largest, int(variables))  # type: ignore[call-overload]
    if cause := sparseness_fault(count, len(flat)):
        raise InputError(cause)
    return Cnf(count, starts_of(list(map(len, rows))), from_dimacs(flat))


def _listed(row: Any) -> Any:
    """A copy, since a generator may yield one list again and again."""
    row = row.tolist() if isinstance(row, np.ndarray) else row
    return list(row) if is_collection(row) else row


def _first_fault(rows: Sequence[Iterable[int]], what: str) -> InputError:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list):
            return InputError(f"{what} {number}: expected a list, not {quoted(repr(row))}")
        for item in row:
            if not (is_whole(type(item)) and 0 < abs(int(item)) <= MAX_VARIABLES):
                return InputError(
                    f"{what} {number}: a literal is a whole number other than 0, of size at most "
                    f"{MAX_VARIABLES}, not {quoted(repr(item))}"
                )
    raise AssertionError("the bulk check found a fault that is not there")


def whole(value: object, place: str) -> int:
    """``2.0`` passes, since PySAT's readers and callers give weights of many types."""
    try:
        if isinstance(value, numbers.Number) and value == int(value):  # type: ignore[call-overload]
            return int(value)  # type: ignore[call-overload]
    except (ValueError, OverflowError, TypeError):
        pass
    raise InputError(f"{place} must be a whole number, not {quoted(repr(value))}")


def checked_weights(weights: Sequence[object], count: int) -> list[int]:
    if len(weights) != count:
        raise InputError(f"there are {count} soft clauses, but {len(weights)} weights")
    checked = [whole(x, f"the weight of soft clause {n}") for n, x in enumerate(weights, 1)]
    for number, weight in enumerate(checked, 1):
        if not 0 <= weight <= MAX_WEIGHT:
            raise InputError(f"the weight of soft clause {number} must be from 0 to {MAX_WEIGHT}")
    return checked
