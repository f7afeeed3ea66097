"""Workers that pass reductions and lemmas to each other, taking turns in one process."""

import pickle
from functools import partial
from random import Random

import pytest

from circuitsat import solve
from circuitsat.check.answers import replay
from circuitsat.engines.ic3 import engine as ic3
from circuitsat.engines.interface import Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.table import ENGINES
from circuitsat.model.facts import Facts
from circuitsat.pipeline import designs
from circuitsat.pipeline.designs import DesignWorkspace
from circuitsat.pipeline.exchange import Relay
from circuitsat.pipeline.messages import Proved
from circuitsat.pipeline.workspace import EngineSetup
from circuitsat.transform.sequential.restrict import restrict
from tests.helpers.certificates import certifies
from tests.helpers.machines import EXAMPLES
from tests.helpers.oracles import shortest_bug
from tests.helpers.sequential import some_design


def stage(name, seed=0, **options):
    return EngineSetup(ENGINES[name], ENGINES[name].options(**options), seed)


def together(design, seed, heard):
    """The first answer, and the last cleared frame. News is often late."""
    random, relay, answers = Random(seed), Relay(), []
    view, ledger = (
        restrict(design, range(len(design.properties))),
        Ledger.of(1, None, answers.append),
    )
    workers = [DesignWorkspace(view, ledger, True, 0, partial(relay.take, n)) for n in range(3)]
    stages = [
        (0, stage("ic3", 1)),
        (0, stage("ic3", 2, signals=True)),
        (0, stage("induction")),
        (1, stage("sweep", least_gain=0)),
        (1, stage("ic3", 3, generalisation="plain")),
        (2, stage("ic3", 4, abstraction=True)),
    ]
    while True:
        number, setup = random.choice(stages)
        for news in relay.news_for(number) if random.random() < 0.7 else ():
            heard.append(type(news.item).__name__)
            workers[number].learn(pickle.loads(pickle.dumps(news)))
        workers[number].run(setup, Turn(3e-4 if setup.spec.reduces else 1e-5))
        if answers:
            return answers[0], ledger.cleared[0]


def test_verdicts_frames_and_certificates_stay_right(monkeypatch):
    monkeypatch.setattr(ic3, "_TICKS_A_STEP", 50)
    heard = []
    for seed in range(300):
        design = some_design(seed)
        if restrict(design, None).design.is_sequential:
            (answer, cleared), depth = together(design, seed, heard), shortest_bug(design)
            if depth is None:
                assert certifies(design, answer.invariant)
            else:
                assert (
                    cleared
                    < depth
                    <= replay(design, answer.trace, range(len(design.properties)))[1]
                )
    assert min(heard.count("Facts"), heard.count("DesignView")) > 10


def test_a_worker_that_starts_again_gets_every_reduction_and_no_stale_lemma():
    relay, view, facts = Relay(), restrict(some_design(1), None), Facts.of([([2], 1)])
    stale, reduction, fresh = Proved(0, facts), Proved(0, view), Proved(1, facts)
    for worker, news in ((0, stale), (1, reduction), (0, stale), (0, fresh)):
        relay.take(worker, news)
    assert [relay.news_for(n) for n in (0, 1, 2, 2)] == [
        [reduction],
        [fresh],
        [reduction, fresh],
        [],
    ]
    relay.forget(2)
    assert relay.news_for(2) == [reduction, fresh]


@pytest.mark.parametrize(("handoff", "reducers"), [(True, [1]), (False, [0, 1])])
def test_one_worker_reduces_for_all_unless_the_hand_off_is_off(handoff, reducers):
    options = {"pipeline.handoff": handoff, "pipeline.effort": 0.05}
    result = solve(EXAMPLES / "bmc_fixed.aag", engines="sweep,bcsls", jobs=2, options=options)
    assert [stage.worker for stage in result.stages if stage.name == "sweep"] == reducers


@pytest.mark.parametrize("name", ["simulate", "bmc", "explore"])
def test_a_search_for_bugs_goes_on_after_a_small_reduction(name, monkeypatch):
    monkeypatch.setattr(designs, "_WORTH_A_RESTART", -1)
    lagged = 0
    for seed in range(0, 240, 3):
        design = some_design(seed)
        view = restrict(design, range(len(design.properties)))
        if shortest_bug(design) is None or not view.design.is_sequential:
            continue
        answers, search = [], stage(name)
        workspace = DesignWorkspace(view, Ledger.of(1, None, answers.append), True, 0)
        workspace.run(search, Turn(0))
        workspace.run(stage("sweep", least_gain=0), Turn(0.1))
        lagged += workspace._engines[search].view is not workspace._view
        workspace.run(search, Turn(0.1))
        trace = answers[0].trace
        assert replay(design, trace, range(len(design.properties)))[1] >= shortest_bug(design)
    assert lagged > 3
