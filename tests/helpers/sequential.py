"""Runs an engine that takes a whole design, and draws designs with known answers."""

from random import Random

from circuitsat.check.answers import replay
from circuitsat.engines.interface import Turn
from circuitsat.engines.table import engine
from circuitsat.model.evidence import Status
from circuitsat.support.options import configure
from circuitsat.transform.sequential.restrict import restrict
from tests.helpers.oracles import random_design, shortest_bug


def run(name, design, *, turns=1, effort=0.02, bound=None, advice=None, **settings):
    """The last outcome, and the last cleared frame."""
    options = configure(name, engine(name).options, settings)
    search, cleared = engine(name).create_sequential(design, options, 1), [-1]
    for _ in range(turns):
        turn = Turn(effort, bound=bound, cleared=max(cleared), on_cleared=cleared.append)
        outcome = search.run(advice, turn)
        if outcome.status != Status.UNKNOWN or outcome.exhausted:
            break
    return outcome, max(cleared)


def random_question(seed):
    design = random_design(Random(seed))
    properties = range(len(design.properties))
    view = restrict(design, properties)
    return view.design, shortest_bug(design), lambda t: replay(design, view.lift(t), properties)[1]
