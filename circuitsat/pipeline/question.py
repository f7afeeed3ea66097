"""Turns a caller's arguments into the job that the workers get."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.engines._options import unknown
from circuitsat.model.design import Design
from circuitsat.model.errors import UsageError
from circuitsat.model.instance import Instance, Problem


def select_properties(instance: Instance, which: int | str | None) -> tuple[int, ...]:
    """All properties, or the one with this number or name. A name wins over a number."""
    design = instance.problem
    if not isinstance(design, Design):
        if which is not None:
            raise UsageError(f"{instance.name} is not a circuit, so it has no properties")
        return ()
    count = len(design.properties)
    if which is None:
        return tuple(range(count))
    names = {name: number for number, name in sorted(design.symbols.properties.items())[::-1]}
    if isinstance(which, str) and which in names:
        return (names[which],)
    digits = str(which).removeprefix("b")
    if not digits.removeprefix("-").isdecimal():
        raise unknown("property", str(which), names)
    if not 0 <= int(digits) < count:
        raise UsageError(f"{instance.name} has {count} properties, from 0; there is no {which}")
    return (int(digits),)


def softened(instance: Instance, maxsat: bool, tolerance: int | None) -> Problem:
    """For ``maxsat`` or a tolerance, give every constraint of an unweighted problem weight 1."""
    problem = instance.problem
    if not (maxsat or tolerance):
        return problem
    if maxsat and tolerance is not None:
        raise UsageError("maxsat and tolerance exclude each other")
    if isinstance(problem, Design):
        raise UsageError(
            f"{instance.name} is a circuit; maxsat and tolerance count violated constraints of "
            "DIMACS and OPB files"
        )
    if problem.weights is None:
        return replace(problem, weights=np.ones(problem.num_constraints, np.int64))
    if tolerance:
        raise UsageError(f"{instance.name} has weights, so a tolerance does not apply")
    return problem
