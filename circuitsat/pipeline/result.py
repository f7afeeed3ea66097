"""What a caller sees of a run: its progress, and its result."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.model.signals import FrameValues, Values, variable_values
from circuitsat.pipeline.conclusion import Conclusion, Core, StageReport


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
    _conclusion: Conclusion = field(repr=False)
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
    confirmed: bool = False
    """An independent check on the input as read supports the verdict."""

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
        trace, bits = self._conclusion.answer.trace, self._conclusion.answer.assignment
        if trace is not None:
            bits = np.concatenate((trace.initial, trace.inputs.ravel()))
        elif bits is not None:
            bits = bits[1 : self._conclusion.instance.num_visible + 1]
        else:
            return None
        numbers = np.arange(1, len(bits) + 1)
        return np.where(bits, numbers, -numbers).tolist()

    @cached_property
    def core(self) -> Core | None:
        """For ``unsat`` and ``bounded``: assumptions that are enough for it."""
        if self.status not in (Status.UNSAT, Status.BOUNDED):
            return None
        core = self._conclusion.core
        return core() if callable(core) else [] if core is None else core

    @cached_property
    def trace(self) -> Sequence[Mapping[str | int, bool]]:
        """The values of all named signals in each frame; empty without a model."""
        problem, answer = self._conclusion.instance.problem, self._conclusion.answer
        if isinstance(problem, Design):
            return () if answer.trace is None else FrameValues(problem, answer.trace)
        if answer.assignment is None:
            return ()
        visible = answer.assignment[: self._conclusion.instance.num_visible + 1]
        return (variable_values(visible, self._conclusion.instance.variable_names),)

    @cached_property
    def values(self) -> Mapping[str | int, bool]:
        """The last frame of ``trace``: by name for a circuit, by number for other formats."""
        return self.trace[-1] if self.trace else Values()

    @cached_property
    def witness(self) -> str:
        """The answer as the command line prints it, in the convention of the input's format."""
        return self._conclusion.witness()

    def to_json(self) -> dict[str, Any]:
        """The report that ``--json`` writes."""
        return self._conclusion.to_json()


def published(done: Conclusion) -> Result:
    return Result(
        done.status,
        done.engine,
        done.seconds,
        done.depth,
        done.answer.cost,
        done.own_number,
        done.stages,
        done.failures,
        done if done.proof is None else replace(done, proof=None),
        done.proof,
        None if done.parts is None else tuple(map(published_once, done.parts)),
        done.loop,
        done.shortest,
        done.vacuous_from,
        done.confirmed if done.parts else done.answer.confirmed,
    )


def published_once(part: Conclusion) -> Result:
    if part.public is None or part.public.vacuous_from != part.vacuous_from:
        part.public = published(part)
    return part.public


def conclusion_of(result: Result) -> Conclusion:
    done = result._conclusion
    return done if result.proof is None else replace(done, proof=result.proof)
