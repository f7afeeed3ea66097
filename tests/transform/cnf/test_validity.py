from random import Random

from circuitsat.model.arrays import ints
from circuitsat.support.steps import finished
from circuitsat.transform.cnf.validity import follows
from tests.helpers.designs import truth_table
from tests.helpers.oracles import random_design


def test_what_follows_is_what_the_truth_table_says_for_every_kind_of_gate():
    answers, random = set(), Random(0)
    for _ in range(200):
        design = random_design(random, latches=2, gates=12)
        premises, goals = (
            [random.randrange(2 * design.circuit.num_nodes) for _ in range(random.randrange(3))]
            for _ in range(2)
        )
        rows = truth_table(design, premises + goals)
        truth = all(all(row) for row in rows if all(row[: len(premises)]))
        assert finished(follows(design.circuit, ints(premises), ints(goals))) == truth
        answers.add(truth)
    assert answers == {True, False}
