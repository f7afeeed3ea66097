from random import Random

import pytest

from circuitsat.engines.bcsls import engine
from circuitsat.engines.bcsls.goals import SplitGoal, with_split_goal
from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.options import BcslsOptions
from circuitsat.model.evidence import Status
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.sequential.unroll import unroll
from tests.helpers.machines import counts_to, design_of
from tests.helpers.oracles import circuit_models, random_design


class Enumerator:
    """Solves any circuit but the whole one, for which a real search would be stuck."""

    def __init__(self, circuit, whole):
        self.models = [] if circuit is whole else circuit_models(circuit)
        self.verdict = Status.UNKNOWN if circuit is whole else Status.UNSAT

    def run(self, advice, turn):
        return Outcome(Status.SAT, self.models[0]) if self.models else Outcome(self.verdict)


def test_a_model_of_any_alternative_is_found_and_nothing_else_counts():
    verdicts = []
    for seed in range(150):
        whole = simplify(unroll(random_design(Random(seed), 1, 3), 3).circuit).representation
        search = with_split_goal(whole, lambda part, whole=whole: Enumerator(part, whole))
        if isinstance(search, SplitGoal):
            outcomes = (search.run(None, Turn(0.01)) for _ in range(20))
            found = next((o for o in outcomes if o.status != Status.UNKNOWN), None)
            assert (found is not None) == bool(circuit_models(whole))
            assert found is None or whole.is_satisfied_by(found.assignment)
            verdicts.append(found is not None)
    assert len(verdicts) > 10


@pytest.mark.parametrize(("variant", "is_split"), [("paper", False), ("propagate", True)])
def test_every_move_is_counted_and_the_papers_variant_keeps_its_goal(
    variant, is_split, monkeypatch
):
    searches = []
    start = engine.Bcsls.__init__
    monkeypatch.setattr(
        engine.Bcsls, "__init__", lambda *given: searches.append(given[0]) or start(*given)
    )
    circuit = simplify(unroll(design_of(counts_to(63)), 62).circuit).representation
    search = engine.create(circuit, BcslsOptions(variant), 0)
    moves = [search.run(None, Turn(0.01)).stats["moves"] for _ in range(3)][-1]
    assert (len(searches) > 1) == is_split
    assert moves == sum(each._walk.moves for each in searches) > 0
