import doctest
import operator
import subprocess
import sys
import threading

import pytest

import circuitsat
from circuitsat import Builder, InputError, Status, UsageError, load, solve
from tests.helpers.commands import ENVIRONMENT
from tests.helpers.machines import combination_lock, counts_to, pigeonhole


def test_values_come_by_name_for_every_frame():
    result = solve(counts_to(5), bound=5)
    assert (result.status, result.depth, result.property) == (Status.SAT, 5, 0)
    assert [frame["count[0]"] for frame in result.trace] == [False, True] * 3
    assert all(frame["enable"] for frame in result.trace[:5])
    assert result.values["full"] is True


def test_a_bound_below_the_bug_is_bounded():
    result = solve(counts_to(5), bound=4)
    assert (result.status, result.depth, dict(result.values)) == (Status.BOUNDED, 4, {})


def test_a_builder_without_latches_asks_for_its_constraints():
    builder = Builder()
    a, b, c = (builder.input(name) for name in "abc")
    builder.constrain(builder.exactly(2, [a, b, c]) & builder.ite(a, b ^ c, False) & ~b)
    builder.name(a | b, "either")
    assert solve(builder).values == {"a": True, "b": False, "c": True, "either": True}


def test_properties_are_chosen_by_name_or_number():
    builder = Builder()
    builder.bad(False, "never")
    builder.bad(builder.input("x"), "sometimes")
    assert solve(builder).property == 1
    assert solve(builder, property="never").status == Status.UNSAT
    assert solve(builder, property=1).witness == "1\nb1\n\n1\n.\n"


def test_misuse_is_refused_clearly():
    builder = Builder()
    builder.bad(builder.latch("open"))
    with pytest.raises(InputError, match="latch 'open' has no next value"):
        solve(builder)
    with pytest.raises(InputError, match="another Builder"):
        builder.constrain(Builder().input("x"))
    with pytest.raises(TypeError, match="no truth value"):
        bool(builder.input("x"))
    with pytest.raises(UsageError, match="jobs must be a whole number of at least 1"):
        solve(counts_to(1), jobs=0)


def test_one_job_with_a_seed_repeats_exactly():
    def run(seed):
        result = solve(combination_lock(10, 6), jobs=1, seed=seed, engines="simulate,bcsls")
        return result.witness, [(stage.name, stage.stats) for stage in result.stages]

    assert run(7) == run(7) != run(8)


@pytest.mark.parametrize("handoff", [True, False])
def test_the_backbone_goes_from_bcsls_to_cdcl(handoff):
    options = {"pipeline.effort": 0.3, "pipeline.handoff": handoff}
    result = solve(pigeonhole(12), jobs=1, engines=["bcsls", "cdcl"], options=options)
    bcsls, cdcl = (stage.stats for stage in result.stages)
    assert result.status == Status.UNKNOWN
    handed = [bcsls.get("passed_literals"), cdcl.get("received_literals"), cdcl.get("phases")]
    assert all(handed) if handoff else not any(handed)


def test_progress_can_cancel_a_run_in_a_thread():
    cancel, results = threading.Event(), []

    def watch(progress):
        if any(stage.state == "running" for stage in progress.stages):
            cancel.set()

    thread = threading.Thread(
        target=lambda: results.append(solve(pigeonhole(16), progress=watch, cancel=cancel, jobs=1))
    )
    thread.start()
    thread.join()
    assert (results[0].status, results[0].failures) == (Status.UNKNOWN, ())


@pytest.mark.parametrize("prelude", ["", "threading.Timer(0.1, print).start()"])
def test_a_script_needs_no_main_guard(tmp_path, prelude):
    script = tmp_path / "script.py"
    script.write_text(
        f"import circuitsat, threading\nprint('once')\n{prelude}\n"
        "print(circuitsat.solve(b'p cnf 1 1\\n-1 0\\n', jobs=2).values[1])\n"
    )
    output = subprocess.run([sys.executable, script], capture_output=True, env=ENVIRONMENT).stdout
    assert output.split() == [b"once", b"False"]


@pytest.mark.parametrize("name", circuitsat.__all__)
def test_public_names_exist_and_their_examples_run(name):
    public = getattr(circuitsat, name)
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(public, name):
        runner.run(example)
    assert (public.__name__, runner.failures) == (name, 0)


def test_a_lower_bound_above_the_tolerance_is_unsat_without_the_optimum():
    hard = load(pigeonhole(16)).problem
    clashes = [[sign * (hard.num_variables + n)] for n in (1, 2) for sign in (1, -1)]
    assert solve(hard.to_clauses() + clashes, tolerance=1, timeout=120).status == Status.UNSAT


def test_maxsat_leaves_the_definitions_of_products_hard():
    text = b"* #variable= 2 #constraint= 6\n" + b"+1 x1 x2 >= 1;\n+1 ~x1 >= 1;\n" * 3
    result = solve(text, maxsat=True)
    assert (result.status, result.cost) == (Status.OPTIMUM, 3)


def test_clauses_with_millions_of_unused_variables_are_refused():
    with pytest.raises(InputError, match="number them consecutively"):
        load([[200_000_000]])


@pytest.mark.parametrize(("compare", "equal"), [(operator.eq, True), (operator.ne, False)])
def test_comparing_signals_makes_a_gate(compare, equal):
    circuit = circuitsat.Builder()
    x, y = circuit.input("x"), circuit.input("y")
    circuit.constrain(compare(x, y))
    circuit.bad(x)
    assert circuitsat.solve(circuit, jobs=1).values["y"] is equal
    assert len({x, y, x}) == 2


def test_a_name_stands_for_all_properties_that_bear_it():
    design = b"aag 0 0 0 0 0 3\n1\n0\n1\nb1 twice\nb2 twice\n"
    assert circuitsat.solve(design, property="twice", jobs=1).property == 2
