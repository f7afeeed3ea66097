"""What a job needs if ``unsat`` is to come with evidence."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator
from dataclasses import replace

from circuitsat import formats
from circuitsat.engines.table import PROVER
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.model.instance import Problem
from circuitsat.pipeline.recipe import ProblemKind, Recipe, Stage
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.result import Result
from circuitsat.sat.oracle import require_proofs
from circuitsat.support.errors import CircuitSatError, UsageError


class _WithProver(Recipe):
    def stages_for(self, kind: ProblemKind, worker: int, jobs: int) -> list[Stage]:
        """The prover takes the first worker, or half of the only one."""
        stages = super().stages_for(kind, worker, jobs)
        if worker:
            return stages
        prover = Stage(PROVER, PROVER, sum(stage.share for stage in stages))
        return [prover] if jobs > 1 else [prover, *stages]


def has_proofs(problem: Problem) -> bool:
    return isinstance(problem, Design) or (isinstance(problem, Cnf) and problem.weights is None)


@contextlib.contextmanager
def proving(job: Job) -> Iterator[Job]:
    """The job with a stage that proves, and a scratch folder that lasts as long as the context."""
    if job.is_liveness:
        raise UsageError("a justice property has no certificate; its invariants are confirmed")
    if isinstance(job.problem, Design):  # Every engine that proves a design has an invariant.
        yield job
        return
    if not has_proofs(job.problem):
        raise UsageError(
            "a proof needs plain CNF or a circuit, without weights, maxsat or a tolerance"
        )
    require_proofs()
    try:
        folder = tempfile.TemporaryDirectory(prefix="circuitsat-", ignore_cleanup_errors=True)
    except OSError as error:
        raise CircuitSatError(f"cannot make a temporary file for the proof: {error}") from None
    with folder as scratch:
        request = job.request._replace(recipe=_WithProver(**vars(job.request.recipe)))
        yield job._replace(request=request, scratch=scratch)


def certified(result: Result) -> Result:
    """The result with one certificate, as binary AIGER, for all the properties that are proved."""
    design = result._instance.problem
    if not isinstance(design, Design):
        return result
    proved = [answer for answer in result._answers if answer.status == Status.UNSAT]
    if not (proved := [a for a in proved if not any(map(design.is_justice, a.properties))]):
        return result
    from circuitsat.transform.sequential.certificate import certificate
    from circuitsat.transform.sequential.invariants import joined

    # Properties that were proved together have the same invariant.
    invariant = joined(design, list(dict.fromkeys(a.invariant for a in proved if a.invariant)))
    properties = tuple(number for answer in proved for number in answer.properties)
    return replace(
        result, proof=memoryview(formats.render(certificate(design, properties, invariant), "aig"))
    )
