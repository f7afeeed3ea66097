"""What a worker and the coordinator tell each other. Everything is in terms of ``Job.problem``."""

from __future__ import annotations

from typing import NamedTuple, Protocol, TypeAlias

from circuitsat.engines._interface import Stats
from circuitsat.model.arrays import Assignment
from circuitsat.model.design import Trace
from circuitsat.model.instance import Problem
from circuitsat.model.result import Status
from circuitsat.pipeline.recipe import Recipe


class Job(NamedTuple):
    problem: Problem
    recipe: Recipe
    properties: tuple[int, ...] = ()
    bound: int | None = None
    target_cost: int | None = None
    seed: int = 0
    jobs: int = 1


class Began(NamedTuple):
    """A stage has begun a turn. What the worker says next comes from that stage."""

    position: int
    name: str
    engine: str


class Ended(NamedTuple):
    """The turn is over. The worker waits for ``Knowledge``."""

    stats: Stats
    exhausted: bool = False


class Cleared(NamedTuple):
    frame: int


class Verdict(NamedTuple):
    status: Status
    assignment: Assignment | None = None
    trace: Trace | None = None
    stats: Stats | None = None


class Failed(NamedTuple):
    """The current stage, or the worker if it has begun none, cannot go on."""

    reason: str
    usage: bool = False


class Done(NamedTuple):
    """The worker has nothing left to try."""


class Knowledge(NamedTuple):
    """What all workers together have found. ``best`` is sent once to each."""

    cleared: int = -1
    best_cost: int | None = None
    best: Assignment | None = None


Report: TypeAlias = Began | Ended | Cleared | Verdict | Failed | Done


class Link(Protocol):
    """A worker's connection to the coordinator."""

    def send(self, report: Report) -> None: ...

    def receive(self) -> Knowledge: ...
