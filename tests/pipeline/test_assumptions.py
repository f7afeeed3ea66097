import numpy as np
import pytest

from circuitsat import Status, UsageError, load, solve
from tests.helpers.machines import counts_to


def test_a_signal_is_held_in_every_frame_and_the_instance_is_unchanged():
    instance = load(counts_to(5))
    assert solve(instance, assume={"enable": False}, bound=8, jobs=1).status != Status.SAT
    assert solve(instance, assume={"count[1]": 0}, bound=8, jobs=1).status != Status.SAT
    result = solve(instance, assume={"enable": np.True_}, jobs=1)
    assert [frame["enable"] for frame in result.trace] == [True] * 6


@pytest.mark.parametrize("text", [b"p cnf 2 2\n1 2 0\n-1 -2 0\n", b"p cnf 2 1\nx 1 2 0\n"])
def test_variables_are_assumed_by_number(text):
    assert solve(text, assume=[-1], jobs=1).values == {1: False, 2: True}
    assert solve(text, assume={"x1": True}, jobs=1).values == {1: True, 2: False}
    assert solve(text, assume=[1, 2], jobs=1).status == Status.UNSAT
    assert solve(text, assume=[1, 2], maxsat=True, jobs=1).values == {1: True, 2: True}


def test_an_assumption_is_hard_in_a_weighted_problem():
    result = solve(b"5 1 0\n2 -1 0\n", assume=[-1], jobs=1)
    assert (result.status, result.cost) == (Status.OPTIMUM, 5)


@pytest.mark.parametrize(
    ("source", "assume", "message"),
    [
        (counts_to(1), {"enabel": True}, "did you mean 'enable'"),
        (counts_to(1), {"enable": "no"}, "must be True or False"),
        (counts_to(1), "enable", "expected a mapping"),
        ([[1, 2]], [3], "variables 1 to 2; there is no 3"),
        ([[1, 2]], [0], "there is no 0"),
    ],
)
def test_a_wrong_assumption_is_refused(source, assume, message):
    with pytest.raises(UsageError, match=message):
        solve(source, assume=assume)


@pytest.mark.parametrize("name", ["recipe", "engines", "options", "progress", "cancel"])
def test_an_argument_of_the_wrong_type_is_named(name):
    with pytest.raises(UsageError, match=f"^{name} must"):
        solve([[1]], **{name: 3})
