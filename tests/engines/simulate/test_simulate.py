"""Simulation against explicit-state search."""

import numpy as np
import pytest

from circuitsat import Builder
from circuitsat.check.answers import replay
from circuitsat.support.dispatch import vector_kernel
from tests.helpers.machines import combination_lock, counter, counts_to, design_of, equals
from tests.helpers.sequential import random_question, run


@pytest.mark.parametrize("seed", range(120))
def test_simulation_finds_the_bugs_of_small_designs(seed):
    design, depth, depth_of = random_question(seed)
    outcome, _ = run("simulate", design, effort=0.002, probe_share=seed % 2 / 2)
    assert outcome.trace is None if depth is None else depth_of(outcome.trace) >= depth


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


def test_simulation_respects_the_bound():
    design = design_of(counts_to(20))
    outcome, _ = run("simulate", design, bound=19)
    assert outcome.trace is None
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
