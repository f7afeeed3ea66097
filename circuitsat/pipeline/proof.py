"""What a job needs if ``unsat`` is to come with evidence."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator
from dataclasses import replace

from circuitsat.engines.table import PROVER
from circuitsat.model.cnf import Cnf
from circuitsat.pipeline.recipe import Lane, Recipe, Stage
from circuitsat.pipeline.request import Job
from circuitsat.support.errors import CircuitSatError, UsageError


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
        request = job.request._replace(recipe=_with_prover(job.request.recipe))
        yield job._replace(request=request, scratch=scratch)


def _with_prover(recipe: Recipe) -> Recipe:
    """The prover's lane comes first. It takes the place of a first lane that is CDCL alone."""
    lanes = [lane for lane in recipe.lanes if "cnf" in lane.inputs]
    is_replaced = len(lanes) > 1 and all(stage.engine == "cdcl" for stage in lanes[0].stages)
    return replace(recipe, lanes=(Lane((Stage(PROVER, PROVER),)), *lanes[is_replaced:]))
