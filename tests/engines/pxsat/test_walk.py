from random import Random

import numpy as np
import pytest

from circuitsat.engines.options import BASES
from circuitsat.engines.pxsat.bases import WALKS
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.model.cnf import Cnf
from tests.helpers.maxsat import cost_of, planted_cnf, random_wcnf

FOREVER = 2**62


def random_values(random, formula):
    return formula.conform(np.array(random.choices((0, 1), k=formula.num_variables + 1), np.uint8))


def check_caches(walk, formula, counts_makes):
    searched = Cnf(formula.num_variables, formula.starts, formula.literals)
    scores, weights, false = walk.caches()
    values = walk.current_values()
    before = searched.violated(values)
    assert sorted(false) == np.flatnonzero(before).tolist()
    assert (weights >= 0).all()
    for variable in range(1, len(values)):
        values[variable] ^= 1
        after = searched.violated(values)
        values[variable] ^= 1
        made = weights[before & ~after].sum() if counts_makes else 0
        assert scores[variable] == made - weights[after & ~before].sum()


@pytest.mark.parametrize("base", BASES)
def test_caches_equal_their_recomputation_after_every_step(base):
    random = Random(base)
    flips = 0
    for seed in range(12):
        cnf = random_wcnf(random, variables=8, clauses=40)
        formula = Formula(cnf, propagate=False)
        walk = WALKS[base](formula, random_values(random, formula), seed)
        lowest = walk.penalty
        for step in range(24):
            if step == 8:
                target = random_values(random, formula)
                walk.move_to(target)
                assert (walk.current_values() == target).all()
                lowest = walk.penalty
            # One long run lets weights be smoothed and halved.
            walk.run(FOREVER, walk.ticks + (500_000 if step == 16 else 1))
            lowest = min(lowest, walk.lowest_penalty if step == 16 else walk.penalty)
            check_caches(walk, formula, counts_makes=base not in ("walksat", "probsat"))
            assert formula.cost(walk.penalty) == cost_of(cnf, walk.current_values())
            assert walk.lowest_penalty == lowest
            assert formula.cost(lowest) == cost_of(cnf, walk.lowest_values())
        flips += walk.flips
    assert flips > 1000


def test_transfer_conserves_the_total_weight():
    random = Random(2)
    formula = Formula(random_wcnf(Random(8), variables=12, clauses=90), propagate=False)
    walk = WALKS["transfer"](formula, random_values(random, formula), 0)
    walk.run(FOREVER, 300_000)
    weights = walk.caches()[1]
    assert weights.sum() == formula.search_weights.sum()
    assert (weights != formula.search_weights).any()


def test_a_run_stops_when_its_patience_ends():
    formula = Formula(Cnf.from_clauses([[1, 2], [-1, 2], [1, -2], [-1, -2]]))
    walk = WALKS["walksat"](formula, np.zeros(3, np.uint8), 0)
    assert walk.run(50, FOREVER)
    assert walk.flips == 50


def test_a_window_on_a_long_promising_list_still_descends_to_a_model():
    random = Random(3)
    cnf = planted_cnf(random, 3000, 9000)
    formula = Formula(cnf)
    walk = WALKS["transfer"](formula, random_values(random, formula), 0)
    walk.run(FOREVER, 2_000_000)
    assert not cnf.violated(walk.current_values()).any()
