import random

import pytest
from pysat.solvers import Solver

from circuitsat import InputError, Instance, Status, UsageError, apply, solve, to_pysat
from circuitsat.api.apply import TRANSFORMS
from circuitsat.engines.table import engine_names
from tests.helpers.machines import counts_to
from tests.helpers.maxsat import least_cost, random_wcnf
from tests.helpers.oracles import cnf_models, random_cnf, random_design, shortest_bug


def through(step, **options):
    return step.lift(solve(step.instance, jobs=1, engines="cdcl", **options))


@pytest.mark.parametrize("name", TRANSFORMS)
def test_each_transform_alone_keeps_the_answer(name):
    for seed in range(4):
        rng = random.Random(f"{name}{seed}")
        cnf, design = random_cnf(rng, clauses=16), random_design(rng)
        result = through(apply(name, Instance(cnf, "cnf")))
        assert result.status == (Status.SAT if len(cnf_models(cnf)) else Status.UNSAT)
        result = through(apply(name, Instance(design, "aag"), bound=2))
        assert result.status == ("sat" if shortest_bug(design) in (0, 1, 2) else "bounded")


@pytest.mark.parametrize("name", ["simplify", "cnf", "hybrid"])
def test_the_optimum_survives(name):
    for seed in range(3):
        cnf = random_wcnf(random.Random(seed))
        assert through(apply(name, Instance(cnf, "wcnf"))).cost == least_cost(cnf)


@pytest.mark.parametrize("name", ["simplify", "sweep"])
def test_a_design_can_keep_its_latches(name):
    builder = counts_to(5)
    builder.set_next(builder.latch("idle"), builder.input("noise"))
    step = apply(name, builder)
    assert len(step.instance.problem.latches) == 6
    result = through(step, assume={"enable": True})
    assert (result.depth, result.values["full"], result.values["idle"]) == (5, True, False)
    assert through(step, bound=3).status == Status.BOUNDED


def test_steps_chain_and_lift_another_solvers_model():
    first = apply("unroll", counts_to(3), bound=3)
    second = apply("map", first.instance)
    with Solver(bootstrap_with=to_pysat(second.instance).clauses) as solver:
        assert solver.solve()
        assert first.lift(second.lift(solver.get_model())).depth == 3
    with pytest.raises(InputError, match="does not lift"):
        apply("cnf", [[1, 2]]).lift([-1, -2])
    with pytest.raises(UsageError, match="not a result for"):
        first.lift(solve([[1]], jobs=1))
    with pytest.raises(UsageError, match="did you mean 'sweep'"):
        apply("swep", [[1]])


@pytest.mark.parametrize("name", engine_names())
def test_each_engine_runs_alone(name):
    clauses = [[1, 2, 3], [-1, 2, 4], [-2, -3, 4], [1, -3, -4], [-1, -2, -4]]
    result = solve(clauses, engines=name, jobs=1, options={"pipeline.effort": 0.2})
    assert ([stage.name for stage in result.stages], result.failures) == ([name], ())
    assert result.status in (Status.SAT, Status.UNKNOWN)
