"""Resubstitution keeps every function, and finds the savings that it is made for."""

from random import Random

import pytest

from circuitsat import Builder
from circuitsat.model.circuit import Kind
from circuitsat.support.steps import finished
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.resubstitution.passes import resubstituted
from tests.helpers.designs import behaviour
from tests.helpers.machines import design_of
from tests.helpers.oracles import random_design


@pytest.mark.parametrize("seed", range(60))
def test_each_pass_keeps_the_behaviour_and_adds_no_gate(seed):
    kinds = (Kind.AND, Kind.AND, Kind.AND, Kind.XOR, Kind.ITE)
    design = random_design(Random(seed), inputs=3, latches=2 + seed % 5, gates=40, kinds=kinds)
    expected, smaller = behaviour(design), tidied(to_aig(design))
    for leaves, gain in ((8, 0), (4, 0), (8, 1)):
        before, smaller = smaller, finished(resubstituted(smaller, leaves, gain))
        assert smaller.circuit.num_gates <= before.circuit.num_gates
        assert behaviour(smaller) == expected


def test_a_common_factor_is_taken_out():
    builder = Builder()
    common, *others = (builder.input(name) for name in "abcde")
    builder.bad(builder.any_of(common & other for other in others))
    assert finished(resubstituted(design_of(builder), 8, 1)).circuit.num_gates == 4
