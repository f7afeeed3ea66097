"""Bounded model checking against explicit-state search."""

import weakref

import numpy as np
import pytest

from circuitsat.engines.bmc.unrolled import UnrolledSolver
from circuitsat.transform.cnf.mapping.frame import map_frame
from tests.helpers.machines import counts_to, design_of
from tests.helpers.sequential import random_question, run


@pytest.mark.parametrize("settings", [{}, {"cut_size": 3}, {"unrolling": "jump"}], ids=str)
@pytest.mark.parametrize("seed", range(80))
def test_bounded_model_checking_is_exact(seed, settings):
    design, depth, depth_of = random_question(seed)
    outcome, cleared = run("bmc", design, turns=50, effort=0.1, bound=16, **settings)
    if depth is None:
        assert (outcome.trace, cleared) == (None, 16)
    else:
        assert cleared < depth <= depth_of(outcome.trace)
        assert "unrolling" in settings or depth_of(outcome.trace) == depth


def test_a_jump_waits_until_it_has_saved_its_whole_allowance():
    design = design_of(counts_to(5))
    assert run("bmc", design, effort=0.6, unrolling="jump")[0].stats == {}
    assert run("bmc", design, effort=0.6, turns=2, unrolling="jump")[0].trace.depth >= 5


def test_a_dropped_solver_is_freed_at_once():
    solver = UnrolledSolver(map_frame(design_of(counts_to(5))), 0)
    solver.add_frame()
    solver.any_fails(np.arange(1)).solve(solver, 1)
    oracle = weakref.ref(solver.oracle)
    del solver
    assert oracle() is None
