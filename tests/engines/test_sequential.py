"""The engines that take a whole design, against explicit-state search."""

from random import Random

import numpy as np
import pytest

from circuitsat import Builder
from circuitsat.check.answers import replay
from circuitsat.engines.interface import Turn
from circuitsat.engines.table import engine
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Status
from circuitsat.support.dispatch import vector_kernel
from circuitsat.support.options import configure
from circuitsat.transform.sequential.restrict import restrict
from tests.support.machines import combination_lock, counter, counts_to, design_of, equals
from tests.support.oracles import random_design, shortest_bug


def run(name, design, *, turns=1, effort=0.02, bound=None, advice=None, **settings):
    """The last outcome, and the last cleared frame."""
    options = configure(name, engine(name).options, settings)
    search, cleared = engine(name).create_sequential(design, options, 1), [-1]
    for _ in range(turns):
        turn = Turn(effort, bound=bound, cleared=max(cleared), on_cleared=cleared.append)
        outcome = search.run(advice, turn)
        if outcome.status != Status.UNKNOWN or outcome.exhausted:
            break
    return outcome, max(cleared)


def random_question(seed):
    design = random_design(Random(seed))
    properties = range(len(design.properties))
    view = restrict(design, properties)
    return view.design, shortest_bug(design), lambda t: replay(design, view.lift(t), properties)[1]


@pytest.mark.parametrize("seed", range(120))
def test_simulation_finds_the_bugs_of_small_designs(seed):
    design, depth, depth_of = random_question(seed)
    outcome, _ = run("simulate", design, effort=0.002, probe_share=seed % 2 / 2)
    assert outcome.trace is None if depth is None else depth_of(outcome.trace) >= depth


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


def test_wrong_advice_cannot_hide_a_bug_from_cdcl():
    design = design_of(counts_to(9))
    never_enabled = PseudoBackbone.from_optima(
        [np.zeros(12 * design.circuit.num_nodes, np.uint8)] * 9
    )
    outcome, _ = run("cdcl", design, advice=never_enabled, hint_share=1, effort=0.1)
    assert outcome.stats["phases"] > 0
    assert replay(design, outcome.trace, [0])[1] >= 9


def test_restarts_from_rare_states_open_a_lock():
    design = design_of(combination_lock(stages=12, width=7))
    assert run("simulate", design, effort=0.05, restarts=False)[0].trace is None
    assert replay(design, run("simulate", design, effort=0.05)[0].trace, [0])[1] >= 12


def test_repair_finds_inputs_that_keep_narrow_constraints():
    builder = Builder()
    builder.constrain(
        equals(builder, [builder.input(f"i{n}") for n in range(60)], 0x5A3C96E1D2B4870)
    )
    builder.bad(equals(builder, counter(builder, 4, builder.input("enable")), 11))
    design = design_of(builder)
    assert run("simulate", design, repairs=0)[0].trace is None
    assert replay(design, run("simulate", design)[0].trace, [0])[1] >= 11


def test_a_probe_finishes_from_a_deep_state():
    builder = Builder()
    late = equals(builder, counter(builder, 8, True), 200)
    builder.bad(
        late & equals(builder, [builder.input(f"i{n}") for n in range(60)], 0x5A3C96E1D2B4870)
    )
    design = design_of(builder)
    assert run("simulate", design, effort=0.05)[0].trace is None
    trace = run("simulate", design, turns=20, effort=0.05, probe_share=0.7)[0].trace
    assert replay(design, trace, [0])[1] % 256 == 200


def test_simulation_respects_the_bound_and_hands_on_advice():
    design = design_of(counts_to(20))
    outcome, _ = run("simulate", design, bound=19)
    assert outcome.trace is None
    assert len(outcome.backbone.frequency) == 20 * design.circuit.num_nodes
    assert not outcome.backbone.frequency[design.latches].any()
    assert run("simulate", design, bound=20)[0].trace.depth == 20


def test_the_portable_kernel_does_what_the_vector_one_does(monkeypatch):
    design = design_of(combination_lock(stages=6, width=5))
    fast = run("simulate", design)[0].trace
    monkeypatch.setenv("CIRCUITSAT_PORTABLE", "1")
    assert vector_kernel("circuitsat.engines.simulate.simulator").__name__.endswith("simulator")
    assert np.array_equal(run("simulate", design)[0].trace.inputs, fast.inputs)


def test_one_run_goes_deep():
    builder = Builder()
    builder.bad(equals(builder, counter(builder, 17, True), 40_000))
    assert run("simulate", design_of(builder), effort=1)[0].trace.depth == 40_000
