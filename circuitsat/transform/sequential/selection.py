"""Finds the properties that a user asks for."""

from __future__ import annotations

import re

from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.support.errors import UsageError
from circuitsat.support.options import unknown
from circuitsat.support.text import counted


def select_properties(
    instance: Instance, which: int | str | None, *, takes_justice: bool = False
) -> tuple[int, ...]:
    """All bad states, those of this name, or the one of this number. A name wins over a number.

    The justice properties are ``j``, or ``j0`` and so on. They are meant if there is no bad state.
    """
    design = instance.problem
    if not isinstance(design, Design):
        if which is not None:
            raise UsageError(f"{instance.name} is not a circuit, so it has no properties")
        return ()
    chosen = _chosen(instance.name, design, which)
    if chosen and design.is_justice(chosen[0]) and not takes_justice:
        label = design.property_label(chosen[0])
        raise UsageError(f"{instance.name}: {label} is a justice property, which needs a search")
    return chosen


def _chosen(file: str, design: Design, which: int | str | None) -> tuple[int, ...]:
    bad = range(len(design.properties))
    justice = range(len(bad), design.num_properties)
    if which is None:
        return tuple(bad or justice)
    for numbers in (bad, justice):
        if named := tuple(number for number in numbers if design.property_name(number) == which):
            return named
    if which == "j" and justice:
        return tuple(justice)
    found = re.fullmatch(r"([bj]?)(-?[0-9]+)|(j)", str(which))
    if not found:
        names = {*design.symbols.properties.values(), *design.symbols.justice.values()}
        raise unknown("property", str(which), names)
    numbers, kind = (justice, "justice ") if "j" in found.groups() else (bad, "")
    if not 0 <= int(found[2] or 0) < len(numbers):
        has = counted(len(numbers), f"{kind}property", f"{kind}properties")
        raise UsageError(f"{file} has {has}, from 0; there is no {which}")
    return (numbers[int(found[2])],)
