from dataclasses import replace
from random import Random

import numpy as np
import pytest

from circuitsat.engines.interface import Turn
from circuitsat.engines.options import BASES, PxsatOptions
from circuitsat.engines.pxsat.engine import create, lower
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.model.weights import HARD, MAX_WEIGHT
from circuitsat.transform.lowerings.discrete import as_cnf
from circuitsat.transform.source import Source
from tests.helpers.maxsat import cost_of, least_cost, planted_cnf, random_wcnf, weighted
from tests.helpers.oracles import circuit_models, cnf_models, random_circuit, random_cnf


def run(cnf, effort, advice=None, seed=0, turn=None, **options):
    engine = create(cnf, PxsatOptions(**options), seed)
    return engine.run(advice, Turn(effort, **(turn or {})))


def rings(count, size):
    """Independent rings of equalities, each with a unit clause: slow to settle all at once."""
    clauses = []
    for first in range(1, count * size, size):
        members = list(range(first, first + size))
        for left, right in zip(members, members[1:] + members[:1], strict=True):
            clauses += [[left, -right], [-left, right]]
        clauses.append([first])
    return weighted(clauses, [1] * len(clauses))


@pytest.mark.parametrize("crossover", [True, False])
@pytest.mark.parametrize("base", ["auto", *BASES])
def test_every_base_solves_random_3sat(base, crossover):
    cnf = planted_cnf(Random(4), 150, 620)
    outcome = run(cnf, 1, base=base, crossover=crossover)
    assert outcome.status is Status.SAT
    assert not cnf.violated(outcome.assignment).any()
    assert ("crossovers" in outcome.stats) == crossover


def test_verdicts_agree_with_enumeration():
    random = Random(5)
    seen = set()
    for seed in range(80):
        cnf = random_cnf(random, 7, 22)
        outcome = run(cnf, 0.001, seed=seed)
        assert (outcome.status is Status.SAT) == bool(cnf_models(cnf))
        assert outcome.assignment is None or not cnf.violated(outcome.assignment).any()
        seen.add(outcome.status)
    assert seen == {Status.SAT, Status.UNSAT, Status.UNKNOWN}


@pytest.mark.parametrize("base", ["auto", *BASES])
def test_maxsat_costs_agree_with_enumeration(base):
    random = Random(6)
    reached = []
    effort = 0.015 if base == "auto" else 0.003
    for seed in range(80 if base == "auto" else 25):
        cnf = random_wcnf(random)
        least, reports = least_cost(cnf), []
        outcome = run(cnf, effort, seed=seed, turn={"improved": reports.append}, base=base)
        if outcome.assignment is None:
            assert not reports
            assert least is None or outcome.status is Status.UNKNOWN
            reached.append(least is None)
            continue
        cost = cost_of(cnf, outcome.assignment)
        assert cost == outcome.stats["cost"] == cost_of(cnf, reports[-1])
        assert outcome.status is Status.SAT or cost == least
        reached.append(cost == least)
    assert np.mean(reached) >= (1 if base == "auto" else 0.8)


@pytest.mark.parametrize("base", ["auto", *BASES])
@pytest.mark.parametrize(
    "cnf",
    [Cnf.from_clauses([]), Cnf.from_clauses([], 5), Cnf.from_clauses([[1, -1], [2, 2], [4]], 6)],
)
def test_degenerate_formulas(cnf, base):
    outcome = run(cnf, 0.01, base=base)
    assert outcome.status is Status.SAT
    assert outcome.assignment[0] == 0
    assert len(outcome.assignment) == cnf.num_variables + 1
    assert not cnf.violated(outcome.assignment).any()


def test_costs_beyond_64_bits_are_exact():
    clauses = [[sign * variable] for variable in range(1, 6) for sign in (1, -1)]
    outcome = run(weighted(clauses, [MAX_WEIGHT, MAX_WEIGHT - 1] * 5), 0.01)
    assert outcome.stats["cost"] == 5 * (MAX_WEIGHT - 1)


def test_an_optimum_is_claimed_when_only_forced_costs_remain():
    outcome = run(weighted([[1], [-1], [], [2, 3]], [HARD, 5, 2, 9]), 0.01)
    assert (outcome.status, outcome.stats["cost"]) == (Status.OPTIMUM, 7)


@pytest.mark.parametrize("base", ["walksat", "probsat", "adaptg2wsat", "sparrow"])
def test_crossover_pays_on_a_decomposable_formula(base):
    random = Random(7)
    clauses = []
    for block in range(150):
        part = random_cnf(random, 12, 70, widths=(3,)).to_clauses()
        clauses += [[x + 12 * block * np.sign(x) for x in clause] for clause in part]
    cnf = weighted(clauses, [1] * len(clauses))
    crossed, plain = (run(cnf, 0.05, base=base, crossover=on).stats for on in (True, False))
    assert crossed["cost"] < plain["cost"]
    assert crossed["components_per_crossover"] > 50
    assert crossed["crossover_success_rate"] > 0


def test_assignments_handed_on_are_crossed():
    cnf = rings(2, 500)
    left = np.repeat(np.array([0, 1, 0], np.uint8), (1, 500, 500))
    right = np.repeat(np.array([0, 0, 1], np.uint8), (1, 500, 500))
    advice = PseudoBackbone.from_optima([left, right])
    assert run(cnf, 0, advice, base="walksat").stats["cost"] == 0
    assert run(cnf, 0, advice, base="walksat", crossover=False).stats["cost"] == 1


def test_the_pseudo_backbone_separates_forced_from_free_variables():
    forced = [[variable] for variable in range(1, 11)]
    clashes = [[sign * variable] for variable in range(11, 41) for sign in (1, -1)]
    outcome = run(weighted(forced + clashes, [9] * 10 + [1] * 60), 0.15, base="walksat")
    assert sorted(outcome.backbone.literals(0.95)) == [2 * variable for variable in range(1, 11)]
    assert (outcome.backbone.best[0][1:11] == 1).all()


def test_a_run_repeats_exactly_and_resumes():
    cnf = random_cnf(Random(8), 200, 1400, widths=(3,))
    histories = []
    for _ in range(2):
        engine = create(cnf, PxsatOptions(), 3)
        histories.append([engine.run(None, Turn(0.01)).stats for _ in range(3)])
    assert histories[0] == histories[1]
    assert histories[0][0]["flips"] < histories[0][2]["flips"]
    assert histories[0][0]["falsified"] >= histories[0][2]["falsified"] > 0


def test_the_target_cost_ends_a_turn_and_known_costs_are_not_reported():
    cnf = random_cnf(Random(9), 100, 900, widths=(3,))
    cnf = replace(cnf, weights=np.ones(900, np.int64))
    assert run(cnf, 1e6, turn={"target_cost": 60}).stats["cost"] <= 60
    reports = []
    run(cnf, 0.01, turn={"best_cost": 1, "improved": reports.append})
    assert not reports


def test_a_fixed_alpha_is_kept():
    cnf = random_cnf(Random(10), 200, 1400, widths=(3,))
    stats = run(cnf, 0.01, base="sparrow", alpha=4.0).stats
    assert stats["alpha"] == 4
    assert stats["crossovers"] > 5


def test_the_default_base_follows_the_formula():
    uniform = planted_cnf(Random(11), 2000, 8400)
    assert run(uniform, 0.001).stats["base"] == "probsat"
    mixed = random_cnf(Random(11), 300, 900, widths=(2, 3, 5))
    assert run(mixed, 0.001).stats["base"] == "transfer"
    dense = replace(random_cnf(Random(11), 100, 1500, widths=(2,)), weights=np.ones(1500, np.int64))
    assert run(dense, 0.001).stats["base"] == "anneal"
    partial = replace(mixed, weights=np.resize(np.array([HARD, 2, 3]), 900))
    assert run(partial, 0.001).stats["base"] == "weighting"


def test_rebuilds_carry_a_change_round_a_long_ring():
    cnf = rings(4, 10_000)
    assert run(cnf, 0.1).stats["cost"] == 0
    assert run(cnf, 0.1, base="transfer").stats["cost"] > 0


def test_the_default_searches_cuts_of_recovered_gates():
    random = Random(12)
    fewer = 0
    for _ in range(30):
        circuit = random_circuit(random, 6, 40, 2, kinds=(Kind.AND, Kind.AND, Kind.XOR))
        cnf = as_cnf(Source(circuit)).representation
        for problem in (circuit, cnf):
            view = lower(Source(problem), PxsatOptions())
            fewer += view.representation.num_variables < cnf.num_variables
            model = None if view.representation.is_refuted else run(view.representation, 0.01)
            solved = model is not None and model.status is Status.SAT
            assert solved == bool(circuit_models(circuit))
            if solved and problem is cnf:
                assert not cnf.violated(view.lift(model.assignment)).any()
    assert fewer > 10
