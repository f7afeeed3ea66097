"""What a run has come to. ``Result`` is its public face."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from circuitsat.formats.answers.text import render_answer
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.support.errors import SolverError

SCHEMA = 1
WORST_FIRST = (Status.SAT, Status.OPTIMUM, Status.UNKNOWN, Status.BOUNDED, Status.UNSAT)
Core: TypeAlias = list[Any] | dict[Any, bool]
_DIGITS = 4


@dataclass(frozen=True)
class StageReport:
    """One stage of one worker. The keys of ``stats`` are for people and may change."""

    name: str
    seconds: float
    stats: Mapping[str, int | float | str]
    worker: int | None = None
    state: str = "finished"
    """``running``, ``waiting``, ``finished`` or ``failed``."""


@dataclass(eq=False, slots=True)
class Conclusion:
    """A checked answer. Fields that a ``Result`` has too mean the same."""

    instance: Instance
    answer: Answer
    seconds: float = 0.0
    engine: str | None = None
    cleared: int | None = None
    """The last frame that has no bug."""
    core: Core | Callable[[], Core] | None = None
    stages: tuple[StageReport, ...] = ()
    failures: tuple[str, ...] = ()
    parts: tuple[Conclusion, ...] | None = None
    """With ``all_properties``, that of each."""
    vacuous_from: int | None = None
    proof: memoryview | None = None
    lemmas: Sequence[Any] = ()
    """For a store: all that the workers have told each other, as ``Proved``."""
    public: Any = field(default=None, init=False)
    """That of one property among many is published only once."""

    @property
    def status(self) -> Status:
        return self.answer.status

    @property
    def depth(self) -> int | None:
        return self.answer.trace.depth if self.answer.trace else self.cleared

    @property
    def loop(self) -> int | None:
        return self.answer.trace.loop if self.answer.trace else None

    @property
    def shortest(self) -> bool:
        trace, cleared = self.answer.trace, -1 if self.cleared is None else self.cleared
        return trace is not None and trace.depth - 1 <= cleared

    @property
    def design(self) -> Design:
        assert isinstance(self.instance.problem, Design)
        return self.instance.problem

    @property
    def own_number(self) -> int | None:
        """Of the property that a trace reaches, among those of its kind."""
        return self.design.own_number(self.answer.properties[0]) if self.answer.trace else None

    @property
    def each(self) -> tuple[Conclusion, ...]:
        return self.parts or (self,)

    @property
    def confirmed(self) -> bool:
        return all(one.answer.confirmed for one in self.each if one.status == self.status)

    def witness(self) -> str:
        return "".join(render_answer(self.instance, one.answer) for one in self.each)

    def require_attempted(self) -> None:
        """Raises ``SolverError`` if every worker failed while a property was open."""
        for reason in (line for one in self.parts or () for line in one.failures):
            raise SolverError(reason)

    def to_json(self) -> dict[str, Any]:
        report = {"schema": SCHEMA, **self._verdict_json()} | {
            "cost": self.answer.cost,
            "property": self.own_number,
            "vacuous_from": self.vacuous_from,
            "stages": [stage_json(stage) for stage in self.stages],
            "failures": list(self.failures),
        }
        if self.instance.comparison:
            report |= {"premises": list(self.instance.premises), "difference": self.difference()}
        if self.parts is not None:
            report["properties"] = [one._property_json() for one in self.parts]
        return report

    def difference(self) -> dict[str, object] | None:
        """Of a miter's trace: the output, and the first paired register that differs."""
        if not (self.instance.comparison and self.answer.trace):
            return None
        number = self.answer.properties[0]
        name, frame = self.instance.comparison.first_register(self.answer.trace, number) or (
            None,
            None,
        )
        output = self.design.symbols.properties.get(number, number)
        return {"output": output, "register": name, "register_frame": frame}

    def _verdict_json(self) -> dict[str, object]:
        keys = "confirmed", "engine", "depth", "loop", "shortest"
        head = {"status": self.status.value, "seconds": round(self.seconds, _DIGITS)}
        return head | {key: getattr(self, key) for key in keys}

    def _property_json(self) -> dict[str, object]:
        design, number = self.design, self.answer.properties[0]
        head = {"property": design.own_number(number), "is_justice": design.is_justice(number)}
        row = head | {"name": design.property_name(number)} | self._verdict_json()
        return row | ({"seconds": None} if self.status == Status.UNKNOWN else {})


def stage_json(stage: StageReport) -> dict[str, object]:
    seconds, stats = round(stage.seconds, _DIGITS), dict(stage.stats)
    return {"name": stage.name, "seconds": seconds, "worker": stage.worker, "stats": stats}


def worst_of(instance: Instance, each: Sequence[Conclusion], keeps_parts: bool) -> Conclusion:
    worst = min(
        each,
        key=lambda one: (WORST_FIRST.index(one.status), -1 if one.depth is None else one.depth),
        default=Conclusion(instance, Answer(Status.UNSAT)),
    )
    if keeps_parts:
        return replace(worst, parts=tuple(each), failures=())
    if worst.answer.has_solution:
        return worst
    asked = tuple(number for one in each for number in one.answer.properties)
    return replace(worst, answer=replace(worst.answer, properties=asked))
