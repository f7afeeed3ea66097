"""What a caller sees of a run: its progress, and its result."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from circuitsat.formats.answers.text import render_answer
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Drat, Status
from circuitsat.model.instance import Instance
from circuitsat.model.signals import FrameValues, Values, variable_values

SCHEMA = 1
_DIGITS = 4
Core: TypeAlias = list[Any] | dict[Any, bool]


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
    settled: tuple[Result, ...] = ()
    """With ``all_properties``, the result of each property that has a verdict, the latest last."""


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
    """The number of the property that the counterexample reaches, among those of its kind."""
    stages: tuple[StageReport, ...] = field(repr=False)
    failures: tuple[str, ...]
    """One line for each worker or stage that failed while the others went on."""
    _instance: Instance = field(repr=False)
    _answer: Answer = field(repr=False)
    proof: memoryview | None = field(default=None, repr=False)
    """If asked for: DRAT as text, on disk until it is read, or a certificate as binary AIGER."""
    properties: tuple[Result, ...] | None = field(default=None, repr=False)
    """With ``all_properties``, the result of each; the other fields are those of the worst."""
    loop: int | None = None
    """Of a justice property's counterexample: the frame whose state comes again after the last."""
    shortest: bool = False
    """No shorter counterexample exists."""
    vacuous_from: int | None = None
    """The constraints end every run before this frame, so that nothing can fail from there on."""
    _core: Core | Callable[[], Core] | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        if self.status not in (Status.SAT, Status.OPTIMUM):
            advice = "test result.status, or result.model for None"
            warnings.warn(f"a Result is true even if it is {self.status}; {advice}", stacklevel=2)
        return True

    def __getstate__(self) -> dict[str, object]:
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        return state | {"proof": None if self.proof is None else bytes(self.proof)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        proof = None if state["proof"] is None else memoryview(state["proof"])
        self.__dict__.update(state, proof=proof)

    @cached_property
    def model(self) -> list[int] | None:
        """Signed numbers: a formula's variables, or a circuit's first state and its inputs."""
        trace, bits = self._answer.trace, self._answer.assignment
        if trace is not None:
            bits = np.concatenate((trace.initial, trace.inputs.ravel()))
        elif bits is not None:
            bits = bits[1 : self._instance.num_visible + 1]
        else:
            return None
        numbers = np.arange(1, len(bits) + 1)
        return np.where(bits, numbers, -numbers).tolist()

    @cached_property
    def core(self) -> Core | None:
        """For ``unsat`` and ``bounded``: assumptions that are enough for it."""
        if self.status not in (Status.UNSAT, Status.BOUNDED):
            return None
        return self._core() if callable(self._core) else [] if self._core is None else self._core

    @cached_property
    def trace(self) -> Sequence[Mapping[str | int, bool]]:
        """The values of all named signals in each frame; empty without a model."""
        problem, answer = self._instance.problem, self._answer
        if isinstance(problem, Design):
            return () if answer.trace is None else FrameValues(problem, answer.trace)
        if answer.assignment is None:
            return ()
        visible = answer.assignment[: self._instance.num_visible + 1]
        return (variable_values(visible, self._instance.variable_names),)

    @cached_property
    def values(self) -> Mapping[str | int, bool]:
        """The last frame of ``trace``: by name for a circuit, by number for other formats."""
        return self.trace[-1] if self.trace else Values()

    @cached_property
    def witness(self) -> str:
        """The answer as the command line prints it, in the convention of the input's format."""
        return "".join(render_answer(self._instance, answer) for answer in self._answers)

    @cached_property
    def _design(self) -> Design:
        assert isinstance(self._instance.problem, Design)
        return self._instance.problem

    @cached_property
    def _answers(self) -> tuple[Answer, ...]:
        return tuple(each._answer for each in self.properties or ()) or (self._answer,)

    def to_json(self) -> dict[str, Any]:
        """The report that ``--json`` writes."""
        report: dict[str, object] = {
            "schema": SCHEMA,
            "status": self.status.value,
            "engine": self.engine,
            "seconds": round(self.seconds, _DIGITS),
            "depth": self.depth,
            "cost": self.cost,
            "property": self.property,
            "loop": self.loop,
            "shortest": self.shortest,
            "vacuous_from": self.vacuous_from,
            "stages": [stage_json(stage) for stage in self.stages],
            "failures": list(self.failures),
        }
        if self.properties is not None:
            report["properties"] = [_property_json(each) for each in self.properties]
        return report


def stage_json(stage: StageReport) -> dict[str, object]:
    seconds, stats = round(stage.seconds, _DIGITS), dict(stage.stats)
    return {"name": stage.name, "seconds": seconds, "worker": stage.worker, "stats": stats}


def _property_json(result: Result) -> dict[str, object]:
    design, number = result._design, result._answer.properties[0]
    return {
        "property": design.own_number(number),
        "is_justice": design.is_justice(number),
        "name": design.property_name(number),
        "status": result.status.value,
        "engine": result.engine,
        "seconds": None if result.status == Status.UNKNOWN else round(result.seconds, _DIGITS),
        "depth": result.depth,
        "loop": result.loop,
        "shortest": result.shortest,
    }


def result_of(
    instance: Instance,
    answer: Answer,
    seconds: float,
    engine: str | None = None,
    cleared: int | None = None,
    core: Core | None = None,
) -> Result:
    """The public face of a checked answer. ``cleared`` is the last frame that has no bug."""
    design, trace, evidence = instance.problem, answer.trace, answer.evidence
    lost = isinstance(evidence, Drat) and not evidence.is_whole
    return Result(
        answer.status,
        None if answer.status == Status.UNKNOWN else engine,
        seconds,
        trace.depth if trace else cleared,
        answer.cost,
        design.own_number(answer.properties[0]) if trace and isinstance(design, Design) else None,
        (),
        (lost_proof(),) if lost else (),
        instance,
        answer,
        _mapped(evidence.path) if isinstance(evidence, Drat) and not lost else None,
        loop=trace.loop if trace else None,
        shortest=trace is not None and trace.depth - 1 <= (-1 if cleared is None else cleared),
        _core=core,
    )


def describe_vacuity(frame: int, constraints: str = "constraints") -> str:
    if frame == 0:
        return f"no run keeps the {constraints}, even in frame 0"
    return f"the {constraints} end every run, so none has a frame {frame}"


def lost_proof() -> str:
    import tempfile

    return f"the proof is lost: {tempfile.gettempdir()} has no room for it; set TMPDIR"


def _mapped(path: str) -> memoryview:
    """It outlives the file's name."""
    import mmap

    with open(path, "rb") as file:
        return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
