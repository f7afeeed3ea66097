"""Every recipe and engine, on random problems, against exhaustive search.

The workers run in this process, so that hundreds of cases stay quick.
"""

from random import Random

import pytest

from circuitsat import Instance
from circuitsat.engines.table import engine_names
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.pipeline.recipe_files import load_recipe, recipe_names
from circuitsat.pipeline.request import Job, Request
from tests.helpers.oracles import cnf_models, random_cnf, random_design, shortest_bug
from tools.fuzz.pipeline import run_inline

COMPLETE = {"default", "cdcl", "ic3", "induction"}
PLANS = [*recipe_names(), *engine_names()]


def decide(problem, plan, seed, bound=None, worker=0, jobs=1):
    recipe = load_recipe(plan if plan in recipe_names() else "default")
    recipe = recipe if plan in recipe_names() else recipe.with_engines([plan])
    effort = 5 if plan in COMPLETE else 0.004
    settings = {"pipeline.effort": effort, "pipeline.first_round": 0.001, "cls.backend": "cpu"}
    settings = {
        k: v for k, v in settings.items() if k.split(".")[0] in (*engine_names(), "pipeline")
    }
    properties = tuple(range(len(problem.properties))) if isinstance(problem, Design) else ()
    request = Request(recipe.with_settings(settings), bound, seed=seed, jobs=jobs)
    done = run_inline(
        Instance(problem, "aag"), Job(problem, request, properties), (worker,)
    ).conclusion()
    assert not done.failures
    return done


@pytest.mark.parametrize("plan", PLANS)
def test_sequential_designs(plan):
    found = 0
    for seed in range(60 if plan == "default" else 12):
        design = random_design(Random(f"{plan}{seed}"))
        depth, bound = shortest_bug(design), 6 if seed % 2 or plan == "cdcl" else None
        done = decide(design, plan, seed, bound, *((1, 2) if seed % 3 == 0 else (0, 1)))
        status, reachable = (
            done.answer.status,
            depth is not None and (bound is None or depth <= bound),
        )
        assert depth is None or (done.cleared or 0) - (done.cleared is None) < depth
        assert status in (
            (Status.SAT, Status.UNKNOWN)
            if reachable
            else (Status.UNKNOWN, Status.BOUNDED, Status.UNSAT)
        )
        assert status != Status.UNSAT or depth is None
        assert status != Status.UNKNOWN or plan not in COMPLETE
        assert status != Status.SAT or bound is None or done.answer.trace.depth <= bound
        found += status == Status.SAT
    assert found or plan in ("sweep", "propagate", "gauss", "algebra")


@pytest.mark.parametrize("plan", PLANS)
def test_formulas(plan):
    for seed in range(12):
        cnf = random_cnf(Random(f"{plan}{seed}"), variables=8, clauses=seed * 3)
        truth = Status.SAT if cnf_models(cnf) else Status.UNSAT
        status = decide(cnf, plan, seed).answer.status
        assert status == truth or (status == Status.UNKNOWN and plan not in COMPLETE)
