"""``circuitsat.load`` and ``circuitsat.solve``."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import IO, Any, Protocol, TypeAlias, cast

from circuitsat import formats
from circuitsat.formats.detect import split_extension
from circuitsat.model.builder import Builder, instance_of
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.errors import CircuitSatError, UsageError
from circuitsat.model.instance import Format, Instance
from circuitsat.model.result import Answer, Status
from circuitsat.pipeline.coordinator import Controls, Coordinator
from circuitsat.pipeline.crew import Crew, LocalCrew
from circuitsat.pipeline.ledger import Ledger
from circuitsat.pipeline.messages import Job
from circuitsat.pipeline.processes import usable_cores
from circuitsat.pipeline.question import Request, require_flag
from circuitsat.pipeline.report import Progress, Result

# ``Any`` stands for the objects of other libraries, which need not be installed.
Loadable: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | Instance | Builder | Any
_CIRCUITS = ("aag", "aig", "bc", "bench")
_JOBS_ON_EMPTY_CLUSTER = 2


class Flag(Protocol):
    """Anything like a ``threading.Event``."""

    def is_set(self) -> bool: ...


def load(source: Loadable, *, format: Format | None = None) -> Instance:
    """Read a problem from a path (``"-"`` is standard input), bytes, a file or a ``Builder``.

    It also takes a py-aiger circuit, a PyEDA expression, a PySAT formula or a list of clauses.
    A file's format is recognised by content, and compression is undone. Raises ``InputError``.

    >>> load(b"p cnf 2 1\\n1 -2 0\\n").format
    'cnf'
    """
    is_data = isinstance(source, str | os.PathLike | bytes | bytearray | memoryview)
    if is_data or hasattr(source, "read"):
        return formats.read(cast(Any, source), format)
    if format is not None:
        raise UsageError(f"format is for files and bytes, not for a {type(source).__name__}")
    if isinstance(source, Instance):
        return source
    if isinstance(source, Builder):
        return instance_of(source)
    from circuitsat.interop import adopt

    return adopt(source)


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
    assume: Mapping[Any, bool] | Iterable[int] | None = None,
    proof: bool = False,
    cluster: Any = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Flag | None = None,
) -> Result:
    """Run the pipeline on anything that ``load`` takes.

    The arguments are the flags of ``circuitsat pipeline``; ``options`` is ``--set``, and
    ``cluster`` may also be a Dask client. ``assume`` fixes signals by name, in every frame, or
    variables by number. With ``proof``, ``unsat`` comes with ``Result.proof``.
    ``progress`` is called about ten times a second and at each better cost.
    Setting ``cancel`` ends the run as a time-out does. Raises ``InputError``, ``UsageError`` or
    ``SolverError``.

    >>> result = solve(b"p cnf 2 2\\n1 -2 0\\n2 0\\n")
    >>> result.status.value, result.values
    ('sat', {1: True, 2: True})
    """
    started = time.monotonic()
    request = Request.of(
        bound=bound,
        property=property,
        timeout=timeout,
        memory=memory,
        jobs=jobs,
        seed=seed,
        recipe=recipe,
        engines=engines,
        options=options,
        maxsat=maxsat,
        tolerance=tolerance,
    )
    require_flag("proof", proof)
    if not (progress is None or callable(progress)):
        raise UsageError(f"progress must be a function, not {progress!r}")
    if not (cancel is None or hasattr(cancel, "is_set")):
        raise UsageError(f"cancel must be like a threading.Event, not {cancel!r}")
    instance = load(source)
    job = request.job(instance)
    if assume is not None:
        from circuitsat.pipeline.assumptions import assuming

        job = job._replace(problem=assuming(instance, job.problem, assume))
    deadline = math.inf if timeout is None else started + timeout
    controls = Controls(deadline, None if cancel is None else cancel.is_set, progress)
    if proof and (cluster is not None or assume is not None):
        raise UsageError("a proof cannot be combined with a cluster or with assumptions")
    if cluster is None:
        job = job._replace(jobs=request.jobs or usable_cores())
        if proof:
            return _run_with_proof(instance, job, memory, controls, started)
        return run(instance, job, LocalCrew(job, memory), controls, started)
    from circuitsat.cluster.connection import connected, threads_of
    from circuitsat.cluster.portfolio import ClusterCrew

    with connected(cluster) as client:
        job = job._replace(jobs=request.jobs or threads_of(client) or _JOBS_ON_EMPTY_CLUSTER)
        result = run(instance, job, ClusterCrew(client, job, memory), controls, started)
    return result if result.stages else _with_failure(result, "no worker of the cluster began")


def run(instance: Instance, job: Job, crew: Crew, controls: Controls, started: float) -> Result:
    ledger = Ledger(job, started)
    Coordinator(crew, job.jobs, ledger, controls).run()
    return _result(instance, job, ledger)


def _run_with_proof(
    instance: Instance, plain: Job, memory: float | None, controls: Controls, started: float
) -> Result:
    from circuitsat.pipeline.proof import collected, proving

    with proving(plain) as job:
        result = run(instance, job, LocalCrew(job, memory), controls, started)
        try:
            return replace(result, proof=collected(job) if result.status == Status.UNSAT else None)
        except CircuitSatError as error:
            return _with_failure(result, str(error))


def _with_failure(result: Result, cause: str) -> Result:
    return replace(result, failures=(*result.failures, cause))


def unread(path: str, seconds: float) -> tuple[Instance, Result]:
    """The result of a run that ended before its file was read: only the name hints at a format."""
    format = split_extension(path)[0] or "cnf"
    empty = instance_of(Builder()).problem if format in _CIRCUITS else Cnf.from_clauses([])
    instance, status = Instance(empty, format, path), Status.UNKNOWN
    return instance, Result(
        status, None, seconds, None, None, None, (), (), instance, Answer(status)
    )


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
