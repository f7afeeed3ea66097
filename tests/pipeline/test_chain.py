"""The recipes without CDCL, and the way of the advice through the papers' chain."""

import itertools
from pathlib import Path
from random import Random

import pysolvers
import pytest

from circuitsat import Instance, convert, load
from circuitsat.engines.table import ENGINES
from circuitsat.model.cnf import Cnf
from circuitsat.pipeline.handoff import Handoff
from circuitsat.pipeline.request import Request
from tests.helpers.hybrids import xor_clauses
from tests.helpers.machines import combination_lock, pigeonhole
from tools.fuzz.pipeline import run_inline

EXAMPLES = Path(__file__).parents[2] / "bench_circuits"
SEARCHES = ["bcsls", "cmcf", "gforce", "cls", "pxsat"]


def run(source, recipe="chain", effort=0.3, **arguments):
    request = Request.of(recipe, options={"pipeline.effort": effort}, jobs=1, **arguments)
    return run_inline(instance := load(source), request.job(instance)).conclusion()


def encoded_parities():
    """Long XORs, cut into pieces, among many other variables: what a CDCL guide is for."""
    random, fresh = Random(0), itertools.count(25)
    clauses = []
    for _ in range(14):
        first, *rest = random.sample(range(1, 25), 12)
        for variable in rest:
            clauses += xor_clauses(first, variable, first := next(fresh))
        clauses.append([first])
    others = [next(fresh) for _ in range(120)] + list(range(1, 25))
    clauses += [[x * random.choice((1, -1)) for x in random.sample(others, 3)] for _ in range(620)]
    return Instance(Cnf.from_clauses(clauses), "cnf")


@pytest.fixture
def solvers(monkeypatch):
    """The names of the solvers that python-sat is asked for."""
    made = []
    for name in (name for name in dir(pysolvers) if name.endswith("_new")):
        new = getattr(pysolvers, name)
        monkeypatch.setattr(pysolvers, name, lambda *x, n=name, new=new: made.append(n) or new(*x))
    return made


@pytest.mark.parametrize("recipe", ["chain", "local"])
def test_no_cdcl_solver_is_called(recipe, solvers):
    for source in (encoded_parities(), EXAMPLES / "bmc_fixed.aag", EXAMPLES / "philosophers.bc"):
        assert not run(source, recipe, 0.35).failures
    assert solvers == []


def test_the_guide_that_they_do_without_is_noticed(solvers):
    run(encoded_parities(), "default", 0.05, engines="gauss")
    assert solvers


@pytest.mark.parametrize(
    ("source", "bound"), [(combination_lock(4, 6), 4), (EXAMPLES / "philosophers.bc", None)]
)
def test_it_solves_circuits_and_their_clauses(source, bound, tmp_path):
    convert(source, tmp_path / "clauses.cnf", bound=bound)
    assert run(source, effort=5, bound=bound).answer.status == "sat"
    assert run(tmp_path / "clauses.cnf", effort=5).answer.status == "sat"


def test_each_stage_gets_what_the_one_before_has_passed_on(monkeypatch):
    events = []
    advice_for, take = Handoff.advice_for, Handoff.take

    def asked(handoff, stage):
        events.append(("gets", stage, advice := advice_for(handoff, stage)))
        return advice

    def taken(handoff, author, backbone):
        take(handoff, author, backbone)
        events.append(("gives", author, handoff.backbone))

    monkeypatch.setattr(Handoff, "advice_for", asked)
    monkeypatch.setattr(Handoff, "take", taken)
    stages = run(pigeonhole(7)).stages
    assert [stage.name for stage in stages] == ["propagate", *SEARCHES]
    assert "sharing_ratio" in stages[4].stats
    for stage in stages[1:]:
        assert stage.stats["received_assignments"] > 0 < stage.stats["passed_assignments"]
    names = {ENGINES[name]: name for name in SEARCHES}
    links = {
        (names[author.spec], names[reader.spec])
        for (kind, author, given), (_, reader, got) in itertools.pairwise(events)
        if kind == "gives" and got is given and reader.spec in names
    }
    assert links >= set(itertools.pairwise([*SEARCHES, "bcsls"]))
