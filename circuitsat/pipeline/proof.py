"""The file in which a worker leaves its proof, until the coordinator has accepted the verdict."""

from __future__ import annotations

import contextlib
import mmap
import os
import tempfile
from collections.abc import Iterator

from circuitsat.model.cnf import Cnf
from circuitsat.model.errors import CircuitSatError, UsageError
from circuitsat.pipeline.messages import Job


@contextlib.contextmanager
def proving(job: Job) -> Iterator[Job]:
    """The job with a prover, whose file lasts as long as the context."""
    if not isinstance(job.problem, Cnf) or job.problem.weights is not None:
        raise UsageError("a proof needs plain CNF, without weights, maxsat or a tolerance")
    try:
        descriptor, draft = tempfile.mkstemp(prefix="circuitsat-", suffix=".drat")
    except OSError as error:
        raise CircuitSatError(f"cannot make a temporary file for the proof: {error}") from None
    try:
        os.close(descriptor)
        yield job._replace(recipe=job.recipe.with_proof(draft))
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(draft)


def collected(job: Job) -> memoryview:
    """The proof, mapped from its file. That is empty if the formula has an empty clause."""
    assert job.recipe.proof is not None
    if not os.path.exists(job.recipe.proof):
        folder = os.path.dirname(job.recipe.proof)
        raise CircuitSatError(f"the proof is lost: {folder} has no room for it; set TMPDIR")
    if not os.path.getsize(job.recipe.proof):
        return memoryview(b"0\n")
    with open(job.recipe.proof, "rb") as draft:
        return memoryview(mmap.mmap(draft.fileno(), 0, access=mmap.ACCESS_READ))
