"""No proof is reported that CaDiCaL does not confirm on the design as read."""

from dataclasses import replace

import numpy as np
import pytest

from circuitsat import Builder, SolverError, solve
from circuitsat.engines.bmc.unrolled import AnyOf
from circuitsat.engines.ic3 import engine as ic3
from circuitsat.engines.induction.engine import _Search
from circuitsat.engines.interface import Outcome
from circuitsat.engines.liveness import klive, preparing
from circuitsat.model.evidence import Status
from circuitsat.pipeline import designs, gate, liveness
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sweep import designs as reductions
from circuitsat.transform.sweep.correspondence import Correspondence
from tests.helpers.machines import EXAMPLES, counts_to, pigeonhole

# A latch that toggles, with the justice property that it is true; and one that stays false.
TOGGLES, STUCK = (b"aag 1 0 1 0 0 0 0 1\n2 %d\n1\n2\n" % step for step in (3, 2))
# The lies must reach the workers, even if another test has left JAX in this process.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork")


@pytest.fixture(autouse=True)
def _forked(monkeypatch):
    monkeypatch.setattr("circuitsat.workers.processes._can_fork", lambda: True)


def set_once():
    """It fails in frame 0 only, so the step case holds."""
    builder = Builder()
    latch = builder.latch("first", reset=True)
    builder.set_next(latch, False)
    builder.bad(latch)
    return builder


def claims_a_proof(search):
    yield 0.0
    return Outcome(Status.UNSAT, by_induction(search._design))


def claims_it_without_evidence(search):
    yield 0.0
    return Outcome(Status.UNSAT)


def skips_the_base(search, inductive):
    yield 0.0
    return True


def merges_all_latches_with_false(search, depth):
    yield 0.0
    aliases = search._design.circuit.own_literals
    aliases[search._design.latches] = 0
    return aliases


def merges_all_gates_with_false(circuit, *_):
    yield 0.0
    return np.where(circuit.kinds > 1, 0, circuit.own_literals)


def without_the_property(restrict):
    return lambda design, *rest: restrict(replace(design, properties=0 * design.properties), *rest)


@pytest.mark.parametrize("all_properties", [False, True])
@pytest.mark.parametrize(
    ("engine", "source", "owner", "name", "lie"),
    [
        ("ic3", counts_to(9), ic3.Ic3, "_decide", claims_a_proof),
        ("ic3", counts_to(9), ic3.Ic3, "_decide", claims_it_without_evidence),
        ("induction", set_once(), _Search, "_has_base", skips_the_base),
        ("induction", counts_to(9), AnyOf, "solve", lambda *_: False),
        ("sweep", counts_to(9), Correspondence, "prove", merges_all_latches_with_false),
        ("sweep", counts_to(9), reductions, "equal_nodes", merges_all_gates_with_false),
        ("ic3", counts_to(9), designs, "restrict", without_the_property(designs.restrict)),
        ("ic3", TOGGLES, ic3.Ic3, "_decide", claims_a_proof),
        ("ic3", TOGGLES, liveness, "restrict", without_the_property(designs.restrict)),
        ("klive", TOGGLES, ic3.Ic3, "_decide", claims_a_proof),
        ("klive", TOGGLES, preparing, "restrict", without_the_property(designs.restrict)),
        ("klive", TOGGLES, Correspondence, "prove", merges_all_latches_with_false),
    ],
)
def test_a_lie_is_an_internal_error(engine, source, owner, name, lie, all_properties, monkeypatch):
    monkeypatch.setattr(owner, name, lie)
    with pytest.raises(SolverError, match=r"internal error: (CaDiCaL does not|a proof has no)"):
        solve(source, engines=engine, jobs=1, all_properties=all_properties, timeout=60)


def test_klive_does_not_take_an_ic3_that_gives_up_for_a_proof(monkeypatch):
    monkeypatch.setattr(klive.Ic3, "_decide", lambda _: iter(()))
    assert solve(TOGGLES, engines="klive", jobs=1).status == "unknown"


@pytest.mark.parametrize(
    ("source", "arguments", "status", "confirmed"),
    [
        (EXAMPLES / "bmc_fixed.aag", {}, "unsat", True),
        (EXAMPLES / "bmc.aag", {}, "sat", True),
        (EXAMPLES / "bmc.aag", {"bound": 3}, "bounded", False),
        (EXAMPLES / "bmc.aag", {"timeout": 0}, "unknown", False),
        (STUCK, {}, "unsat", True),
        (b"aag 2 1 0 1 1\n2\n4\n4 2 3\n", {}, "unsat", True),
        (pigeonhole(3), {}, "unsat", False),
        (pigeonhole(3), {"maxsat": True}, "optimum", False),
        ([[1, 2]], {}, "sat", True),
    ],
)
def test_confirmed_says_what_was_checked(source, arguments, status, confirmed):
    report = solve(source, jobs=1, **arguments).to_json()
    assert (report["status"], report["confirmed"]) == (status, confirmed)


def test_a_circuit_that_is_too_hard_to_solve_again_is_not_called_confirmed(monkeypatch):
    monkeypatch.setattr(gate.Budget, "spend_on", lambda *_: None)
    result = solve(b"aag 2 1 0 1 1\n2\n4\n4 2 3\n", jobs=1)
    assert (result.status, result.confirmed) == ("unsat", False)
