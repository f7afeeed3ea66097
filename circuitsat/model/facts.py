"""What has been proved about the runs of a design. Unlike advice, it may support ``unsat``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import FALSE, TRUE, BoolArray, IntArray, ints

ALWAYS = 0x7FFFFFF0
"""The level of a fact that holds in every frame."""


@dataclass(frozen=True, eq=False)
class Facts:
    """Cubes of latch values, as a flat table in which latch ``n`` is variable ``n + 1``.

    While the constraints hold, no run is in a cube in any frame up to the cube's level. The facts
    need not be inductive by themselves, so whoever uses one in a proof has to prove it again.
    """

    starts: IntArray
    literals: IntArray
    levels: IntArray

    @classmethod
    def of(cls, cubes: Sequence[tuple[Sequence[int], int]] = ()) -> Facts:
        return cls(*arrays.flatten(cube for cube, _ in cubes), ints([level for _, level in cubes]))

    @classmethod
    def joined(cls, parts: Sequence[Facts]) -> Facts:
        columns = [(np.diff(part.starts), part.literals, part.levels) for part in parts]
        sizes, literals, levels = map(np.concatenate, zip(*columns, [ints()] * 3, strict=True))
        return cls(arrays.starts_of(sizes), literals, levels)

    def __len__(self) -> int:
        return len(self.levels)

    def __iter__(self) -> Iterator[tuple[list[int], int]]:
        """Each cube that a state can be in, without repeated literals, and its level."""
        literals, starts = self.literals.tolist(), self.starts.tolist()
        for first, end, level in zip(starts, starts[1:], self.levels.tolist(), strict=False):
            cube = dict.fromkeys(literals[first:end])
            if not any(literal ^ 1 in cube for literal in cube):
                yield list(cube), level

    @property
    def lasting(self) -> Facts:
        return self.select(self.levels == ALWAYS)

    def select(self, chosen: BoolArray) -> Facts:
        literals = self.literals[chosen[arrays.owners(self.starts)]]
        return Facts(arrays.starts_of(np.diff(self.starts)[chosen]), literals, self.levels[chosen])

    def mapped(self, images: IntArray) -> Facts:
        """With each variable replaced by its image. A cube that has no meaning then is dropped."""
        literals = arrays.follow(images, self.literals)
        matters = literals != TRUE
        starts = arrays.starts_of(arrays.row_sums(self.starts, matters))
        shorter = Facts(starts, literals[matters], self.levels)
        return shorter.select(arrays.row_sums(self.starts, literals <= FALSE) == 0)
