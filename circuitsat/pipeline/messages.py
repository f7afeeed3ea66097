"""What a worker tells the coordinator, and what it hears back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeAlias

from circuitsat.engines.interface import Stats
from circuitsat.model.arrays import Array, Assignment, BoolArray, IntArray
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Answer
from circuitsat.model.facts import Facts
from circuitsat.support.errors import CircuitSatError
from circuitsat.transform.sequential.view import DesignView
from circuitsat.workers.pool import Crowded


class Began(NamedTuple):
    """A stage has begun a turn. What the worker says next comes from that stage."""

    position: int
    name: str
    engine: str


class Ended(NamedTuple):
    stats: Stats
    exhausted: bool


class Failed(NamedTuple):
    """The current stage, or the worker if it has begun none, cannot go on."""

    reason: str
    fatal: CircuitSatError | None = None
    """It ends the whole run."""


class Cleared(NamedTuple):
    """For each question, the last frame in which it does not fail."""

    frames: IntArray


class Proved(NamedTuple):
    """Lemmas about the design after so many reductions, or its next one. It goes both ways."""

    generation: int
    item: Facts | DesignView


class Wanted(NamedTuple):
    """The worker is about to run out of groups of this kind."""

    is_justice: bool


class Group(NamedTuple):
    """Questions to ask as one, for so much effort. Their positions are among those of a kind."""

    positions: Array
    allowance: float


class Dealt(NamedTuple):
    is_justice: bool
    groups: list[Group]


class Standing(NamedTuple):
    """The coordinator's ledger."""

    is_open: BoolArray
    is_proved: BoolArray
    cleared: IntArray


class Best(NamedTuple):
    """The cheapest assignment that any worker has found."""

    cost: int
    assignment: Assignment


class Advised(NamedTuple):
    """The pseudo-backbone of a worker's population. It goes both ways."""

    backbone: PseudoBackbone


Report: TypeAlias = Advised | Began | Ended | Failed | Cleared | Proved | Wanted | Answer
"""The ``properties`` of an answer are the positions of its questions."""
News: TypeAlias = Advised | Standing | Proved | Dealt | Best | Crowded


class Line(Protocol):
    """A worker's ``Link``, with the messages of a run."""

    def send(self, message: Report) -> None: ...

    def news(self) -> Sequence[News]: ...
