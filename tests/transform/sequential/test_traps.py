"""Steps that lead nowhere, and simulation that avoids them."""

import pytest

from circuitsat import Builder
from circuitsat.check.answers import replay
from circuitsat.transform.sequential.traps import lifelines
from tests.helpers.machines import counter, counts_to, design_of, equals
from tests.helpers.sequential import run


def folded(registered=False, halts=False):
    """One value of 40 inputs keeps the latch ``valid``. With ``halts``, none does at the end."""
    builder = Builder()
    valid, keys = builder.latch("valid", reset=True), [builder.input(f"k{n}") for n in range(40)]
    is_late = equals(builder, counter(builder, 5, True), 20)
    builder.set_next(valid, valid & equals(builder, keys, 0x5A3C96E1D2) & ~(is_late & halts))
    bad = valid & is_late
    if registered:
        latch = builder.latch("failed")
        builder.set_next(latch, bad)
        bad = latch
    builder.bad(bad)
    return design_of(builder)


@pytest.mark.parametrize(("registered", "halts"), [(False, False), (True, False), (False, True)])
def test_simulation_keeps_a_constraint_that_is_folded_into_a_latch(registered, halts):
    design = folded(registered, halts)
    assert len(lifelines(design)) == 1
    assert replay(design, run("simulate", design)[0].trace, [0])[1] == 20 + registered


def test_a_latch_that_can_come_back_is_no_lifeline():
    assert not len(lifelines(design_of(counts_to(63))))


@pytest.mark.parametrize("engine", ["simulate", "explore"])
def test_a_constraint_on_the_state_steers_the_step_before(engine):
    builder = Builder()
    word = [builder.latch(f"word{n}", reset=bool(n % 3)) for n in range(40)]
    for n, latch in enumerate(word):
        builder.set_next(latch, builder.input(f"next{n}"))
    builder.constrain(builder.all_of(bit if n % 3 else ~bit for n, bit in enumerate(word)))
    builder.bad(equals(builder, counter(builder, 5, True), 20))
    design = design_of(builder)
    assert replay(design, run(engine, design)[0].trace, [0])[1] == 20
