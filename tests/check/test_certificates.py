"""``check`` on certificates: ours, spoilt ones, and those that map their signals."""

from dataclasses import replace
from random import Random

import pytest

from circuitsat import Instance, UsageError, check, formats, load
from circuitsat.model.arrays import ints
from circuitsat.transform.sequential.certificate import certificate
from circuitsat.transform.sequential.restrict import restrict
from tests.helpers.certificates import failing_conditions
from tests.helpers.oracles import random_design
from tests.helpers.sequential import run

# Two latches that take one input, and a bad state in which they differ.
TWINS = b"aag 4 1 2 0 1 1\n2\n4 2\n6 2\n8\n8 4 7\n"
SPARSE_TWINS = b"aag 9 1 2 0 1 1\n18\n4 18\n12 18\n8\n8 4 13\n"
# Its certificate, with a spare input first and the latches swapped and negated.
SHUFFLED = b"aag 5 2 2 0 1 1\n2\n4\n6 5 1\n8 5 1\n10\n10 6 9\n"
UNSAFE = b"aag 2 1 1 0 0 1\n2\n4 2\n4\n"


def spoilt(witness, random):
    """One literal of it is replaced. A reset stays acyclic."""
    field = random.choice(("next", "resets", "properties", "constraints"))
    literal = random.randrange(2 if field == "resets" else 2 * witness.circuit.num_nodes)
    if field == "constraints":
        kept = witness.circuit.constraints[: random.randrange(2)]
        return replace(
            witness, circuit=replace(witness.circuit, constraints=ints([*kept, literal]))
        )
    literals = getattr(witness, field).copy()
    literals[random.randrange(len(literals))] = literal
    return replace(witness, **{field: literals})


def test_the_failing_conditions_are_those_of_exhaustive_search():
    seen, random = set(), Random(0)
    for _ in range(60):
        design = random_design(random, latches=3, gates=10)
        properties = tuple(range(len(design.properties)))
        view = restrict(design, properties)
        invariant = view.lift_answer(run("ic3", view.design, effort=5)[0]).invariant
        made = invariant and certificate(design, properties, invariant)
        for witness in (made, *(spoilt(made, random) for _ in range(6))) if made else ():
            judgement = check(Instance(design, "aag"), formats.render(witness, "aag"))
            named = {why.split()[0] for holds, why in judgement.claims if not holds}
            assert named == failing_conditions(design, witness)
            assert witness is not made or judgement
            seen |= named
    assert seen == {"Reset", "Transition", "Safety", "Base", "Step"}


@pytest.mark.parametrize(
    ("model", "tail", "is_valid"),
    [
        (TWINS, b"c\nby a tool\nMAPPING 3\n4 2\n9 4\n7 6\n", True),
        (TWINS, b"i1 = 2\nl0 = 7\nl1 = 5\n", True),
        (SPARSE_TWINS, b"i1 = 18\nl0 = 13\nl1 = 5\n", True),
        (TWINS, b"c\nMAPPING 3\n4 2\n8 4\n7 6\n", False),
        (TWINS, b"c\nMAPPING 0\n", False),
        (TWINS, b"", False),
    ],
)
def test_signals_pair_up_by_comment_then_symbol_then_position(model, tail, is_valid):
    assert bool(check(model, SHUFFLED + tail)) == is_valid


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        (b"1\n0 4\n", "pairs 0 with 4; both must be inputs or latches"),
        (b"2\n2 2\n3 4\n", "names an input or latch twice"),
        (b"1\n2 40\n", "pairs 2 with 40"),
        (b"2\n2 2\n", "has 1 of its 2 pairs"),
    ],
)
def test_a_mapping_cannot_make_a_bug_disappear(mapping, cause):
    ((holds, why),) = check(UNSAFE, b"aag 1 1 0 0 0 1\n2\n0\nc\nMAPPING " + mapping).claims
    assert (holds, cause in why) == (False, True)


def test_a_certificate_may_be_for_one_property():
    model = b"aag 3 1 2 0 0 2\n2\n4 4\n6 2\n4\n6\nb1 taken\n"
    witness = b"aag 3 1 2 0 0 1\n2\n4 4\n6 2\n4\n"
    assert check(model, witness, property=0).claims == (
        (True, "the certificate proves that no run reaches b0; it leaves b1 (taken) unproved"),
    )
    assert check(model, witness).claims == (
        (False, "Safety fails: the certificate's property allows b1 (taken)"),
    )
    with pytest.raises(UsageError, match="property is for certificates"):
        check(load(model), b"1\nb1\n00\n1\n0\n.\n", property=1)
