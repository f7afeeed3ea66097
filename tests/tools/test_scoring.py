"""Which verdicts count as wrong, and the totals."""

import re
from dataclasses import replace

import pytest

from tools.benchmark import report
from tools.benchmark.judge import judge
from tools.benchmark.records import Measurement
from tools.benchmark.suites import Question


def run(status, options="", **fields):
    blank = Measurement("suite", "a.aig", "", "x", "", False, 1, 10.0)
    return replace(blank, status=status, question=Question.of(options.split()), **fields)


@pytest.mark.parametrize(
    ("record", "is_wrong"),
    [
        (run("sat", expected="unsat"), True),
        (run("unsat", expected="sat"), True),
        (run("unsat", expected="optimum 3"), True),
        (run("unknown", expected="sat"), False),
        (run("sat", expected="error"), True),
        (run("error", expected="error"), False),
        (run("bounded", expected="unsat"), True),
        (run("bounded", "--bound 5", expected="unsat"), False),
        (run("bounded", "--bound 5", expected="sat"), False),
        (run("bounded", "--bound 5", expected="sat", expected_depth=6), False),
        (run("bounded", "--bound 5", expected="sat", expected_depth=5), True),
        (run("sat", depth=4, expected_depth=5), True),
        (run("sat", depth=9, expected_depth=5), False),
        (run("sat", "--bound 9 --bound 5", depth=6), True),
        (run("sat", "--bound 5", depth=6, is_peer=True), False),
        (run("sat", cost=4, expected="optimum 3"), False),
        (run("sat", cost=2, expected="optimum 3"), True),
        (run("optimum", cost=4, expected="optimum 3"), True),
        (run("optimum", cost=3, expected="optimum 3"), False),
        (run("optimum", "--maxsat", cost=1, expected="sat"), True),
        (run("optimum", "--maxsat", cost=1, expected="unsat"), False),
        (run("optimum", "--maxsat", cost=0, expected="unsat"), True),
    ],
)
def test_against_the_suite(record, is_wrong):
    assert bool(judge([record])[0].wrong) == is_wrong


@pytest.mark.parametrize(
    ("first", "second", "blamed"),
    [
        (run("sat", checked=True), run("unsat"), [False, True]),
        (run("sat"), run("unsat"), [True, True]),
        (run("sat", expected="sat"), run("unsat", expected="sat"), [False, True]),
        (run("sat", depth=5, checked=True), run("bounded", "--bound 5"), [False, True]),
        (run("sat", depth=6, checked=True), run("bounded", "--bound 5"), [False, False]),
        (run("sat", cost=2, checked=True), run("optimum", cost=3, checked=True), [False, True]),
        (run("sat", cost=4, checked=True), run("optimum", cost=3), [False, False]),
        (run("sat", "--maxsat", cost=1), run("unsat"), [False, False]),
    ],
)
def test_against_each_other(first, second, blamed):
    assert [bool(each.wrong) for each in judge([first, second])] == blamed


def table(runs, *stats, replay=False):
    lines = report.summary(runs, stats, replay).splitlines()[2:]
    return {name: cells for name, *cells in (re.split("  +", line) for line in lines)}


def test_totals_and_the_union_of_the_peers():
    times = {"ours": [1, 2, 3], "p": [4, 11, 11], "q": [5, 6, 11]}
    runs = [
        run("unsat", solver=name, is_peer=name != "ours", file=str(i), seconds=s, stats={"n": s})
        for name, row in times.items()
        for i, s in enumerate(row)
    ]
    totals = table(runs, "n")
    assert totals["ours"] == ["3/3", "2.000", "2.000", "0", "0", "0", "0", "2"]
    assert totals["p"][:3] == ["1/3", "14.667", "20.000"]
    assert totals["any peer"][:3] == ["2/3", "10.000", "6.000"]
    replayed = table(runs[3:] + runs[:3], replay=True)
    assert [replayed[f"first {n}"][:2] for n in (2, 3)] == [["2/3", "10.000"], ["3/3", "2.000"]]


def test_best_costs_leave_out_wrong_answers():
    runs = [
        run("sat", solver=name, file=str(i), cost=cost, wrong="lied" * (name == "liar"))
        for name, costs in {"a": [3, 8], "b": [3, 6], "liar": [0, 0]}.items()
        for i, cost in enumerate(costs)
    ]
    costs = {name: cells[-2:] for name, cells in table(runs).items()}
    assert costs == {"a": ["1/2", "5.5"], "b": ["2/2", "4.5"], "liar": ["0/2", "-"]}
