"""Each reduction of a design keeps its runs, and carries traces and invariants back."""

import pytest

from circuitsat import Builder, SolverError, apply, convert, preprocess
from circuitsat.check.answers import replay
from circuitsat.model.arrays import FALSE
from circuitsat.support.steps import finished
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.circuit.rewriter import carried_over
from circuitsat.transform.circuit.two_level import rewritten
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sweep import correspondence, designs
from circuitsat.transform.sweep.tally import Tally
from tests.helpers.certificates import certifies
from tests.helpers.designs import behaviour
from tests.helpers.machines import counter, design_of
from tests.helpers.oracles import shortest_bug
from tests.helpers.sequential import run, some_design

REDUCTIONS = [reduction for _, reduction in designs.reductions(3)]


def reduced(design, *reductions):
    view = restrict(design, range(len(design.properties)))
    view = view.then(restrict(designs.narrowed(view.design), [0]))
    for reduction in reductions:
        view = view.then(finished(reduction(view.design, designs.Context(100, 0, Tally()))))
    return view


@pytest.mark.parametrize("chosen", [*([r] for r in REDUCTIONS), REDUCTIONS])
def test_answers_lift_through_a_reduction(chosen, monkeypatch):
    gains, first = 0, 24 * REDUCTIONS.index(chosen[-1]) + len(chosen)
    for seed in range(first, first + 24):
        monkeypatch.setattr(correspondence, "_QUIET_FROM_RESET", seed % 2 * 20)
        design = some_design(seed)
        view, depth = reduced(design, *chosen), shortest_bug(design)
        assert shortest_bug(view.design) == depth
        gains += view.design.circuit.num_nodes < reduced(design).design.circuit.num_nodes
        answer = view.lift_answer(run("ic3", view.design, effort=5)[0])
        if depth is None:
            assert certifies(design, answer.invariant)
        else:
            assert replay(design, answer.trace, range(len(design.properties)))[1] >= depth
    assert gains


@pytest.mark.parametrize("seed", range(40))
def test_rewriting_keeps_every_function_and_adds_no_gate(seed):
    design = to_aig(some_design(3 * seed + 1))
    simpler = carried_over(design, *rewritten(design.circuit))
    assert behaviour(simpler) == behaviour(design)
    assert simpler.circuit.num_gates <= design.circuit.num_gates


def test_ternary_simulation_finds_latches_that_hold_each_other_constant():
    builder = Builder()
    free, low, high = builder.input("free"), builder.latch("low"), builder.latch("high", reset=True)
    moving = builder.latch("moving")
    builder.set_next(low, free & ~high)
    builder.set_next(high, free | ~low)
    builder.set_next(moving, free | low)
    builder.bad(moving & high)
    assert reduced(design_of(builder), designs.constant_latches).latches.tolist() == [2]


def retimed():
    """A gate before a latch, and the same gate after two."""
    builder = Builder()
    x, y = builder.input("x"), builder.input("y")
    before, left, right = (builder.latch(name) for name in ("before", "left", "right"))
    for latch, value in ((before, x & y), (left, x), (right, y)):
        builder.set_next(latch, value)
    builder.bad(before ^ (left & right))
    return builder


def test_gates_correspond_where_latches_do_not():
    design = design_of(retimed())
    assert len(reduced(design, designs.equal_latches, designs.equal_gates).design.latches) == 3
    assert reduced(design, *REDUCTIONS[:6]).design.properties[0] == FALSE


def test_equalities_may_rest_on_the_constraints():
    builder = Builder()
    x, y = builder.input("x"), builder.input("y")
    builder.constrain(x == y)
    builder.bad(counter(builder, 12, x, "a")[-1] ^ counter(builder, 12, y, "b")[-1])
    assert reduced(design_of(builder), designs.equal_latches).design.properties[0] == FALSE


def test_a_constraint_is_not_lost_to_what_it_implies():
    builder = Builder()
    x, y, seen = builder.input("x"), builder.input("y"), builder.latch("seen")
    builder.constrain(~(x & y))
    builder.set_next(seen, True)
    builder.bad(seen & x)
    design = design_of(builder)
    view = reduced(design, *REDUCTIONS)
    assert len(view.design.circuit.constraints) == 1


def test_deeper_induction_proves_more():
    builder = Builder()
    x, y = builder.input("x"), builder.input("y")
    first, second, third = (builder.latch(name) for name in ("first", "second", "third"))
    for latch, value in (
        (first, x & y),
        (second, x & ~y),
        (third, builder.all_of([first, second, x])),
    ):
        builder.set_next(latch, value)
    builder.bad(third)
    design = design_of(builder)
    assert (
        reduced(design, lambda *given: designs.equal_signals(2, *given)).design.properties[0]
        == FALSE
    )


def test_the_engine_proves_what_its_reductions_settle():
    design = design_of(retimed())
    outcome, _ = run("sweep", design, effort=5)
    assert not outcome.reduced.design.properties.any()
    assert certifies(design, outcome.reduced.lift_invariant(by_induction(outcome.reduced.design)))


def test_equalities_that_cadical_does_not_confirm_are_not_handed_out(monkeypatch, tmp_path):
    def never(*_):
        yield 0.0
        return False

    monkeypatch.setattr(correspondence.Correspondence, "_refutes", never)
    builder = Builder()
    builder.bad(counter(builder, 20, builder.input("enable"))[-1])
    convert(builder, tmp_path / "d.aig")
    with pytest.raises(SolverError, match="does not confirm"):
        apply("sweep", builder)
    with pytest.raises(SolverError, match="does not confirm"):
        preprocess(tmp_path / "d.aig", tmp_path / "s.aig", tmp_path / "map")
