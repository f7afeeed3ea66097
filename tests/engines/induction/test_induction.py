"""k-induction against explicit-state search."""

from dataclasses import replace

from circuitsat import Builder
from circuitsat.engines.bmc import unrolled
from circuitsat.engines.induction.engine import Induction
from circuitsat.engines.interface import Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.model.evidence import Status
from circuitsat.transform.sequential.view import DesignView
from tests.helpers.certificates import certifies
from tests.helpers.machines import counts_to, design_of
from tests.helpers.sequential import random_question, run


def test_induction_finds_each_bug_and_proves_most_of_the_rest():
    proved = []
    for seed in range(300):
        design, depth, depth_of = random_question(seed)
        outcome, _ = run("induction", design, turns=40, bound=12)
        assert (outcome.trace and depth_of(outcome.trace)) == depth
        assert outcome.invariant is None or certifies(design, outcome.invariant)
        proved += [outcome.status == Status.UNSAT] * (depth is None)
    assert sum(proved) > 0.8 * len(proved)


def test_induction_does_not_prove_a_deep_bug_away():
    outcome, _ = run("induction", design_of(counts_to(15, width=4)), turns=100)
    assert outcome.trace.depth == 15


def test_the_first_design_keeps_its_search_and_its_own_invariant():
    """A design with a bug stands for one that has lost the relation which the step needs."""
    stuck = Builder()
    latch = stuck.latch("stuck")
    stuck.set_next(latch, latch)
    stuck.bad(latch)
    first, later = [], []
    ledger = Ledger.of(1, on_answer=first.append)
    search = Induction(design_of(stuck), None, 0, ledger)
    search.follow(
        DesignView(design_of(counts_to(200)), ()), replace(ledger, on_answer=later.append)
    )
    search.run(None, Turn(0.01))
    assert certifies(design_of(stuck), first[0].invariant)
    assert later == []


def test_a_goal_that_is_asked_part_by_part_gives_the_same_answers(monkeypatch):
    monkeypatch.setattr(unrolled, "_GLANCE", 0)
    solve_until = unrolled.UnrolledSolver.solve_until
    monkeypatch.setattr(
        unrolled.UnrolledSolver,
        "solve_until",
        lambda self, effort, assumed: (
            None if effort == self.effort else solve_until(self, effort, assumed)
        ),
    )
    for seed in range(60):
        design, depth, replayed = random_question(seed)
        if design.is_sequential:
            outcome, _ = run("induction", design, turns=200, bound=12)
            assert (outcome.trace and replayed(outcome.trace)) == depth
