"""A short attempt in the calling process. An easy problem takes less than starting workers."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

import numpy as np

from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.hybrid import Relation
from circuitsat.model.instance import Instance, Problem
from circuitsat.pipeline.arbiter import Arbiter
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.coordinator import Controls, time_left
from circuitsat.pipeline.messages import Began, Ended, News, Report
from circuitsat.pipeline.recipe import Lane, Recipe, Stage
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.schedule import work
from circuitsat.sat.oracle import Oracle, propagations_in

# The size that can be set up for a nominal second: of plain clauses, and of anything else.
_CLAUSAL_SIZE, _OTHER_SIZE = 3e6, 3e5
# A sum must be encoded, which counts as its length cubed times this.
_SIZE_OF_A_SUM = 1 / 8
# The limits and Ctrl-C have their say between rounds.
_SHORTEST_ROUND, _LONGEST_ROUND, _MOST_EFFORT = 1e-4, 0.2, 1e6
_CDCL = Stage("cdcl", "cdcl", options={"solver": "cadical", "hint_share": 0})
_LANES = (
    Lane((Stage("bmc", "bmc"), Stage("ic3", "ic3")), ("sequential",)),
    Lane((_CDCL,), ("circuit", "hybrid", "weighted")),
)


def attempt(instance: Instance, job: Job, controls: Controls) -> Conclusion | None:
    """``None`` unless it decides the job."""
    request, problem = job.request, job.problem
    if request.proof or request.all_properties or request.memory or job.is_liveness:
        return None
    effort = 0.0 if controls.cluster is not None else request.recipe.in_process
    is_clausal = isinstance(problem, Cnf) and problem.weights is None
    if _size(problem) >= effort * (_CLAUSAL_SIZE if is_clausal else _OTHER_SIZE):
        return None
    if not time_left(job, controls):
        return None
    arbiter = Arbiter(instance, job, controls.started)
    if is_clausal:
        _ask_minisat(job, arbiter, effort)
    else:
        run_briefly(job, arbiter, _LANES, effort, controls)
    if not arbiter.decided:
        return None
    if controls.progress:
        controls.progress(arbiter.progress())
    return arbiter.conclusion()


def run_inline(
    job: Job, arbiter: Arbiter, worker: int = 0, controls: Controls | None = None
) -> None:
    """Do a worker's work in this thread."""
    with contextlib.suppress(_Over):
        work(job, worker, _Link(job, arbiter, worker, controls))


def _size(problem: Problem) -> int:
    if isinstance(problem, Design):
        return problem.circuit.num_nodes + len(problem.circuit.fanins)
    size = problem.num_variables + problem.num_constraints + len(problem.literals)
    if isinstance(problem, Cnf):
        return size
    is_sum = np.isin(problem.relations, (Relation.AT_LEAST, Relation.EXACTLY))
    return size + int((np.diff(problem.starts)[is_sum] ** 3.0).sum() * _SIZE_OF_A_SUM)


def _ask_minisat(job: Job, arbiter: Arbiter, effort: float) -> None:
    assert isinstance(job.problem, Cnf)
    arbiter.record(0, Began(0, "cdcl", "cdcl"))
    oracle = Oracle(light=True)
    oracle.add(job.problem)
    if (found := oracle.solve_briefly((), propagations_in(effort))) is not None:
        arbiter.record(0, Ended({"solver": "minisat"}, True))
        arbiter.record(
            0,
            Answer(Status.SAT if found else Status.UNSAT, oracle.model() if found else None, (0,)),
        )


def run_briefly(
    job: Job, arbiter: Arbiter, lanes: tuple[Lane, ...], effort: float, controls: Controls
) -> None:
    effort = min(max(effort, 4 * _SHORTEST_ROUND), _MOST_EFFORT)
    rounds = {"first_round": min(effort / 4, _LONGEST_ROUND), "longest_round": _LONGEST_ROUND}
    recipe = Recipe("", lanes, {"pipeline": {"effort": effort, **rounds}})
    run_inline(job.asking(recipe=recipe, jobs=1), arbiter, 0, controls)


class _Over(BaseException):
    """Stops the work, as the coordinator would."""


class _Link:
    def __init__(self, job: Job, arbiter: Arbiter, worker: int, controls: Controls | None) -> None:
        self._job, self._arbiter, self._worker, self._controls = job, arbiter, worker, controls

    def send(self, message: Report) -> None:
        self._arbiter.record(self._worker, message)
        if self._arbiter.decided:
            raise _Over

    def news(self) -> Sequence[News]:
        if self._controls and not time_left(self._job, self._controls):
            raise _Over
        return self._arbiter.news_for(self._worker)
