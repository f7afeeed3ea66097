"""Solves one file of a batch, in a worker of its own."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import NamedTuple

from circuitsat.api.batch.results import Record
from circuitsat.api.files import read_named
from circuitsat.api.solve import run_job
from circuitsat.formats.traits import design_with_properties
from circuitsat.model.evidence import Answer
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.coordinator import Controls
from circuitsat.pipeline.proof import has_proofs
from circuitsat.pipeline.request import Request
from circuitsat.support.errors import CircuitSatError
from circuitsat.workers.pool import Link


class FileReport(NamedTuple):
    """What became of one file: a ``report`` with its evidence, or an ``error``."""

    report: Record | None = None
    answers: tuple[Answer, ...] = ()
    """One for each entry of the report's ``properties``; without those, one for the report."""
    witness: str = ""
    error: str | None = None
    proof: bytes | None = None

    @classmethod
    def of(cls, done: Conclusion) -> FileReport:
        about = {"format": done.instance.format, "warnings": list(done.instance.warnings)}
        answers = (one.answer for one in done.each)
        kept = tuple(a if a.has_solution else replace(a, evidence=None) for a in answers)
        proof = None if done.proof is None else bytes(done.proof)
        return cls(done.to_json() | about, kept, done.witness(), proof=proof)


def solve_file(name: str, content: bytes, request: Request, _: Link) -> FileReport:
    controls = Controls(time.monotonic())
    try:
        instance = read_named(content, name, exact=request.proof)
        design = design_with_properties(instance)
        if design is None or not design.num_properties:
            request = request._replace(all_properties=False)
        job = request._replace(shares_machine=True).job(instance)
        if request.proof and not has_proofs(job.problem):
            job = job.asking(proof=False)
        result = run_job(instance, job, controls)
        result.require_attempted()
        return FileReport.of(result)
    except CircuitSatError as error:
        return FileReport(error=str(error))
    except Exception as error:
        return FileReport(error=f"internal error: {type(error).__name__}: {error}")
