"""Adds a caller's assumptions to a problem, as constraints that every answer is checked against."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from circuitsat.model.arrays import ints
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Instance, Problem
from circuitsat.model.rows import from_cnf, joined
from circuitsat.model.signals import named_literals
from circuitsat.support.errors import UsageError
from circuitsat.support.options import is_collection, unknown
from circuitsat.transform.circuit.extend import constrained

_MOST_NAMES_LISTED = 20


def assuming(instance: Instance, problem: Problem, assume: object) -> Problem:
    """``problem`` is the instance's, perhaps softened. The assumptions are always hard."""
    pairs = pairs_of(assume)
    if isinstance(problem, Design):
        named = named_literals(problem)
        literals = ints([signal_of(named, str(key)) ^ (not value) for key, value in pairs])
        return replace(problem, circuit=constrained(problem.circuit, literals))
    literals = ints([2 * variable_of(key, instance) + (not value) for key, value in pairs])
    return with_clauses(problem, Cnf(0, ints(np.arange(len(pairs) + 1)), literals))


def with_clauses(problem: Cnf | Hybrid, clauses: Cnf) -> Cnf | Hybrid:
    """The clauses are hard."""
    rows = joined(from_cnf(problem), from_cnf(clauses))
    if not isinstance(problem, Cnf):
        return rows
    return Cnf(rows.num_variables, rows.starts, rows.literals, rows.weights, rows.offset)


def pairs_of(values: object) -> list[tuple[object, bool]]:
    """From a mapping to truth values, or from signed variable numbers."""
    if isinstance(values, Mapping):
        for key, value in values.items():
            if not (isinstance(value, numbers.Integral | np.bool_) and value in (0, 1)):
                raise UsageError(f"the value of {key!r} must be True or False, not {value!r}")
        return [(key, bool(value)) for key, value in values.items()]
    signed: list[Any] = list(values) if is_collection(values) else [None]
    if not all(isinstance(x, numbers.Integral) and not isinstance(x, bool) for x in signed):
        raise UsageError("expected a mapping from names to True or False, or signed numbers")
    return [(abs(int(number)), number > 0) for number in signed]


def variable_of(key: object, instance: Instance) -> int:
    if instance.variable_names and key in instance.named_variables:
        return instance.named_variables[str(key)]
    digits, count = str(key).removeprefix("x"), instance.num_visible
    if digits.isdecimal() and 1 <= int(digits) <= count:
        return int(digits)
    if instance.variable_names and not digits.isdecimal():
        return signal_of(instance.named_variables, str(key))
    raise UsageError(f"the formula has variables 1 to {count}; there is no {key!r}")


def signal_of(named: Mapping[str, int], name: str) -> int:
    if name in named:
        return named[name]
    error = unknown("signal", name, named)
    if "choose from" in str(error) and len(named) > _MOST_NAMES_LISTED:
        raise UsageError(f"unknown signal {name!r}; none of the {len(named)} names is like it")
    raise error
