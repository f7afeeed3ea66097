"""Where the prover goes among a recipe's stages."""

import pytest

import circuitsat
from circuitsat.engines.table import PROVER
from circuitsat.pipeline.proof import proving
from circuitsat.pipeline.request import Request


@pytest.mark.parametrize("engines", [None, "pxsat", "pxsat,cdcl"])
def test_the_prover_takes_the_first_worker_or_half_of_the_only_one(engines):
    request = Request.of(engines=engines, proof=True)
    with proving(request.job(circuitsat.load([[1]]))) as job:
        plain, recipe = request.recipe, job.request.recipe
    prover, *rest = recipe.stages_for("cnf", 0, 1)
    assert (prover.engine, rest) == (PROVER, plain.stages_for("cnf", 0, 1))
    assert prover.share == sum(stage.share for stage in rest)
    assert [stage.engine for stage in recipe.stages_for("cnf", 0, 4)] == [PROVER]
    for worker in (1, 2, 3):
        assert recipe.stages_for("cnf", worker, 4) == plain.stages_for("cnf", worker, 4)
