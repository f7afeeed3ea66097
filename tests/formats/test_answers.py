from dataclasses import replace

import numpy as np
import pytest

from circuitsat.formats import read
from circuitsat.formats.answers.text import parse_answer, render_answer
from circuitsat.model.design import Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.support.errors import InputError

AIGER = b"aag 5 2 3 0 0 2\n2\n4\n6 2 1\n8 4 8\n10 0 6\n6\n8\n"
NO_INPUTS = b"aag 1 0 1 1 0\n2 3\n2\n"
NO_LATCHES = b"INPUT(a)\nOUTPUT(a)\n"
BC = b'BC1.1\ng := a & "b c" & "a";\nASSIGN g;'
CNF = b"p cnf 3 1\n1 2 3 0\n"
WCNF = b"h 1 2 3 0\n"
OPB = b"min: +1 x1 x2 ;\n+1 x3 >= 1 ;"


def trace(initial, inputs, index=0):
    values = Trace(np.array(initial, np.uint8), np.array(inputs, np.uint8))
    return Answer(Status.SAT, values, properties=(index,))


def model(bits, status=Status.SAT, cost=None):
    return Answer(status, np.array([0, *bits], np.uint8), cost=cost)


def content(answer):
    values = None if answer.assignment is None else answer.assignment.tolist()
    frames = answer.trace and (answer.trace.initial.tolist(), answer.trace.inputs.tolist())
    return answer.status, values, frames, answer.properties


@pytest.mark.parametrize(
    ("data", "answer", "text"),
    [
        (AIGER, trace([1, 0, 1], [[0, 1], [1, 0]], 1), "1\nb1\n101\n01\n10\n.\n"),
        (AIGER, Answer(Status.UNSAT, properties=(0, 1)), "0\nb0\n.\n0\nb1\n.\n"),
        (NO_INPUTS, trace([0], [[], []]), "1\nb0\n0\n\n\n.\n"),
        (NO_LATCHES, trace([], [[1]]), "1\nb0\n\n1\n.\n"),
        (b"aag 0 0 0 1 0\n1", trace([], [[]]), "1\nb0\n\n\n.\n"),
        (BC, trace([], [[1, 0, 0]]), 's SATISFIABLE\nv a !"b c" !"a"\n'),
        (BC, Answer(Status.UNSAT), "s UNSATISFIABLE\n"),
        (CNF, model([1, 0, 1]), "s SATISFIABLE\nv 1 -2 3 0\n"),
        (CNF, model([1, 0, 1], Status.OPTIMUM, 0), "s OPTIMUM FOUND\nv 1 -2 3 0\n"),
        (CNF, Answer(Status.UNKNOWN), "s UNKNOWN\n"),
        (b"p cnf 0 0", model([]), "s SATISFIABLE\nv 0\n"),
        (WCNF, model([0, 1, 0], Status.OPTIMUM, 0), "s OPTIMUM FOUND\nv 010\n"),
        (b"h -1 0", model([0]), "s SATISFIABLE\nv 0\n"),
        (OPB, model([1, 1, 1, 1], cost=1), "s SATISFIABLE\nv x1 x2 x3\n"),
        (OPB, model([1, 0, 1, 0], cost=0), "s SATISFIABLE\nv x1 -x2 x3\n"),
    ],
)
def test_both_directions(data, answer, text):
    assert render_answer(read(data), answer) == text
    assert content(parse_answer(read(data), text.encode())) == content(answer)


def test_bounded_is_no_proof():
    assert render_answer(read(AIGER), Answer(Status.BOUNDED)) == "2\nb0\n.\n"
    assert render_answer(read(BC), Answer(Status.BOUNDED)) == "s UNKNOWN\n"


def test_long_models_are_wrapped():
    instance, answer = read(b"p cnf 5000 0"), model([0, 1] * 2500)
    text = render_answer(instance, answer)
    assert max(map(len, text.splitlines())) <= 80
    assert content(parse_answer(instance, text)) == content(answer)


@pytest.mark.parametrize(
    ("data", "text", "answer"),
    [
        (AIGER, "c hi\r\nu0\r\n1\r\nb0\r\nxxx\r\nc 0\r\nx1\r\n.", trace([1, 0, 1], [[0, 1]])),
        (AIGER, "0\nb0\n.\n1\nb1\n111\n00\n.\n", trace([1, 1, 1], [[0, 0]], 1)),
        (AIGER, "0\nb0\n.\n2\nb1\n.\n", Answer(Status.UNKNOWN, properties=(0, 1))),
        (NO_LATCHES, "1\nb0\n1\n.\n", trace([], [[1]])),
        (
            b"aag 2 1 1 1 0\n2\n4 2\n4",
            "0\n1\n0# DONE\n",
            replace(trace([0], [[1], [0]]), properties=()),
        ),
        (BC, 'v g ~a "a"', trace([], [[0, 0, 1]])),
        (CNF, "SAT\n1 -2 3 0\n", model([1, 0, 1])),
        (CNF, "v 1\nv 2\nv -3\nv 0\n", model([1, 1, 0])),
        (CNF, "UNSAT\n", Answer(Status.UNSAT)),
        (CNF, "c hi\nv 3\nc there\nv -1 0\ns SATISFIABLE\nsolved in 1 s", model([0, 0, 1])),
        (WCNF, "v 1 2 3 0\no 4\nv -1 2 -3 0\no 2\ns UNKNOWN", model([0, 1, 0])),
        (WCNF, "v 111\nv 100\ns SATISFIABLE", model([1, 0, 0])),
        (WCNF, "s SATISFIABLE\nv -1 2 3", model([0, 1, 1])),
        (OPB, "v x1 x2\nv x3\no 1\nv -x1 x2\nv x3\no 0", model([0, 1, 1, 0])),
    ],
)
def test_other_tools(data, text, answer):
    assert content(parse_answer(read(data), text)) == content(answer)


def test_the_last_cost_counts():
    assert parse_answer(read(OPB), "o 7\no -3\nv x1").cost == -3


@pytest.mark.parametrize(
    ("data", "text", "message"),
    [
        (CNF, "\n", ": the answer is empty"),
        (AIGER, "s SATISFIABLE", ":1: expected the status 0, 1 or 2"),
        (AIGER, "1\nb0\n101\n01\n", ":4: the witness has no closing '.'"),
        (AIGER, "1\nb2\n101\n01\n.", ":2: there is no b2: the design has 2 properties"),
        (AIGER, "1\nj0\n101\n01\n.", ":2: there is no j0"),
        (AIGER, "1\nb0\n101\n.", ":1: the trace has no frame"),
        (AIGER, "1\nb0\n10\n01\n.", ":3: expected 3 latch values, found 2"),
        (AIGER, "1\nb0\n101\n02\n.", ":4: expected input values of 0, 1 or x, found '02'"),
        (CNF, "hello", ":1: there is no 's' or 'v' line"),
        (CNF, "s MAYBE", ":1: unknown status 'MAYBE'"),
        (CNF, "s SATISFIABLE\ns UNSATISFIABLE", ":2: this status contradicts"),
        (CNF, "s SATISFIABLE\n", ":1: the answer claims a model, but has no 'v' line"),
        (CNF, "v 1\nv 4 0", ":2: expected a literal of variables 1 to 3, found '4'"),
        (CNF, "v 1 2 -1 0", ":1: '-1' contradicts an earlier value"),
        (CNF, "v 1 2", ":1: the model is partial and has no closing 0"),
        (WCNF, "v 01", ":1: 2 values for 3 variables"),
        (BC, "v a nobody", ":1: the circuit has no signal 'nobody'"),
    ],
)
def test_errors(data, text, message):
    with pytest.raises(InputError) as error:
        parse_answer(read(data), text, "out.txt")
    assert str(error.value).startswith("out.txt" + message)
