"""Evidence is judged by the problem alone, whatever the answer states."""

import numpy as np
import pytest

import circuitsat
from circuitsat.check.answers import checked
from circuitsat.model.design import Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.support.errors import WrongAnswerError

# The property is a latch that copies the first input; the second input is a constraint.
DESIGN = b"aag 3 2 1 0 0 1 1\n2\n4\n6 2\n6\n4\n"


def judged(initial, inputs):
    trace = Trace(np.array([initial], np.uint8), np.array(inputs, np.uint8).reshape(-1, 2))
    return checked(circuitsat.load(DESIGN).problem, Answer(Status.SAT, trace))


def test_a_trace_is_cut_at_its_first_bad_frame():
    found = judged(0, [[1, 1], [1, 1], [0, 0]])
    assert (found.properties, found.trace.depth) == ((0,), 1)


@pytest.mark.parametrize(
    ("initial", "inputs", "message"),
    [
        (0, [], "no frame"),
        (1, [[0, 1]], "reset value"),
        (0, [[1, 1], [0, 0]], "constraint 0 fails in frame 1"),
        (0, [[0, 1], [1, 1]], "no bad state"),
    ],
)
def test_a_wrong_trace_is_refused(initial, inputs, message):
    with pytest.raises(WrongAnswerError, match=message):
        judged(initial, inputs)


@pytest.mark.parametrize(
    ("values", "message"),
    [([0, 1], "does not assign"), ([0, 0, 2], "does not assign"), ([0, 1, 1], "constraint 2")],
)
def test_a_wrong_model_is_refused(values, message):
    problem = circuitsat.load([[1, 2], [-1]]).problem
    with pytest.raises(WrongAnswerError, match=message):
        checked(problem, Answer(Status.SAT, np.array(values, np.uint8)))
