"""Runs an engine that takes a whole design, and draws designs with known answers."""

from dataclasses import replace
from random import Random

from circuitsat.check.answers import replay
from circuitsat.engines.interface import Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.table import engine
from circuitsat.model.arrays import follow, ints
from circuitsat.support.options import configure
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.restrict import restrict
from tests.helpers.oracles import random_design, shortest_bug


def run(name, design, *, turns=1, effort=0.02, bound=None, advice=None, **settings):
    """The last outcome, and the last cleared frame."""
    options = configure(name, engine(name).options, settings)
    answers = []
    ledger = Ledger.of(1, bound, answers.append)
    search = engine(name).create_sequential(design, options, 1, ledger)
    for _ in range(turns):
        ledger.take(outcome := search.run(advice, Turn(effort)))
        if outcome.exhausted or not ledger.is_open.any():
            break
    for answer in answers:
        outcome = replace(outcome, status=answer.status, evidence=answer.evidence)
    return outcome, int(ledger.cleared[0])


def random_question(seed):
    design = random_design(Random(seed))
    properties = range(len(design.properties))
    view = restrict(design, properties)
    return view.design, shortest_bug(design), lambda t: replay(design, view.lift(t), properties)[1]


def redundant_design(seed):
    """A random design beside a near copy of itself, so that there is something to merge."""
    random = Random(seed)
    design = random_design(random, latches=3, gates=random.choice((4, 10)))
    more = Extension(design.circuit)
    forward = more.copy(design.circuit, design.inputs, 2 * design.inputs)
    following, resets = follow(forward, design.next), follow(forward, design.resets)
    for position, latch in enumerate(design.latches):
        if design.resets[position] == 2 * latch and random.random() < 0.7:
            resets[position] = 2 * latch
    if random.random() < 0.4:
        following[random.randrange(3)] = random.randrange(2 * design.circuit.num_nodes)
    differs = more.all_equal(design.properties, follow(forward, design.properties)) ^ 1
    return replace(
        design,
        circuit=more.finish(design.circuit.constraints),
        properties=ints([differs, *design.properties[: seed % 2]]),
        latches=ints([*design.latches, *forward[design.latches] >> 1]),
        next=ints([*design.next, *following]),
        resets=ints([*design.resets, *resets]),
    )


def some_design(seed):
    if seed % 3 == 0:
        return redundant_design(seed)
    return random_design(Random(seed), latches=3 + seed % 4, gates=8 + seed % 20)
