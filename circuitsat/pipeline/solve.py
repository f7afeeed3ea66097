"""``circuitsat.load`` and ``circuitsat.solve``."""

from __future__ import annotations

import math
import numbers
import os
import time
from collections.abc import Callable, Mapping, Sequence
from typing import IO, Protocol, TypeAlias

from circuitsat import formats
from circuitsat.formats.detect import split_extension
from circuitsat.model.builder import Builder, instance_of
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.errors import UsageError
from circuitsat.model.instance import Format, Instance
from circuitsat.model.result import Answer, Status
from circuitsat.pipeline.coordinator import Controls, Coordinator
from circuitsat.pipeline.ledger import Ledger
from circuitsat.pipeline.messages import Job
from circuitsat.pipeline.processes import usable_cores
from circuitsat.pipeline.question import select_properties, softened
from circuitsat.pipeline.recipe import load_recipe
from circuitsat.pipeline.report import Progress, Result

Loadable: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | Instance | Builder
_CIRCUITS = ("aag", "aig", "bc", "bench")


class Flag(Protocol):
    """Anything like a ``threading.Event``."""

    def is_set(self) -> bool: ...


def load(source: Loadable, *, format: Format | None = None) -> Instance:
    """Read a problem from a path (``"-"`` is standard input), bytes, a file or a ``Builder``.

    The format is recognised by content, and compression is undone. Raises ``InputError``.

    >>> load(b"p cnf 2 1\\n1 -2 0\\n").format
    'cnf'
    """
    if isinstance(source, Instance):
        return source
    if isinstance(source, Builder):
        return instance_of(source)
    return formats.read(source, format)


def solve(
    source: Loadable,
    *,
    bound: int | None = None,
    property: int | str | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    recipe: str | os.PathLike[str] = "default",
    engines: str | Sequence[str] | None = None,
    options: Mapping[str, object] | None = None,
    maxsat: bool = False,
    tolerance: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Flag | None = None,
) -> Result:
    """Run the pipeline on anything that ``load`` takes.

    The arguments are the flags of ``circuitsat pipeline``; ``options`` is ``--set``. ``progress``
    is called about ten times a second and at each better cost. Setting ``cancel`` ends the run as
    a time-out does. Raises ``InputError``, ``UsageError`` or ``SolverError``.

    >>> result = solve(b"p cnf 2 2\\n1 -2 0\\n2 0\\n")
    >>> result.status.value, result.values
    ('sat', {1: True, 2: True})
    """
    started = time.monotonic()
    for name, whole, least in (("bound", bound, 0), ("jobs", jobs, 1), ("tolerance", tolerance, 0)):
        _require(name, whole, numbers.Integral, least)
    _require("seed", seed, numbers.Integral, 0)
    _require("timeout", timeout, numbers.Real, 0)
    _require("memory", memory, numbers.Real, 1)
    plan = load_recipe(recipe).with_settings(options or {})
    if engines is not None:
        listed = engines.split(",") if isinstance(engines, str) else engines
        plan = plan.with_engines([name.strip() for name in listed])
    instance = load(source)
    job = Job(
        softened(instance, maxsat, tolerance),
        plan,
        select_properties(instance, property),
        None if bound is None else int(bound),
        tolerance or None,
        int(seed),
        jobs or usable_cores(),
    )
    ledger = Ledger(job, started)
    deadline = math.inf if timeout is None else started + timeout
    controls = Controls(deadline, memory, None if cancel is None else cancel.is_set, progress)
    Coordinator(job, ledger, controls).run()
    return _result(instance, job, ledger)


def unread(path: str, seconds: float) -> tuple[Instance, Result]:
    """The result of a run that ended before its file was read: only the name hints at a format."""
    format = split_extension(path)[0] or "cnf"
    empty = instance_of(Builder()).problem if format in _CIRCUITS else Cnf.from_clauses([])
    instance, status = Instance(empty, format, path), Status.UNKNOWN
    return instance, Result(
        status, None, seconds, None, None, None, (), (), instance, Answer(status)
    )


def _require(name: str, value: object, kind: type, least: int) -> None:
    if value is not None and not (isinstance(value, kind) and value >= least):  # type: ignore[operator]
        what = "a whole number" if kind is numbers.Integral else "a number"
        raise UsageError(f"{name} must be {what} of at least {least}, not {value!r}")


def _result(instance: Instance, job: Job, ledger: Ledger) -> Result:
    answer, state = ledger.answer, ledger.progress()
    if job.target_cost is not None and answer.cost is not None and answer.cost > job.target_cost:
        answer = Answer(Status.UNSAT if answer.status == Status.OPTIMUM else Status.UNKNOWN)
    reached = isinstance(instance.problem, Design) and answer.trace is not None
    return Result(
        answer.status,
        None if answer.status == Status.UNKNOWN else ledger.engine,
        state.seconds,
        answer.trace.depth if answer.trace else state.depth,
        answer.cost,
        answer.properties[0] if reached else None,
        state.stages,
        state.failures,
        instance,
        answer,
    )
