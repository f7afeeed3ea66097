"""Bounded model checking against explicit-state search."""

import weakref

import numpy as np
import pytest

from circuitsat.check.answers import replay
from circuitsat.engines.bmc.frame_solver import FrameSolver
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.transform.cnf.mapping.frame import map_frame
from tests.helpers.machines import counts_to, design_of
from tests.helpers.sequential import random_question, run


@pytest.mark.parametrize("settings", [{}, {"cut_size": 3}, {"unrolling": "jump"}], ids=str)
@pytest.mark.parametrize("seed", range(80))
def test_bounded_model_checking_is_exact(seed, settings):
    design, depth, depth_of = random_question(seed)
    outcome, cleared = run("cdcl", design, turns=50, bound=16, **settings)
    if depth is None:
        assert (outcome.trace, cleared) == (None, 16)
    else:
        assert cleared < depth <= depth_of(outcome.trace)
        assert "unrolling" in settings or depth_of(outcome.trace) == depth


def test_wrong_advice_cannot_hide_a_bug_from_cdcl():
    design = design_of(counts_to(9))
    never_enabled = PseudoBackbone.from_optima(
        [np.zeros(12 * design.circuit.num_nodes, np.uint8)] * 9
    )
    outcome, _ = run("cdcl", design, advice=never_enabled, hint_share=1, effort=0.1)
    assert outcome.stats["phases"] > 0
    assert replay(design, outcome.trace, [0])[1] >= 9


def test_a_dropped_solver_is_freed_at_once():
    solver = FrameSolver(map_frame(design_of(counts_to(5))), 0)
    solver.add_frame()
    solver.has_bug(1)
    oracle = weakref.ref(solver.oracle)
    del solver
    assert oracle() is None
