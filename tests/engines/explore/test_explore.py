"""The search of single states against brute force, in each direction."""

import numpy as np
import pytest

from circuitsat import Builder
from circuitsat.check.answers import replay
from circuitsat.engines.explore.search import Search
from circuitsat.engines.explore.step import backwards, forwards
from circuitsat.model.design import Trace
from circuitsat.transform.sequential.resets import with_constant_resets
from tests.helpers.machines import combination_lock, counter, counts_to, design_of, equals
from tests.helpers.sequential import random_question, run


def searched(step):
    search = Search(step)
    search.run(10**9)
    assert search.is_over
    return search


@pytest.mark.parametrize("seed", range(150))
def test_going_backwards_misses_no_bug_of_a_small_design(seed):
    design, depth, depth_of = random_question(seed)
    search = searched(backwards(with_constant_resets(design)))
    path, inputs = search.path(), len(design.inputs)
    assert not search.wide
    assert (path is None) == (depth is None)
    if path is not None:
        initial = path[-1, inputs:][: len(design.latches)].copy()
        assert depth_of(Trace(initial, np.ascontiguousarray(path[::-1, :inputs]))) >= depth


@pytest.mark.parametrize("seed", range(150))
def test_the_engine_finds_the_bugs_of_small_designs_and_proves_nothing(seed):
    design, depth, depth_of = random_question(seed)
    outcome, cleared = run("explore", design)
    assert cleared == -1
    if depth is None:
        assert (outcome.status, outcome.exhausted) == ("unknown", True)
    else:
        assert depth_of(outcome.trace) >= depth


def test_each_reachable_state_is_kept_once():
    builder = Builder()
    wide = [builder.latch(f"idle{n}") for n in range(60)]
    for latch in wide:
        builder.set_next(latch, latch)
    slow = counter(builder, 5, builder.input("a"), "slow")
    fast = counter(builder, 4, builder.input("b"), "fast")
    builder.bad(builder.all_of([*slow, *fast, builder.any_of(wide)]) & (wide[0] ^ wide[1]))
    search = searched(forwards(design_of(builder)))
    assert (search.states.count - 1, search.path()) == (32 * 16, None)


def test_it_opens_a_lock_that_chance_does_not():
    design = design_of(combination_lock(stages=30, width=24))
    assert run("simulate", design)[0].trace is None
    assert replay(design, run("explore", design, effort=0.1)[0].trace, [0])[1] >= 30


def test_a_bug_past_the_bound_is_not_reported():
    design = design_of(counts_to(20))
    assert run("explore", design, bound=19)[0].trace is None
    assert run("explore", design, bound=20)[0].trace.depth == 20


def test_it_gives_up_on_a_data_path():
    builder = Builder()
    word = [builder.latch(f"word{n}") for n in range(40)]
    for n, latch in enumerate(word):
        builder.set_next(latch, latch ^ builder.input(f"flip{n}"))
    builder.bad(equals(builder, word, 12345) & equals(builder, counter(builder, 12, True), 4000))
    search = searched(forwards(design_of(builder)))
    assert (search.path(), search.expanded) == (None, search.wide)
    assert search.wide < 10
