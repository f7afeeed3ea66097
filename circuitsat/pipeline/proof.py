"""What a job needs if ``unsat`` is to come with evidence."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator

from circuitsat.engines.table import PROVER
from circuitsat.model.cnf import Cnf
from circuitsat.pipeline.recipe import ProblemKind, Recipe, Stage
from circuitsat.pipeline.request import Job
from circuitsat.support.errors import CircuitSatError, UsageError


class _WithProver(Recipe):
    def stages_for(self, kind: ProblemKind, worker: int, jobs: int) -> list[Stage]:
        """The prover takes the first worker, or half of the only one."""
        stages = super().stages_for(kind, worker, jobs)
        if worker:
            return stages
        prover = Stage(PROVER, PROVER, sum(stage.share for stage in stages))
        return [prover] if jobs > 1 else [prover, *stages]


@contextlib.contextmanager
def proving(job: Job) -> Iterator[Job]:
    """The job with a stage that proves, and a scratch folder that lasts as long as the context."""
    if not isinstance(job.problem, Cnf) or job.problem.weights is not None:
        raise UsageError("a proof needs plain CNF, without weights, maxsat or a tolerance")
    try:
        folder = tempfile.TemporaryDirectory(prefix="circuitsat-", ignore_cleanup_errors=True)
    except OSError as error:
        raise CircuitSatError(f"cannot make a temporary file for the proof: {error}") from None
    with folder as scratch:
        request = job.request._replace(recipe=_WithProver(**vars(job.request.recipe)))
        yield job._replace(request=request, scratch=scratch)
