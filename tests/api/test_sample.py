"""Samples against enumeration."""

import math
import threading
from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest
from pysat.solvers import Solver

import circuitsat
from circuitsat import Builder, UsageError
from circuitsat.engines.sampling import methods, sampler
from circuitsat.support.errors import InternalError
from tests.helpers.encodings import random_encoding
from tests.helpers.hybrids import assignments, random_hybrid

EACH = 60


def rows_of(samples):
    return [tuple(row) for row in np.column_stack([*samples.arrays().values()]).tolist()]


def assert_uniform(rows, solutions):
    """Each occurs, and chi-squared is within five standard deviations of its mean."""
    counts, mean = Counter(rows), len(rows) / len(solutions)
    assert set(counts) == set(solutions)
    chi = sum((count - mean) ** 2 / mean for count in counts.values())
    assert chi < len(solutions) + 5 * math.sqrt(2 * len(solutions))


def gates_and_clauses(seed):
    random = Random(seed)
    clauses, _ = random_encoding(random, 8, 12)
    for _ in range(5):
        clauses.append([random.choice((-1, 1)) * x for x in random.sample(range(1, 21), 2)])
    over = sorted(random.sample(range(1, 21), 7)) if seed % 2 else list(range(1, 21))
    with Solver(bootstrap_with=[*clauses, *([x, -x] for x in over)]) as solver:
        solutions = {tuple(model[x - 1] > 0 for x in over) for model in solver.enum_models()}
    return clauses, over, solutions


@pytest.fixture
def without_diagrams(monkeypatch):
    monkeypatch.setattr(methods, "_LARGEST_FUNCTION", 0)


@pytest.mark.parametrize("fast", [0, math.inf])
@pytest.mark.parametrize("seed", range(12))
def test_clauses_and_their_projections(seed, fast, monkeypatch):
    monkeypatch.setattr(sampler, "_FAST", fast or 1e-9)
    clauses, over, solutions = gates_and_clauses(seed)
    samples = circuitsat.sample(clauses, EACH * len(solutions) + 1, over=over, seed=seed)
    assert samples.status == ("sat" if solutions else "unsat")
    if solutions:
        assert samples.exact
        assert_uniform(rows_of(samples), solutions)


@pytest.mark.parametrize("seed", range(12))
def test_sums_and_parities(seed):
    hybrid = random_hybrid(Random(seed), rows=3)
    values = [row for row in assignments(hybrid.num_variables) if hybrid.cost(row) is not None]
    instance = circuitsat.Instance(hybrid, "hybrid")
    samples = circuitsat.sample(instance, EACH * len(values) + 1)
    assert samples.status == ("sat" if values else "unsat")
    if values:
        assert_uniform(rows_of(samples), {tuple(map(bool, row[1:])) for row in values})


def test_a_system_of_parities_is_eliminated():
    random = Random(1)
    rows = [random.sample(range(1, 61), 9) for _ in range(54)]
    text = "p cnf 60 54\n" + "".join(f"x{' '.join(map(str, row))} 0\n" for row in rows)
    samples = circuitsat.sample(text.encode(), 64 * EACH)
    drawn = rows_of(samples)
    assert (samples.method, samples.exact, len(set(drawn))) == ("gauss", True, 64)
    assert all(sum(values[x - 1] for x in row) % 2 for values in set(drawn) for row in rows)
    assert_uniform(drawn, set(drawn))


@pytest.mark.usefixtures("without_diagrams")
def test_the_walk_reaches_every_solution_and_does_not_claim_to_be_exact(monkeypatch):
    monkeypatch.setattr(sampler, "_FAST", math.inf)
    monkeypatch.setattr(sampler, "_SLOWEST", math.inf)
    clauses, over, solutions = gates_and_clauses(2)
    samples = circuitsat.sample(clauses, EACH * len(solutions), over=over)
    assert ("walk" in samples.method, samples.exact) == (True, False)
    assert set(rows_of(samples)) == solutions


@pytest.mark.usefixtures("without_diagrams")
def test_rejection_with_hidden_inputs_is_not_called_exact():
    assert not circuitsat.sample([[1, 2, 3], [1, 4]], 10, over=[1, 2]).exact


def test_comments_name_the_variables():
    for comment in ("c ind 3 1 0", "c p show 3 0\nc p show 1 0"):
        samples = circuitsat.sample(f"{comment}\np cnf 3 2\n1 2 0\n-2 3 0\n".encode(), 3 * EACH)
        drawn = samples.arrays()
        assert list(drawn) == [3, 1]
        assert_uniform([*zip(drawn[1], drawn[3], strict=True)], {(1, 0), (1, 1), (0, 1)})


def test_a_seed_repeats():
    clauses, _, _ = gates_and_clauses(2)
    first, again, other = (rows_of(circuitsat.sample(clauses, 99, seed=n)) for n in (1, 1, 2))
    assert first == again != other


def test_runs_of_a_design_that_reach_its_property():
    builder = Builder()
    push, before = builder.input("push"), builder.latch("before")
    seen = builder.latch("seen")
    builder.set_next(before, push)
    builder.set_next(seen, seen | push)
    builder.constrain(~(push & before))
    builder.bad(seen & push)
    runs = [run for run in product((0, 1), repeat=6) if "1, 1" not in str(run) and sum(run) > 1]
    drawn = circuitsat.sample(builder, EACH * len(runs), bound=5).arrays()["push"]
    assert_uniform([*map(tuple, drawn.tolist())], runs)
    with pytest.raises(UsageError, match="need a bound"):
        circuitsat.sample(builder, 1)


def test_no_solution_comes_with_a_minimal_core():
    samples = circuitsat.sample([[1, 2], [3], [4, 5], [-3, 4], [-4], [1, -4]], 5)
    assert (samples.status, samples.core, list(samples)) == ("unsat", [2, 4, 5], [])


def test_a_limit_leaves_the_samples_so_far():
    cancel = threading.Event()
    samples, count = circuitsat.sample([[1, 2]], 10**12, cancel=cancel), 0
    for batch in samples:
        count += len(batch[1])
        cancel.set()
    assert (samples.status, samples.count) == ("sat", count)
    assert circuitsat.sample([[1, 2]], 5, cancel=cancel).status == "unknown"


def test_a_wrong_sample_is_never_given(monkeypatch):
    def anything(self, count):
        yield 0.0
        return np.zeros((count, 2), np.uint8)

    for method in (methods.Rejection, methods.Diagram):
        monkeypatch.setattr(method, "draw", anything)
    with pytest.raises(InternalError, match="breaks a constraint"):
        circuitsat.sample([[1, 2]], 5).arrays()


@pytest.fixture
def source(tmp_path):
    def write(text):
        (path := tmp_path / "stimulus.sv").write_text(text)
        return path

    return write


def test_verilog_assumptions_give_whole_words(source):
    path = source(
        """module stimulus(input [3:0] a, input [2:0] b, input [69:0] wide);
        always_comb begin assume (a + b < 9); assume (wide[69:2] == '1); odd: cover (a[0]); end
        endmodule"""
    )
    pairs = {(a, b) for a in range(1, 16, 2) for b in range(8) if a + b < 9}
    drawn = circuitsat.sample(path, EACH * len(pairs)).arrays()
    assert_uniform([*zip(drawn["a"].tolist(), drawn["b"].tolist(), strict=True)], pairs)
    assert set(drawn["wide"]) == set(range(2**70 - 4, 2**70))


def test_verilog_with_registers(source):
    path = source(
        """module stimulus(input clk, input [1:0] step, output logic [3:0] sum = 0);
        always_ff @(posedge clk) sum <= sum + step;
        assume property (@(posedge clk) step != 2);
        four: cover property (@(posedge clk) sum == 4);
        endmodule"""
    )
    runs = [run for run in product((0, 1, 3), repeat=4) if 4 in np.cumsum(run[:3])]
    drawn = circuitsat.sample(path, EACH * len(runs), bound=3, over=["step", "sum"]).arrays()
    assert_uniform([*map(tuple, drawn["step"].tolist())], runs)
    assert (drawn["sum"][:, 1:] == drawn["step"].cumsum(axis=1)[:, :-1]).all()
    assert list(circuitsat.sample(path, 1, bound=3).arrays()) == ["step"]
    with pytest.raises(UsageError, match="need a bound"):
        circuitsat.sample(path, 1)
    with pytest.raises(UsageError, match="four"):
        circuitsat.sample(path, 1, bound=3, property="five")


def test_registers_that_no_constraint_reads_need_no_bound(source):
    path = source(
        """module stimulus(input clk, input [1:0] a, output logic [1:0] q);
        always_ff @(posedge clk) q <= a;
        always_comb assume (a != 1);
        endmodule"""
    )
    assert set(circuitsat.sample(path, 100).arrays()["a"].ravel()) == {0, 2, 3}
