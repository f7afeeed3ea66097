"""What a cluster sends back is not taken on trust."""

import numpy as np
import pytest

from circuitsat.api.batch.task import FileReport
from circuitsat.api.batch.verification import verified
from circuitsat.model.design import Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.pipeline.request import Request

FORMULA = ("f.cnf", b"p cnf 2 2\n1 0\n-2 0\n")
TOGGLE = ("t.aag", b"aag 1 0 1 0 0 2\n2 3\n2\n0\n")


def claim(model=None, frames=None, **report):
    values = None if model is None else np.array([0, *model], np.uint8)
    trace = frames and Trace(np.zeros(1, np.uint8), np.zeros((frames, 0), np.uint8))
    report = {"status": "sat", "cost": None, "depth": 1, "property": 0} | report
    return FileReport(
        report, (Answer(Status.SAT, trace or values, (0,)),), "as the cluster wrote it"
    )


def test_the_witness_is_written_from_the_checked_model():
    assert verified(FORMULA, Request.of(), claim([1, 0])).witness == "s SATISFIABLE\nv 1 -2 0\n"
    assert verified(TOGGLE, Request.of(), claim(frames=2)).error is None


@pytest.mark.parametrize(
    ("order", "options", "outcome", "cause"),
    [
        (FORMULA, {}, claim([1, 1]), "violates constraint 2"),
        (FORMULA, {}, claim(), "does not assign all"),
        (FORMULA, {"maxsat": True}, claim([1, 1], cost=0), "its cost is 1, not 0"),
        (FORMULA, {"tolerance": 1}, claim([0, 1], cost=2), "than the tolerance"),
        (TOGGLE, {}, claim(frames=1), "reaches no bad state"),
        (TOGGLE, {"property": 1}, claim(frames=2), "reaches no bad state"),
        (TOGGLE, {"bound": 0}, claim(frames=2), "longer than the bound"),
    ],
)
def test_a_wrong_answer_becomes_an_error(order, options, outcome, cause):
    outcome = verified(order, Request.of(**options), outcome)
    assert (outcome.report, cause in outcome.error) == (None, True)


@pytest.mark.parametrize(("second", "holds"), [("unsat", True), ("sat", False)])
def test_the_trace_of_each_property_is_checked(second, holds):
    first = claim(frames=2)
    entries = [first.report, first.report | {"property": 1, "status": second}]
    sent = FileReport(first.report | {"properties": entries}, first.answers * 2)
    outcome = verified(TOGGLE, Request.of(all_properties=True), sent)
    assert outcome.witness == ("1\nb0\n0\n\n\n.\n0\nb1\n.\n" if holds else "")
    assert (outcome.error is None) == holds
