"""An engine that lies must never be believed."""

import numpy as np
import pytest

from circuitsat import SolverError, Status, load
from circuitsat.model.design import Trace
from circuitsat.model.evidence import Answer
from circuitsat.pipeline.arbiter import Arbiter
from circuitsat.pipeline.messages import Began, Cleared
from circuitsat.pipeline.request import Job, Request

# A latch that takes the input; the bug needs it set, and the constraint forbids the input then.
DESIGN = b"aag 3 1 1 0 1 1 1\n2\n4 2\n4\n7\n6 2 4\n"
UNSAT = Answer(Status.UNSAT, None, (0,), confirmed=True)


def tell(text, *reports, target_cost=None):
    instance = load(text)
    job = Job(instance.problem, Request.of(tolerance=target_cost), (0,) * (text == DESIGN))
    arbiter = Arbiter(instance, job, 0.0)
    for worker, report in enumerate(reports):
        arbiter.record(worker, Began(0, f"engine{worker}", f"engine{worker}"))
        arbiter.record(worker, report)
    return arbiter.conclusion().answer


def bug(initial, *inputs):
    trace = Trace(np.array([initial], np.uint8), np.array(inputs, np.uint8).reshape(-1, 1))
    return Answer(Status.SAT, trace, (0,))


def model(*bits, status=Status.SAT):
    return Answer(status, np.array([0, *bits], np.uint8), (0,))


def test_a_trace_is_cut_at_its_bad_frame():
    assert tell(DESIGN, bug(0, 1, 0, 1, 1)).trace.depth == 1


@pytest.mark.parametrize(
    ("text", "reports", "message"),
    [
        (DESIGN, [bug(1, 0)], "latch 0 does not start at its reset value"),
        (DESIGN, [bug(0, 1, 1)], "constraint 0 fails in frame 1"),
        (DESIGN, [bug(0, 0, 0)], "reaches no bad state"),
        (
            DESIGN,
            [Cleared(np.array([1])), bug(0, 1, 0)],
            "contradict.*frame 1, which another excludes",
        ),
        (DESIGN, [bug(0, 1, 0), UNSAT], "contradict"),
        (DESIGN, [Answer(Status.UNSAT, None, (0,))], "has not passed the gate"),
        (b"p cnf 2 2\n1 0\n2 0\n", [model(1, 0)], "engine0 gave a wrong answer.*constraint 2"),
        (b"p cnf 1 1\n1 0\n", [UNSAT, model(1)], "contradict"),
        (b"p wcnf 1 2\n3 1 0\n1 -1 0\n", [model(1), model(0, status=Status.OPTIMUM)], "below 3"),
    ],
)
def test_wrong_and_contradictory_answers_abort_the_run(text, reports, message):
    with pytest.raises(SolverError, match=message):
        tell(text, *reports)


@pytest.mark.parametrize("order", [1, -1])
def test_with_a_target_only_a_model_that_meets_it_contradicts_unsat(order):
    text, reports = b"3 1 0\n2 -1 0\n", [model(1), UNSAT][::order]
    assert tell(text, *reports, target_cost=1).status == Status.UNSAT
    with pytest.raises(SolverError, match="contradict"):
        tell(text, *reports, target_cost=2)
