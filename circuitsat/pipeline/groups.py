"""Which of a design's open properties an engine gets, if it takes one question at a time.

A question is whether any property of a group fails. Two plans spend equally much: one asks about
all open properties together, which shares the work when they support each other. The other goes
round the groups with like cones, and halves one that uses up its allowance.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from circuitsat.engines.verdicts import Verdicts
from circuitsat.model.arrays import Array, IntArray, ints
from circuitsat.pipeline.workspace import EngineSetup, Workspace

_FIRST_ALLOWANCE, _GROWTH = 0.05, 3
# Only so many groups keep their engines while they wait.
_MOST_KEPT = 8


@dataclass(eq=False)
class Group:
    positions: Array
    allowance: float = _FIRST_ALLOWANCE
    spent: float = 0.0
    workspace: Workspace | None = None
    exhausted: dict[EngineSetup, int] = field(default_factory=dict)
    """The workspace's ``reductions`` when each stage had nothing left to do."""

    images: IntArray = field(default_factory=ints)
    """The workspace's literal of each latch."""
    key: object = field(default_factory=object)
    """Stands for the workspace where that must not be kept alive."""

    def is_exhausted(self, setup: EngineSetup) -> bool:
        return self.workspace is not None and self.exhausted.get(setup) == self.workspace.reductions


class Groups:
    def __init__(self, verdicts: Verdicts, by_cone: Callable[[Array], list[Array]]) -> None:
        self._verdicts = verdicts
        self._together = Group(verdicts.open, math.inf)
        self._queue = deque(Group(positions) for positions in by_cone(verdicts.open))
        self._lead = 0.0
        """How much more has been spent on all together than on the others."""

    def next(self, setup: EngineSetup, may_split: bool) -> Group | None:
        """``None`` if the stage has nothing left to do."""
        together = self._together = self._refreshed(self._together)
        if not len(together.positions):
            return None
        is_spent = together.is_exhausted(setup)
        if may_split and (self._lead > 0 or is_spent) and (group := self._next_apart(setup)):
            return group
        return None if is_spent else together

    def charge(self, group: Group, effort: float) -> None:
        group.spent += effort
        self._lead += effort if group is self._together else -effort
        if group.spent < group.allowance:
            return
        self._queue.remove(group)
        if len(group.positions) > 1:
            self._queue.extend(
                Group(half, group.allowance) for half in np.array_split(group.positions, 2)
            )
            return
        group.allowance *= _GROWTH
        self._queue.append(group)
        if len(self._queue) > _MOST_KEPT:
            group.workspace, group.spent, group.exhausted = None, 0.0, {}

    def _next_apart(self, setup: EngineSetup) -> Group | None:
        queue, count = self._queue, int(np.count_nonzero(self._verdicts.is_open))
        for _ in range(len(queue) if count > 1 else 0):
            group = self._refreshed(queue.popleft())
            if len(group.positions) == count:  # That is the other plan's question.
                queue.extendleft(map(Group, np.array_split(group.positions, 2)))
                return queue[0]
            if len(group.positions) and not group.is_exhausted(setup):
                queue.appendleft(group)
                return group
            queue.extend([group] * bool(len(group.positions)))
        return None

    def _refreshed(self, group: Group) -> Group:
        """Its engines go on beside a few proved properties, but not beside one that fails."""
        is_open, is_proved = (
            x[group.positions] for x in (self._verdicts.is_open, self._verdicts.is_proved)
        )
        is_mostly_open = 2 * np.count_nonzero(is_open) > len(is_open)
        if is_open.all() or (group.workspace and is_mostly_open and (is_open | is_proved).all()):
            return group
        return Group(group.positions[is_open], group.allowance)
