"""Finds the properties that a user asks for."""

from __future__ import annotations

from circuitsat.formats.text.faults import counted
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.support.errors import UsageError
from circuitsat.support.options import unknown


def select_properties(instance: Instance, which: int | str | None) -> tuple[int, ...]:
    """All properties, those of this name, or the one of this number. A name wins over a number."""
    design = instance.problem
    if not isinstance(design, Design):
        if which is not None:
            raise UsageError(f"{instance.name} is not a circuit, so it has no properties")
        return ()
    count = len(design.properties)
    if which is None:
        return tuple(range(count))
    names = design.symbols.properties
    if named := sorted(number for number, name in names.items() if name == which):
        return tuple(named)
    digits = str(which).removeprefix("b")
    if not digits.removeprefix("-").isdecimal():
        raise unknown("property", str(which), set(names.values()))
    if not 0 <= int(digits) < count:
        has = counted(count, "property", "properties")
        raise UsageError(f"{instance.name} has {has}, from 0; there is no {which}")
    return (int(digits),)
