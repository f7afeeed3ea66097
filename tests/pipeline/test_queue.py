"""The groups of questions that workers take."""

import numpy as np

from circuitsat import Builder, solve
from circuitsat.pipeline.queue import Queue
from tests.helpers.machines import counter, equals


def listed(groups):
    return [(group.positions.tolist(), round(group.allowance, 2)) for group in groups]


def test_a_group_comes_back_halved_or_with_more_effort_until_it_is_settled():
    is_open = np.ones(3, np.bool_)
    queue = Queue([np.arange(2), np.array([2])], is_open, workers=2)
    assert [listed(queue.deal()) for _ in range(3)] == [
        [([0, 1], 0.05)],
        [([2], 0.05)],
        [([0], 0.05)],
    ]
    is_open[:2] = False
    assert [listed(queue.deal()) for _ in range(2)] == [[([2], 0.15)], [([2], 0.45)]]
    is_open[2] = False
    assert queue.deal() == []


def test_two_workers_get_different_groups():
    queue = Queue(np.arange(200)[:, np.newaxis], np.ones(200, np.bool_), workers=2)
    first, second = ({int(group.positions[0]) for group in queue.deal()} for _ in range(2))
    assert (len(first), first & second) == (25, set())


def test_two_workers_share_many_justice_properties():
    lines = ["aag 31 0 31 0 0 0 0 40", *(f"{2 * n} {2 * n - 2}" for n in range(1, 32))]
    text = "\n".join([*lines, *["1"] * 40, *["62"] * 39, "63", ""])
    result = solve(text.encode(), all_properties=True, jobs=2, timeout=120)
    assert [one.status for one in result.properties] == ["unsat"] * 39 + ["sat"]


def test_a_worker_whose_stages_are_exhausted_takes_on_others(tmp_path):
    lanes = '[[lane]]\nstages = ["sweep"]\n[[lane]]\nstages = ["simulate"]\n'
    (tmp_path / "two.toml").write_text(lanes)
    builder = Builder()
    builder.bad(equals(builder, counter(builder, 30, builder.input("enable")), 2**29))
    result = solve(builder, recipe=tmp_path / "two.toml", jobs=2, options={"pipeline.effort": 0.3})
    assert {(s.worker, s.name) for s in result.stages} == {
        (0, "sweep"),
        (0, "simulate"),
        (1, "simulate"),
    }
