"""Solves one file of a batch, in a worker of its own."""

from __future__ import annotations

import time
from typing import NamedTuple

from circuitsat import formats
from circuitsat.api.batch.results import Record
from circuitsat.api.solve import run_job
from circuitsat.formats.traits import design_with_properties
from circuitsat.model.evidence import Answer
from circuitsat.pipeline.coordinator import Controls
from circuitsat.pipeline.properties import require_all_attempted
from circuitsat.pipeline.request import Request
from circuitsat.pipeline.result import Result
from circuitsat.support.errors import CircuitSatError
from circuitsat.workers.pool import Link


class FileReport(NamedTuple):
    """What became of one file: a ``report`` with its evidence, or an ``error``."""

    report: Record | None = None
    answers: tuple[Answer, ...] = ()
    """One for each entry of the report's ``properties``; without those, one for the report."""
    witness: str = ""
    error: str | None = None

    @classmethod
    def of(cls, result: Result) -> FileReport:
        instance = result._instance
        about = {"format": instance.format, "warnings": list(instance.warnings)}
        return cls(result.to_json() | about, result._answers, result.witness)


def solve_file(name: str, content: bytes, request: Request, _: Link) -> FileReport:
    controls = Controls(time.monotonic())
    try:
        instance = formats.read_named(content, name)
        design = design_with_properties(instance)
        if design is None or not len(design.properties):
            request = request._replace(all_properties=False)
        result = run_job(instance, request.job(instance), controls)
        require_all_attempted(result, most_reasons=1)
        return FileReport.of(result)
    except CircuitSatError as error:
        return FileReport(error=str(error))
    except Exception as error:
        return FileReport(error=f"internal error: {type(error).__name__}: {error}")
