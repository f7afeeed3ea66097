"""Solver against brute force, over series of questions."""

import itertools
import json
import pickle
import signal
import threading
from random import Random

import numpy as np
import pytest

from circuitsat import Builder, Instance, Solver, SolverError, UsageError, solve
from circuitsat.model.signals import named_literals
from circuitsat.pipeline import in_process
from circuitsat.pipeline.arbiter import Arbiter
from circuitsat.pipeline.incremental import questions
from tests.helpers.hybrids import random_hybrid
from tests.helpers.machines import counts_to, pigeonhole
from tests.helpers.oracles import bit_rows, node_values, random_cnf, random_design, value_of


@pytest.fixture(params=["in process", "escalated"])
def route(request, monkeypatch):
    """Escalated questions get the real schedule, but in this process."""

    def search(instance, job, controls):
        arbiter = Arbiter(instance, job, controls.started)
        in_process.run_inline(job.asking(jobs=2), arbiter)
        return arbiter.conclusion()

    monkeypatch.setattr(questions, "search", search)
    if request.param == "escalated":
        monkeypatch.setattr(questions, "_SLICES", 0)


def some_literals(random, variables, most):
    return [random.randint(1, variables) * random.choice((1, -1)) for _ in range(most)]


@pytest.mark.parametrize("seed", range(30))
def test_formulas(seed, route):
    random = Random(seed)
    kinds = (
        random_cnf(random, 6, 8),
        random_hybrid(random, 6, 2),
        random_hybrid(random, 6, 4, soft=0.6),
    )
    problem = kinds[seed % 3]
    solver, costs = Solver(Instance(problem, "hybrid")), {}
    for bits in bit_rows(7):
        if (cost := problem.cost(np.array([0, *bits[:6]], np.uint8))) is not None:
            costs[tuple(n if bit else -n for n, bit in enumerate(bits, 1))] = cost
    for clause in [7, -7], *(some_literals(random, 7, 3) for _ in range(3)):
        solver.add_clause(iter(clause))
        costs = {model: cost for model, cost in costs.items() if set(clause) & set(model)}
        assume = some_literals(random, 7, random.randint(0, 3))
        fitting = {model: cost for model, cost in costs.items() if set(assume) <= set(model)}
        result = solver.solve(assume)
        if fitting:
            assert fitting[tuple(result.model)] == min(fitting.values())
            assert result.core is None
        else:
            assert result.status == "unsat"
            assert set(result.core) <= set(assume)
            assert not any(set(result.core) <= set(model) for model in costs)
        over = random.sample(range(1, 8), 2)
        found = [tuple(model[n] for n in over) for model in solver.models(over, assume=assume)]
        assert sorted(found) == sorted({tuple(n in model for n in over) for model in fitting})


def runs_of(design, bound):
    """Each counterexample up to its first bad frame, as the named values of each frame."""
    named, leaves = named_literals(design), design.inputs.tolist() + design.latches.tolist()
    paths = [(state, ()) for state in bit_rows(len(design.latches))]
    for frame in range(bound + 1):
        earlier, paths = paths, []
        for (state, past), inputs in itertools.product(earlier, bit_rows(len(design.inputs))):
            values = node_values(design.circuit, dict(zip(leaves, inputs + state, strict=True)))
            is_reset = frame or tuple(value_of(values, x) for x in design.resets) == state
            if is_reset and all(value_of(values, x) for x in design.circuit.constraints):
                run = (*past, {name: bool(value_of(values, x)) for name, x in named.items()})
                if any(value_of(values, x) for x in design.properties):
                    yield run
                else:
                    paths.append((tuple(value_of(values, x) for x in design.next), run))


def keeps(run, clause):
    """Nothing is asked of a frame that the run does not have."""
    return any((at or 0) >= len(run) for (_, at), _ in clause) or all(
        any(run[now if at is None else at][name] == value for (name, at), value in clause)
        for now in range(len(run))
    )


@pytest.mark.parametrize("seed", range(40))
def test_designs(seed, route):
    random = Random(seed)
    design = random_design(random, latches=3)
    solver, runs = Solver(Instance(design, "aag"), 2), list(runs_of(design, 2))

    def terms(count):
        signals = itertools.product(("i0", "i1", "l0", "l1"), (None, 0, 1, 2))
        return [(signal, random.random() < 0.5) for signal in random.sample(list(signals), count)]

    def spelt(chosen):
        return {name if at is None else (name, at): value for (name, at), value in chosen}

    for _ in range(3):
        clause, assume = terms(3), terms(random.randint(0, 3))
        solver.add_clause("!" * (not v) + n + f"@{at}" * (at is not None) for (n, at), v in clause)
        runs = [run for run in runs if keeps(run, clause)]
        fitting = [run for run in runs if all(keeps(run, [term]) for term in assume)]
        result = solver.solve(spelt(assume))
        if fitting:
            assert tuple(result.trace) in fitting
        else:
            core = [term for term in assume if spelt([term]).items() <= result.core.items()]
            assert (result.status, result.depth, len(core)) == ("bounded", 2, len(result.core))
            assert not any(all(keeps(run, [term]) for term in core) for run in runs)
        found = [tuple(model.items()) for model in solver.models(["i0"], assume=spelt(assume))]
        seen = {tuple((f"i0@{n}", frame["i0"]) for n, frame in enumerate(run)) for run in fitting}
        assert sorted(found) == sorted(seen)


def test_a_design_without_a_property_has_every_frame():
    builder = Builder()
    latch = builder.latch("on", reset=None)
    builder.set_next(latch, latch ^ builder.input("flip"))
    solver = Solver(builder, 2)
    assert len(list(solver.models())) == 16
    assert [frame["on"] for frame in solver.solve(["flip", "on@2"]).trace] == [True, False, True]
    assert sorted(solver.solve(["flip@0", "on@0", "flip@2", "on@1"]).core) == [
        "flip@0",
        "on@0",
        "on@1",
    ]


def test_a_property_that_always_fails_is_still_a_property():
    """The constraint holds in frame 0 alone."""
    builder = Builder()
    late = builder.latch("late")
    builder.set_next(late, True)
    builder.constrain(~late)
    builder.bad(True)
    for source in (builder, b"aag 1 0 1 0 0 1 1\n2 1\n1\n3\n"):
        result = Solver(source, 2).solve()
        assert (result.status, result.depth) == ("sat", 0)


def test_a_core_of_solve_rests_on_no_frame_after_the_first_bad_one():
    builder = Builder()
    x, y, z = map(builder.input, "xyz")
    late = builder.latch("late")
    builder.set_next(late, True)
    builder.constrain(~(late & x))
    builder.constrain(~(y & z))
    core = solve(builder, bound=2, assume=dict.fromkeys("xyz", True)).core
    assert core == {"y": True, "z": True}


def test_enumerations_do_not_disturb_each_other_or_later_questions():
    solver = Solver([[1, 2, 3]])
    first = solver.models()
    seen = [next(first)]
    assert len(list(solver.models([1, 2]))) == 4
    assert solver.solve(seen[0]).values == seen[0]
    assert len(seen + list(first)) == 7


@pytest.mark.parametrize(
    ("source", "literal", "message"),
    [
        ([[1, 2]], 0, "variables 1 to 2"),
        ([[1, 2]], 3, "there is no '3'"),
        ([[1, 2]], True, "there is no 'True'"),
        ([[1, 2]], 1.0, "there is no '1.0'"),
        (counts_to(2), "enabel", "did you mean 'enable'"),
        (counts_to(2), "enable@4", "frames are 0 to 3"),
        (counts_to(2), ("enable", -1), "frames are 0 to 3"),
    ],
)
def test_a_wrong_literal_is_named_and_harms_nothing(source, literal, message):
    solver = Solver(source, 3)
    with pytest.raises(UsageError, match=message):
        solver.solve([literal])
    assert solver.solve().status == "sat"


def test_a_design_needs_a_bound():
    with pytest.raises(UsageError, match="needs a bound"):
        Solver(counts_to(2))


def test_a_hard_question_goes_to_the_pipeline():
    random = Random(1)
    rows = [random.sample(range(1, 121), 12) for _ in range(90)]
    odd = np.flatnonzero(np.bincount(np.ravel(rows)) % 2).tolist()
    lines = ["x " + " ".join(map(str, [*row, 0])) for row in [*rows, odd]]
    result = Solver("\n".join(["p cnf 120 91", *lines]).encode(), jobs=2).solve([1])
    assert (result.status, result.engine, result.core) == ("unsat", "gauss", [1])


def test_limits_and_ctrl_c_hold(monkeypatch):
    monkeypatch.setattr(questions, "_SLICES", 10**9)
    solver, stop = Solver(pigeonhole(14)), threading.Event()
    assert solver.solve(timeout=0.05).status == "unknown"
    with pytest.raises(SolverError, match="before all models"):
        next(solver.models(timeout=0.05))
    timers = (
        threading.Timer(0.05, stop.set),
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]),
    )
    timers[0].start()
    assert solver.solve(cancel=stop).status == "unknown"
    with pytest.raises(KeyboardInterrupt):
        timers[1].start(), solver.solve()
    assert sorted(solver.solve([1, 15]).core) == [1, 15]
    for timer in timers:
        timer.join()


@pytest.mark.parametrize(
    "source",
    [[[1, 2], [-1]], b"p cnf 3 1\nx 1 2 3 0\n", b"h 1 2 0\n3 -1 0\n4 -2 0\n", counts_to(3)],
)
def test_an_easy_problem_starts_no_worker(source, monkeypatch):
    monkeypatch.setattr("circuitsat.pipeline.runs.run", None)
    assert solve(source).status in ("sat", "optimum")


def test_an_easy_problem_heeds_a_limit_that_has_passed():
    stop = threading.Event()
    stop.set()
    assert solve([[1]], timeout=0).status == solve([[1]], cancel=stop).status == "unknown"


def test_solve_gives_a_core_too():
    assert sorted(solve([[1, 2], [3, 4]], assume=iter([3, -1, -2])).core) == [-2, -1]
    assume = {"enable": False, "count[5]": False}
    assert solve(counts_to(2), bound=4, assume=assume).core == {"enable": False}
    assert solve(counts_to(2), assume=assume).core == assume
    assert solve([[1], [-1]]).core == []


def test_results_pickle_with_their_proofs_and_their_values_are_json():
    results = solve(pigeonhole(3), proof=True), solve(counts_to(3)), solve([[1], [-2]], assume=[2])
    refuted, found, assumed = pickle.loads(pickle.dumps(results))
    assert bytes(refuted.proof) == bytes(results[0].proof) != b""
    assert (found.witness, assumed.core) == (results[1].witness, [2])
    assert json.loads(json.dumps(found.values))["full"] is True
    assert json.dumps(solve([[1], [-2]]).values) == '{"1": true, "2": false}'


def test_clauses_come_from_any_iterable():
    def reused():
        clause = [0]
        for clause[0] in (1, -2):
            yield clause

    sources = (
        reused(),
        map(iter, [[1], [-2]]),
        {frozenset([1]), (-2,)},
        {"a": [1], "b": [-2]}.values(),
    )
    assert [solve(source).model for source in sources] == [[1, -2]] * 4


def test_a_result_without_a_model_is_true_with_a_warning():
    assert solve([[1]])
    with pytest.warns(UserWarning, match="true even if it is unsat"):
        assert solve([[1], [-1]])


def test_a_python_sat_without_proofs_is_named(monkeypatch):
    monkeypatch.delattr("pysolvers.flushpr")
    with pytest.raises(UsageError, match="does not give access to CaDiCaL's proof"):
        solve([[1], [-1]], proof=True)


def test_long_sums_are_not_encoded_in_process(monkeypatch):
    monkeypatch.setattr("circuitsat.pipeline.in_process.run_briefly", None)
    rows = [" ".join(f"+{n * k % 37 + 1} x{n}" for n in range(1, 26)) for k in range(1, 11)]
    assert solve("".join(f"{row} >= 200 ;\n" for row in rows).encode(), jobs=1).status == "sat"
