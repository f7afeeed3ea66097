"""The coordinator's queue of groups of questions, from which all workers take."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from circuitsat.model.arrays import Array, BoolArray
from circuitsat.pipeline.messages import Group

_FIRST_ALLOWANCE, _GROWTH, _MOST_ALLOWANCE = 0.05, 3, 1e3
_DEALS_A_WORKER = 4


class Queue:
    """A group that is dealt goes to the back at once: halved, or if it has only one question, with
    a larger allowance. It is dropped once it is settled. So nothing is lost with a worker, and
    while a question is open, there is always something to deal.
    """

    def __init__(self, groups: Iterable[Array], is_open: BoolArray, workers: int) -> None:
        self._groups = [Group(positions, _FIRST_ALLOWANCE) for positions in groups]
        self._is_open, self._workers = is_open, workers

    def deal(self) -> list[Group]:
        """Many at once while many are left, which spares a cluster its round trips."""
        left = (Group(each[self._is_open[each]], allowance) for each, allowance in self._groups)
        groups = [group for group in left if len(group.positions)]
        count = max(len(groups) // (_DEALS_A_WORKER * self._workers), 1)
        dealt, self._groups = groups[:count], groups[count:]
        for positions, allowance in dealt:
            if len(positions) > 1:
                self._groups += (Group(half, allowance) for half in np.array_split(positions, 2))
            else:
                self._groups.append(Group(positions, min(_GROWTH * allowance, _MOST_ALLOWANCE)))
        return dealt
