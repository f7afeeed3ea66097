import subprocess
import sys
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from circuitsat.engines.cls.engine import create
from circuitsat.engines.cls.restarts import Restarts
from circuitsat.engines.interface import Turn
from circuitsat.engines.options import LIBRARY_OPTIMISERS, ClsOptions
from circuitsat.engines.relaxation.cpu import CpuBackend
from circuitsat.engines.relaxation.descent import Descent
from circuitsat.engines.relaxation.terms import build_objective
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import Row, from_rows, plain_row
from tests.helpers.hybrids import (
    noisy_parities,
    optimum,
    planted_cardinalities,
    planted_xors,
    random_hybrid,
    random_values,
    solve_with,
)
from tests.helpers.oracles import circuit_models, random_circuit

CONTINUOUS = {"polish": 0, "gauss": False}
CHAIN = from_rows(4, [plain_row(Relation.XOR, [2 * v, 2 * v + 2]) for v in (1, 2, 3)])


def descended(hybrid, points, steps=200, escapes=3):
    backend = CpuBackend(build_objective(hybrid))
    coins = np.random.default_rng(0).random(points.shape, np.float32)
    weights = np.ones((hybrid.num_constraints, 1), np.float32)
    start = Descent.starting_at(points, coins)._replace(escapes=np.full(8, escapes, np.float32))
    return backend.descend(start, weights, steps)[0]


def test_descent_never_climbs_and_rests_where_no_direction_is_downhill():
    problem = from_rows(30, planted_xors(Random(1), random_values(Random(2), 30), 60, [2, 3]))
    points = np.random.default_rng(1).random((31, 8), np.float32)
    points[0] = 0
    values = np.array(
        [descended(problem, points, steps, escapes=0).value for steps in range(1, 12)]
    )
    assert (np.diff(values, axis=0) <= 0).all()
    end = descended(problem, points)
    assert not end.is_moving
    assert (np.where(end.gradient > 0, end.point, 1 - end.point) * abs(end.gradient) < 1e-3).all()


def test_descent_leaves_a_saddle_where_gradient_and_hessian_vanish():
    centre = np.full((5, 8), 0.5, np.float32)
    centre[0] = 0
    problem = from_rows(4, [plain_row(Relation.XOR, [2, 4, 6, 8])])
    assert descended(problem, centre, escapes=0).value.tolist() == [0.5] * 8
    assert descended(problem, centre).value.tolist() == [0] * 8


def test_erwa_weights_and_rephasing_follow_the_paper():
    restarts = Restarts(CHAIN, ClsOptions(), 8, np.random.default_rng(0))
    optima = np.repeat(np.float32([[0], [0], [1], [1], [0]]), 8, axis=1)
    violated = np.repeat([[False], [True], [False]], 8, axis=1)
    restarts.advance(optima, violated)
    assert restarts.weights.ravel() == pytest.approx([0.6, 1, 0.6])
    assert np.array_equal(restarts.points, optima)
    restarts.advance(optima, violated)
    assert np.array_equal(restarts.points[1:], 1 - optima[1:])
    restarts.advance(optima, violated)
    assert (restarts.points[1:] % 1 > 0).all()


def test_soft_weights_stay_and_starts_alternate_between_flipped_and_random():
    soft = replace(CHAIN, weights=np.array([1, 2, 3]))
    restarts = Restarts(soft, ClsOptions(), 8, np.random.default_rng(0))
    optima, flipped = np.zeros((5, 8), np.float32), []
    for _ in range(4):
        restarts.advance(optima, np.zeros((3, 8), np.bool_))
        flipped.append(bool((restarts.points[1:] == 1).all()))
    assert flipped == [True, False, True, False]
    assert restarts.weights.ravel().tolist() == [0.5, 1, 1.5]


def test_gradsat_doubles_violated_weights_and_keeps_its_start_for_eight_trials():
    restarts = Restarts(CHAIN, ClsOptions(weighting="gradsat"), 2, np.random.default_rng(0))
    start, violated = restarts.points.copy(), np.array([[1, 0], [0, 1], [0, 0]], np.bool_)
    for trial in range(8):
        assert np.array_equal(restarts.weights, np.where(violated, 2 * 2**trial, 2))
        assert np.array_equal(restarts.points, start)
        restarts.advance(np.zeros_like(start), violated)
    assert (restarts.weights == 2).all()
    assert not np.array_equal(restarts.points, start)


@pytest.mark.parametrize(
    "settings",
    [{"gradient": gradient} for gradient in ("auto", "walsh", "fft", "bdd")]
    + [{"optimiser": optimiser} for optimiser in (*LIBRARY_OPTIMISERS, "portfolio")]
    + [{"weighting": weighting} for weighting in ("gradsat", "length", "none")],
    ids=str,
)
def test_descent_alone_solves_cardinalities(settings):
    problem = planted_cardinalities(Random(3))
    outcome, model = solve_with("cls", problem, **settings, **CONTINUOUS)
    assert problem.cost(model) == 0
    assert outcome.stats["gradients"] > 0 == outcome.stats["flips"]
    assert ("sharing_ratio" in outcome.stats) == (settings.get("gradient") == "bdd")


@pytest.mark.parametrize("soft", [0, 0.7])
def test_small_problems_of_every_kind_reach_their_optimum(soft):
    random = Random(4)
    for _ in range(25):
        problem = replace(
            random_hybrid(random, 7, 8 if soft else 3, soft=soft), offset=-20 * (soft > 0)
        )
        outcome, model = solve_with("cls", problem, 0.03)
        assert (None if model is None else problem.cost(model)) == optimum(problem)
        assert outcome.status != Status.UNSAT or optimum(problem) is None


def test_circuits_are_solved():
    random = Random(5)
    for _ in range(25):
        circuit = random_circuit(random, 7, 40)
        model = solve_with("cls", circuit, 0.03)[1]
        assert circuit.is_satisfied_by(model) if model is not None else not circuit_models(circuit)


@pytest.mark.parametrize("optimiser", ["pgd", "portfolio"])
def test_a_problem_without_constraints(optimiser):
    assert solve_with("cls", from_rows(3, []), optimiser=optimiser)[0].status == Status.SAT


def test_elimination_is_what_solves_parity_learning():
    rows = [row._replace(weight=1) for row in noisy_parities(Random(6), 60, 120, 30)]
    problem = from_rows(60, rows, weighted=True)
    for gauss in (True, False):
        model = solve_with("cls", problem, 0.1, target_cost=22, gauss=gauss)[1]
        assert (problem.cost(model) <= 22) == gauss


def test_advice_leads_to_a_needle_and_comes_out_again():
    secret = random_values(Random(7), 80)
    problem = from_rows(80, planted_xors(Random(8), secret, 120, [7]))
    for advice in (None, PseudoBackbone.from_optima([secret])):
        outcome = create(problem, ClsOptions(**CONTINUOUS), 0).run(advice, Turn(0.05))
        assert (outcome.status == Status.SAT) == (advice is not None)
        assert np.array_equal(outcome.backbone.best[0], secret) == (advice is not None)


def test_a_run_repeats_exactly():
    rows = [Row(Relation.EXACTLY, list(range(2, 42, 2)), [3] * 19 + [7], 29)]
    first, second = (solve_with("cls", from_rows(20, rows), 0.05)[0] for _ in range(2))
    assert first.stats == second.stats
    assert first.stats["flips"] > 0


def test_the_default_path_imports_no_heavy_library():
    script = """
import sys
from random import Random
from tests.helpers.hybrids import planted_cardinalities, solve_with
assert solve_with("cls", planted_cardinalities(Random(3)))[1] is not None
print(sorted({"jax", "scipy", "dd", "nlopt", "networkx", "pysat"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
