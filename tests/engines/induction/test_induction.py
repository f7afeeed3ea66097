"""k-induction against explicit-state search."""

import pytest

from circuitsat import Builder
from circuitsat.engines.bmc import frame_solver
from circuitsat.engines.interface import Turn
from circuitsat.engines.table import ENGINES
from circuitsat.model.evidence import Status
from circuitsat.transform.sequential.view import DesignView
from tests.helpers.machines import counter, counts_to, design_of, equals
from tests.helpers.sequential import random_question, run


@pytest.mark.parametrize("seed", range(300))
def test_induction_decides_small_designs(seed):
    design, depth, depth_of = random_question(seed)
    outcome, _ = run("induction", design, turns=40)
    assert outcome.status == Status.UNSAT if depth is None else depth_of(outcome.trace) == depth


def test_induction_needs_simple_paths_for_an_unreachable_loop():
    builder = Builder()
    waiting, failed = builder.latch("waiting"), builder.latch("failed")
    builder.set_next(waiting, waiting)
    builder.set_next(failed, waiting & builder.input("go"))
    builder.bad(failed)
    assert run("induction", design_of(builder), turns=9)[0].status == Status.UNSAT
    assert (
        run("induction", design_of(builder), turns=9, simple_path=False)[0].status == Status.UNKNOWN
    )


def test_induction_does_not_prove_a_deep_bug_away():
    outcome, _ = run("induction", design_of(counts_to(15, width=4)), turns=100)
    assert outcome.trace.depth == 15


def test_a_reduction_does_not_cost_the_first_design_its_proof():
    """Here the reduced design stands for one that has lost the relation which the step needs."""
    builder = Builder()
    bits = counter(builder, 8, builder.input("enable"))
    builder.bad(equals(builder, bits, 200))
    hard = design_of(builder)
    stuck = Builder()
    latch = stuck.latch("stuck")
    stuck.set_next(latch, latch)
    stuck.bad(latch)
    spec = ENGINES["induction"]
    search = spec.create_sequential(design_of(stuck), spec.options(), 0)
    search.follow(DesignView(hard, ()))
    outcome = search.run(None, Turn(0.01, cleared=3))
    assert (outcome.status, len(outcome.invariant.latches)) == ("unsat", 8)


def test_a_goal_that_is_asked_part_by_part_gives_the_same_answers(monkeypatch):
    monkeypatch.setattr(frame_solver, "_GLANCE", 0)
    solve_until = frame_solver.FrameSolver.solve_until
    monkeypatch.setattr(
        frame_solver.FrameSolver,
        "solve_until",
        lambda self, effort, assumed: (
            None if effort == self.effort else solve_until(self, effort, assumed)
        ),
    )
    for seed in range(60):
        design, depth, replayed = random_question(seed)
        if design.is_sequential:
            outcome, _ = run("induction", design, turns=200)
            assert (outcome.trace and replayed(outcome.trace)) == depth
            assert outcome.status != "unknown"
