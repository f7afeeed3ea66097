"""Signals by name, and their values in a model or trace."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import overload

from circuitsat.model.arrays import Assignment, ByteArray, ints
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


class Values(Mapping[str | int, bool]):
    """A row of bits, looked up through a table of positions."""

    def __init__(self, positions: Mapping[str, int] | range, bits: ByteArray | tuple[()]) -> None:
        self._positions = positions
        self._bits = bits

    def __getitem__(self, key: str | int) -> bool:
        positions = self._positions
        if isinstance(positions, range):
            digits = str(key).removeprefix("x")
            if not (digits.isdecimal() and int(digits) in positions):
                raise KeyError(key)
            return bool(self._bits[int(digits)])
        return bool(self._bits[positions[str(key) if isinstance(key, int) else key]])

    def __iter__(self) -> Iterator[str | int]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)

    def __repr__(self) -> str:
        return repr(dict(self))


def variable_values(assignment: Assignment) -> Values:
    """By variable number; ``"x7"``, as OPB writes it, also finds variable 7."""
    return Values(range(1, len(assignment)), assignment)


class FrameValues(Sequence[Values]):
    """The values of a design's named signals in each frame of a trace."""

    def __init__(self, design: Design, trace: Trace) -> None:
        named = named_literals(design)
        self._positions = {name: position for position, name in enumerate(named)}
        self._rows = watch(design, trace, ints(list(named.values())))

    @overload
    def __getitem__(self, frame: int) -> Values: ...

    @overload
    def __getitem__(self, frame: slice) -> list[Values]: ...

    def __getitem__(self, frame: int | slice) -> Values | list[Values]:
        if isinstance(frame, slice):
            return [Values(self._positions, row) for row in self._rows[frame]]
        return Values(self._positions, self._rows[frame])

    def __len__(self) -> int:
        return len(self._rows)
