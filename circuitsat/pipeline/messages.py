"""What a worker tells the coordinator, and what it hears back. An ``Answer`` is a message too."""

from __future__ import annotations

from typing import NamedTuple

from circuitsat.engines.interface import Stats
from circuitsat.model.arrays import Assignment, BoolArray, IntArray
from circuitsat.model.evidence import Answer
from circuitsat.model.facts import Facts
from circuitsat.support.errors import CircuitSatError
from circuitsat.transform.sequential.view import DesignView


class Began(NamedTuple):
    """A stage has begun a turn. What the worker says next comes from that stage."""

    position: int
    name: str
    engine: str


class Ended(NamedTuple):
    stats: Stats
    exhausted: bool
    answer: Answer


class Cleared(NamedTuple):
    """No frame up to this one has a bug. It goes both ways."""

    frame: int
    properties: tuple[int, ...] = ()
    """With ``all_properties``: those that it is about."""


class Proved(NamedTuple):
    """Lemmas about the design after so many reductions, or its next one. It goes both ways."""

    generation: int
    item: Facts | DesignView


class Standing(NamedTuple):
    """With ``all_properties``: the coordinator's ``Verdicts``."""

    is_open: BoolArray
    is_proved: BoolArray
    cleared: IntArray


class Failed(NamedTuple):
    """The current stage, or the worker if it has begun none, cannot go on."""

    reason: str
    fatal: CircuitSatError | None = None
    """It ends the whole run."""


class Best(NamedTuple):
    """The cheapest assignment that any worker has found."""

    cost: int
    assignment: Assignment
