"""Finds which ports of two designs stand for each other."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from circuitsat.model.arrays import IntArray, ints
from circuitsat.support.errors import InputError
from circuitsat.support.text import listed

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
        self.pairing = pairing
        self.warnings: list[str] = []

    def ports(self, what: str, left: Ports, right: Ports) -> IntArray:
        """For each of the left ports, the position of its right one.

        ``auto`` goes by name if both sides name every port and share a name, and else by order.
        """
        positions = {name: position for position, name in right.names.items()}
        overlap = bool(positions.keys() & left.names.values())
        by_name = left.has_names and right.has_names and overlap
        if self.pairing == "order" or (self.pairing == "auto" and not by_name):
            if self.pairing == "auto" and left.names and right.names and len(left.literals) > 1:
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

    def inputs(self, left: Ports, right: Ports, may_differ: bool) -> tuple[IntArray, IntArray]:
        """The positions of those that pair up. If they ``may_differ``, the others are free."""
        ours, theirs = ({name: at for at, name in side.names.items()} for side in (left, right))
        shared = [name for name in ours if name in theirs]
        is_named = all(side.has_names or not len(side.literals) for side in (left, right))
        if not (may_differ and is_named and self.pairing != "order") or (
            ours and theirs and not shared
        ):
            order = self.ports("input", left, right)
            return ints(np.arange(len(order))), order
        for side, other in ((left, theirs), (right, ours)):
            if own := [name for name in side.names.values() if name not in other]:
                self.warnings.append(f"only {side.owner} has the inputs {listed(own)}")
        return ints([ours[name] for name in shared]), ints([theirs[name] for name in shared])


def _by_order(what: str, left: Ports, right: Ports) -> IntArray:
    if len(left.literals) != len(right.literals):
        counts = (f"{side.owner} has {len(side.literals)}" for side in (left, right))
        raise InputError(f"cannot pair {what}s by order: {' and '.join(counts)}")
    return ints(np.arange(len(left.literals)))
