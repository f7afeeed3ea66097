from random import Random

import numpy as np

from circuitsat import Instance, solve
from circuitsat.check.answers import replay
from circuitsat.model.design import Trace
from tests.helpers.machines import counts_to
from tests.helpers.oracles import random_design, shortest_bug


def test_a_long_trace_of_simulation_is_cut_to_the_shortest():
    options = {"engines": "simulate", "jobs": 1}
    assert not solve(counts_to(20), **options).shortest
    result = solve(counts_to(20), shortest=True, **options)
    assert (result.depth, result.shortest, result.engine) == (20, True, "simulate")


def test_any_value_will_do_for_an_input_that_is_marked():
    marked = 0
    for seed in range(60):
        design = random_design(Random(seed))
        result = solve(Instance(design, "aag"), shortest=True, jobs=1)
        if trace := result._conclusion.answer.trace:
            assert result.depth == shortest_bug(design)
            marked += trace.idle.sum()
            for noise in np.random.default_rng(seed).integers(2, size=(8, *trace.inputs.shape)):
                inputs = np.where(trace.idle, noise, trace.inputs).astype(np.uint8)
                replay(design, Trace(trace.initial, inputs), [result.property])
    assert marked
