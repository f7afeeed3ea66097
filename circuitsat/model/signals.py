"""Signals by name, and their values in a model or trace."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, overload

import numpy as np

from circuitsat.model.arrays import Assignment, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.replay import watch


def named_literals(design: Design) -> dict[str, int]:
    """The literal of every named signal. The first use of a name wins.

    An input, latch, output or property without a name is ``i3``, ``l3``, ``o3`` or ``b3``.
    """
    symbols = design.symbols
    groups = (
        ("i", (2 * design.inputs).tolist(), symbols.inputs),
        ("l", (2 * design.latches).tolist(), symbols.latches),
        ("o", design.outputs.tolist(), symbols.outputs),
        ("b", design.properties.tolist(), symbols.properties),
        ("c", design.circuit.constraints.tolist(), symbols.constraints),
    )
    named: dict[str, int] = {}
    for _, literals, names in groups:
        for position, name in names.items():
            named.setdefault(name, literals[position])
    for name, literal in symbols.gates.items():
        named.setdefault(name, literal)
    for prefix, literals, names in groups[:4]:
        for position, literal in enumerate(literals):
            if position not in names and (prefix != "b" or literal != 1):
                named.setdefault(f"{prefix}{position}", literal)
    return named


class Values(dict[str | int, bool]):
    """``"x7"``, as OPB writes it, also finds variable 7, and 22 finds a signal called ``"22"``."""

    def _own(self, key: object) -> Any:
        if super().__contains__(key):
            return key
        digits = str(key).removeprefix("x")
        if not digits.isdecimal():
            return key
        return int(digits) if super().__contains__(int(digits)) else str(key)

    def __missing__(self, key: str | int) -> bool:
        if key not in self:
            raise KeyError(key)
        return self[self._own(key)]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._own(key))

    def get(self, key: str | int, default: Any = None) -> Any:
        return super().get(self._own(key), default)


def variable_values(assignment: Assignment, names: Sequence[str] = ()) -> Values:
    """By variable number, but for the last variables, which have these names."""
    keys: Iterable[str | int] = itertools.chain(range(1, len(assignment) - len(names)), names)
    return Values(zip(keys, assignment[1:].astype(np.bool_).tolist(), strict=True))


class FrameValues(Sequence[Values]):
    """The values of a design's named signals in each frame of a trace."""

    def __init__(self, design: Design, trace: Trace) -> None:
        named = named_literals(design)
        self._names = list(named)
        self._latest: tuple[int | None, Values] = None, Values()
        self._rows = watch(design, trace, ints(list(named.values()))).view(np.bool_)

    @overload
    def __getitem__(self, frame: int) -> Values: ...

    @overload
    def __getitem__(self, frame: slice) -> list[Values]: ...

    def __getitem__(self, frame: int | slice) -> Values | list[Values]:
        if isinstance(frame, slice):
            return [self[number] for number in range(len(self))[frame]]
        if self._latest[0] != frame:  # So that ``trace[frame][name]`` is cheap in a loop.
            row = self._rows[frame].tolist()
            self._latest = frame, Values(zip(self._names, row, strict=True))
        return self._latest[1]

    def __len__(self) -> int:
        return len(self._rows)
