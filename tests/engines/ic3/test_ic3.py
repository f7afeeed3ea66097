"""Every variant against explicit reachability, with constraints and all kinds of reset."""

import itertools

import pytest

from circuitsat import Builder, SolverError, Status, load, solve
from circuitsat.check.answers import replay
from circuitsat.engines.ic3 import engine, frames
from circuitsat.engines.ic3.engine import Ic3
from circuitsat.engines.interface import Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.options import GENERALISATIONS, Ic3Options
from circuitsat.support.steps import finished
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sweep.designs import sweep_design
from circuitsat.transform.sweep.tally import Tally
from tests.helpers.certificates import certifies
from tests.helpers.machines import EXAMPLES, counter, counts_to, design_of, equals
from tests.helpers.oracles import shortest_bug
from tests.helpers.sequential import run, some_design

VARIANTS = list(itertools.product(GENERALISATIONS, (False, True), (False, True)))
FIFO = restrict(load(EXAMPLES / "bmc_fixed.aag").problem, [0]).design


def judge(design, view, outcome):
    depth, answer = shortest_bug(design), view.lift_answer(outcome)
    assert answer.status == (Status.UNSAT if depth is None else Status.SAT)
    if depth is None:
        assert certifies(design, answer.invariant)
    else:
        assert replay(design, answer.trace, range(len(design.properties)))[1] >= depth
    return depth


def wraps_at(last, width):
    """The counter never passes ``last``, and IC3 needs lemmas to see it."""
    builder = Builder()
    enable, bits = builder.input("enable"), [builder.latch(f"c{n}") for n in range(width)]
    wraps, carry = equals(builder, bits, last) & enable, enable
    for bit in bits:
        builder.set_next(bit, (bit ^ carry) & ~wraps)
        carry &= bit
    builder.bad(equals(builder, bits, 2**width - 1))
    return builder


@pytest.mark.parametrize(("generalisation", "abstraction", "signals"), VARIANTS)
def test_each_variant_agrees_with_explicit_search(generalisation, abstraction, signals):
    settings = {"generalisation": generalisation, "abstraction": abstraction, "signals": signals}
    first, depths = 15 * VARIANTS.index((generalisation, abstraction, signals)), set()
    for seed in range(first, first + 15):
        design = some_design(seed)
        view = restrict(design, range(len(design.properties)))
        outcome, cleared = run("ic3", view.design, effort=5, **settings)
        depth = judge(design, view, outcome)
        assert depth is None or cleared < depth
        depths.add(depth)
    assert None in depths
    assert len(depths) > 1
    for design in (FIFO, design_of(wraps_at(21, 6))):
        assert certifies(design, run("ic3", design, effort=60, **settings)[0].invariant)
    deep = design_of(counts_to(37))
    assert replay(deep, run("ic3", deep, effort=60, **settings)[0].trace, [0])[1] >= 37


@pytest.mark.parametrize("abstraction", [False, True])
def test_a_bound_limits_the_trace_and_is_cleared_without_one(abstraction):
    design = design_of(counts_to(20))
    for bound in (0, 7, 19):
        outcome, cleared = run("ic3", design, effort=60, bound=bound, abstraction=abstraction)
        assert (outcome.status, outcome.exhausted, cleared) == (Status.UNKNOWN, True, bound)
    assert run("ic3", design, effort=60, bound=20, abstraction=abstraction)[0].trace.depth == 20


def test_short_turns_do_what_one_long_turn_does():
    whole = run("ic3", FIFO, effort=60)[0]
    pieces = run("ic3", FIFO, effort=0.001, turns=10**5)[0]
    assert (pieces.status, pieces.stats) == (Status.UNSAT, whole.stats)


def test_solvers_that_do_not_fit_are_built_again(monkeypatch):
    monkeypatch.setattr(frames, "MOST_BYTES", 0)
    design = design_of(wraps_at(21, 6))
    assert certifies(design, run("ic3", design, effort=60)[0].invariant)


def test_abstraction_leaves_out_what_the_proof_does_not_need():
    builder = Builder()
    noise = builder.parity([builder.input("free"), *counter(builder, 30, builder.input("enable"))])
    stuck = builder.latch("stuck")
    builder.set_next(stuck, stuck & noise)
    builder.bad(stuck & noise)
    outcome, _ = run("ic3", design_of(builder), effort=5, abstraction=True)
    assert outcome.status == Status.UNSAT
    assert outcome.stats["visible"] <= 2


@pytest.mark.parametrize("seed", range(60))
def test_lemmas_outlive_a_reduction(seed, monkeypatch):
    design = some_design(3 * seed)
    view = restrict(design, range(len(design.properties)))
    search = Ic3(
        view.design,
        Ic3Options(abstraction=seed % 4 == 0, signals=seed % 5 == 0),
        seed,
        Ledger.of(1),
    )
    search.run(None, Turn(seed % 3 * 1e-3))
    reduction = finished(sweep_design(view.design, 100, seed, Tally()))
    search.follow(reduction, None)
    judge(design, view.then(reduction), search.run(None, Turn(60)))


def test_a_long_run_does_not_start_again():
    design = design_of(wraps_at(100, 8))
    search = Ic3(design, Ic3Options(), 0, Ledger.of(1))
    first = search.run(None, Turn(600)).stats["queries"]
    search.follow(restrict(design, [0]), None)
    outcome = search.run(None, Turn(600))
    assert outcome.status == Status.UNSAT
    assert outcome.stats["queries"] - first < first / 2


def test_an_inherited_lemma_that_is_not_inductive_stays_out_of_the_invariant():
    builder = Builder()
    a, b, c, d = (builder.latch(name) for name in "abcd")
    for latch, value in ((a, a), (b, a), (c, c), (d, c & b)):
        builder.set_next(latch, value)
    builder.bad(d)
    design = design_of(builder)
    search = Ic3(design, Ic3Options(), 0, Ledger.of(1))
    search._search.inherit([([int(search._system.current[1])], 50)])
    assert certifies(design, search.run(None, Turn(60)).invariant)


def test_an_invariant_that_cadical_does_not_confirm_aborts_the_run(monkeypatch):
    whole = engine.invariant_from
    monkeypatch.setattr(engine, "invariant_from", lambda *parts: whole(*parts[:3], parts[3][:1]))
    monkeypatch.setattr("circuitsat.workers.processes._can_fork", lambda: True)
    with pytest.raises(SolverError, match="internal error: CaDiCaL does not confirm"):
        solve(wraps_at(21, 6), engines="ic3", options={"pipeline.without": "sweep"}, jobs=1)
