"""Finds which ports and free latches of two designs stand for each other."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from circuitsat.model.arrays import IntArray, ints
from circuitsat.model.design import Design
from circuitsat.support.errors import InputError

Pairing: TypeAlias = Literal["auto", "name", "order"]


class Ports(NamedTuple):
    owner: str
    literals: IntArray
    names: Mapping[int, str]

    @property
    def has_names(self) -> bool:
        return len(set(self.names.values())) == len(self.literals) > 0


class Matcher:
    """``warnings`` gets a line wherever ``auto`` has had to guess."""

    def __init__(self, pairing: Pairing) -> None:
        self._pairing = pairing
        self.warnings: list[str] = []

    def ports(self, what: str, left: Ports, right: Ports) -> IntArray:
        """For each of the left ports, the position of its right one.

        ``auto`` goes by name if both sides name every port and share a name, and else by order.
        """
        positions = {name: position for position, name in right.names.items()}
        overlap = bool(positions.keys() & left.names.values())
        by_name = left.has_names and right.has_names and overlap
        if self._pairing == "order" or (self._pairing == "auto" and not by_name):
            if self._pairing == "auto" and left.names and right.names and len(left.literals) > 1:
                self.warnings.append(
                    f"the {what}s are paired by order, as their names do not match"
                )
            return _by_order(what, left, right)
        for side, other in ((left, right), (right, left)):
            if len(side.literals) and not side.has_names:
                cause = f"cannot pair by name, as not every {what} has its own"
                raise InputError(f"{side.owner}: {cause}")
            if missing := sorted(set(side.names.values()) - set(other.names.values())):
                cause = f"has no {what} {missing[0]!r}, which {side.owner} has"
                raise InputError(f"{other.owner} {cause}")
        return ints([positions[left.names[position]] for position in range(len(left.literals))])

    def free_latches(self, a: Design, b: Design) -> list[tuple[int, int]]:
        """Uninitialised latches pair up by name; by order if none does and the counts agree."""
        ours, theirs = (np.flatnonzero(d.resets == 2 * d.latches).tolist() for d in (a, b))
        named = {b.symbols.latches[n]: n for n in theirs if n in b.symbols.latches}
        twins = [
            (n, named.pop(a.symbols.latches[n])) for n in ours if a.symbols.latches.get(n) in named
        ]
        if self._pairing == "order" or (self._pairing == "auto" and not twins):
            twins = list(zip(ours, theirs, strict=True)) if len(ours) == len(theirs) else []
            if len(twins) > 1 and self._pairing == "auto":
                self.warnings.append("the uninitialised latches are paired by order")
        if single := len(ours) + len(theirs) - 2 * len(twins):
            self.warnings.append(
                f"{single} of the uninitialised latches have no partner, so a difference may be "
                "due to their first values alone"
            )
        return twins


def _by_order(what: str, left: Ports, right: Ports) -> IntArray:
    if len(left.literals) != len(right.literals):
        counts = (f"{side.owner} has {len(side.literals)}" for side in (left, right))
        raise InputError(f"cannot pair {what}s by order: {' and '.join(counts)}")
    return ints(np.arange(len(left.literals)))
