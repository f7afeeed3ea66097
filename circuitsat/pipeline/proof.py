"""What a job needs if ``unsat`` is to come with evidence."""

from __future__ import annotations

import contextlib
import mmap
import tempfile
from collections.abc import Iterator
from dataclasses import replace

from circuitsat import formats
from circuitsat.engines.table import PROVER
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Drat, Status
from circuitsat.model.instance import Problem
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.recipe import ProblemKind, Recipe, Stage
from circuitsat.pipeline.request import Job
from circuitsat.sat.oracle import require_proofs
from circuitsat.support.errors import CircuitSatError, InternalError, UsageError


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
    if isinstance(job.problem, Design) or not job.request.proof:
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
        yield replace(job.asking(recipe=_WithProver(**vars(job.request.recipe))), scratch=scratch)


def certified(done: Conclusion, job: Job) -> Conclusion:
    """With DRAT, or with one certificate for all the safety properties that are proved."""
    design, evidence = job.problem, done.answer.evidence
    if isinstance(evidence, Drat):
        if not evidence.is_whole:
            return replace(done, failures=(*done.failures, lost_proof()))
        with open(evidence.path, "rb") as file:  # The mapping outlives the file's name.
            return replace(
                done, proof=memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
            )
    proved = certifiable(done)
    if not (job.request.proof and proved and isinstance(design, Design)):
        return done
    from circuitsat.check.certificates import own_failures
    from circuitsat.transform.sequential.certificate import certificate
    from circuitsat.transform.sequential.invariants import joined

    # Properties that were proved together have the same invariant.
    invariant = joined(design, list(dict.fromkeys(a.invariant for a in proved if a.invariant)))
    properties = tuple(number for answer in proved for number in answer.properties)
    made = certificate(design, properties, invariant)
    for failure in own_failures(design, made, properties) if design.is_sequential else ():
        raise InternalError(f"CaDiCaL does not confirm the certificate: {failure}")
    return replace(done, proof=memoryview(formats.render(made, "aig")))


def certifiable(done: Conclusion) -> list[Answer]:
    """The proofs that neither come from an abstraction nor may rest on one."""
    proved = [one for one in done.each if one.status == Status.UNSAT]
    is_mixed = any(
        not one.answer.invariant and not one.design.is_justice(one.answer.properties[0])
        for one in proved
        if isinstance(one.instance.problem, Design) and one.answer.properties
    )
    found = (one.answer for one in proved)
    return [a for a in found if a.invariant and not (is_mixed and a.invariant.uses_proved)]


def lost_proof() -> str:
    return f"the proof is lost: {tempfile.gettempdir()} has no room for it; set TMPDIR"
