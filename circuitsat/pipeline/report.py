"""What a caller sees of a run: its progress, and its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from circuitsat.formats.answers import render_answer
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.model.result import Answer, Status
from circuitsat.model.signals import Frames, Values, variable_values

if TYPE_CHECKING:
    from circuitsat.pipeline.properties import Finding

SCHEMA = 1


@dataclass(frozen=True)
class StageReport:
    """One stage of one worker. The keys of ``stats`` are for people and may change."""

    name: str
    seconds: float
    stats: Mapping[str, int | float | str]
    worker: int | None = None
    state: str = "finished"
    """``running``, ``waiting``, ``finished`` or ``failed``."""


@dataclass(frozen=True)
class Progress:
    seconds: float
    depth: int | None
    """The last frame that is proved free of bugs."""
    cost: int | None
    """The cost of the best assignment so far."""
    stages: tuple[StageReport, ...]
    failures: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of ``solve``. Any model or trace in it has been checked against the input."""

    status: Status
    engine: str | None
    """The engine that gave the answer."""
    seconds: float
    depth: int | None
    """The last frame of the counterexample; without one, the last frame proved free of bugs."""
    cost: int | None
    property: int | None
    """The number of the property that the counterexample reaches."""
    stages: tuple[StageReport, ...] = field(repr=False)
    failures: tuple[str, ...]
    """One line for each worker or stage that failed while the others went on."""
    _instance: Instance = field(repr=False)
    _answer: Answer = field(repr=False)
    proof: memoryview | None = field(default=None, repr=False)
    """If asked for, the DRAT proof of ``unsat`` as ASCII text. It is on disk until it is read."""
    _findings: tuple[Finding, ...] | None = field(default=None, repr=False)
    """If each property was asked for on its own."""

    @cached_property
    def trace(self) -> Sequence[Mapping[str | int, bool]]:
        """The values of all named signals in each frame; empty without a model."""
        problem, answer = self._instance.problem, self._answer
        if isinstance(problem, Design):
            return () if answer.trace is None else Frames(problem, answer.trace)
        if answer.assignment is None:
            return ()
        visible = problem.num_variables - self._instance.helper_variables
        return (variable_values(answer.assignment[: visible + 1]),)

    @cached_property
    def values(self) -> Mapping[str | int, bool]:
        """The last frame of ``trace``: by name for a circuit, by number for other formats."""
        return self.trace[-1] if self.trace else Values({}, ())

    @cached_property
    def witness(self) -> str:
        """The answer as the command line prints it, in the convention of the input's format."""
        return "".join(render_answer(self._instance, answer) for answer in self._answers)

    @cached_property
    def _answers(self) -> tuple[Answer, ...]:
        return tuple(finding.answer for finding in self._findings or ()) or (self._answer,)

    def to_json(self) -> dict[str, Any]:
        """The report that ``--json`` writes."""
        stages = [
            {
                "name": s.name,
                "seconds": round(s.seconds, 4),
                "worker": s.worker,
                "stats": dict(s.stats),
            }
            for s in self.stages
        ]
        design, each = cast(Design, self._instance.problem), {}
        if self._findings is not None:
            each = {"properties": [finding.to_json(design) for finding in self._findings]}
        return {
            "schema": SCHEMA,
            "status": self.status.value,
            "engine": self.engine,
            "seconds": round(self.seconds, 4),
            "depth": self.depth,
            "cost": self.cost,
            "property": self.property,
            "stages": stages,
            "failures": list(self.failures),
            **each,
        }
