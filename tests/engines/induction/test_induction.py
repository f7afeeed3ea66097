"""k-induction against explicit-state search."""

import pytest

from circuitsat import Builder
from circuitsat.model.evidence import Status
from tests.helpers.machines import counts_to, design_of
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
