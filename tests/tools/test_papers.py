"""The generators against brute force, and a trial of the scripts."""

import itertools

import networkx as nx
import pytest
from pysat.solvers import Solver

from circuitsat import formats, solve
from tools.micro import accelerator
from tools.papers import arithmetic, hybrids
from tools.papers.__main__ import main


def models(cnf, count):
    clauses = [
        [*map(int, line.split()[:-1])] for line in formats.render(cnf, "cnf").splitlines()[1:]
    ]
    with Solver(bootstrap_with=clauses) as solver:
        return [[x > 0 for x in model[:count]] for model in solver.enum_models()]


def number(bits):
    return sum(bit << place for place, bit in enumerate(bits))


@pytest.mark.parametrize(("product", "pairs"), [(143, {(11, 13), (13, 11)}), (131, set())])
def test_the_models_of_factoring_are_the_factors(product, pairs):
    found = models(arithmetic.factoring(product), 11)
    assert {(number(bits[:7]), number(bits[7:])) for bits in found} == pairs


def test_parity_learning_has_few_secrets():
    assert 0 < len(models(arithmetic.parity_learning(8, 1), 8)) < 16


def test_a_cover_may_be_a_tenth_larger_than_the_least():
    graph = nx.random_regular_graph(3, 10, 1)
    least = min(
        size
        for size in range(10)
        for cover in itertools.combinations(graph, size)
        if all(a in cover or b in cover for a, b in graph.edges)
    )
    result = solve(text := hybrids.vertex_cover(10, 1).text, jobs=1)
    assert text.splitlines()[-1].startswith(b"d %d " % (10 - least - 1))
    assert least <= sum(result.values.values()) <= least + 1


def test_the_planted_secret_is_within_the_tolerance():
    text, tolerance = hybrids.parity_with_errors(8, 1)
    assert 0 < solve(text, maxsat=True, jobs=1).cost <= tolerance == 4


def test_a_trial_prints_every_table_and_draws_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("tools.papers.continuous._SECONDS", 0.2)
    main(["--quick", "--out", str(tmp_path)])
    tables = {
        part.partition("\n")[0]: [
            line.strip("| ").split(" | ") for line in part.splitlines() if line.startswith("|")
        ]
        for part in capsys.readouterr().out.split("## ")[1:]
    }
    first = {title: dict(zip(rows[0], rows[2], strict=False)) for title, rows in tables.items()}
    moves = first["BC-SLS against WalkSAT"]
    assert int(moves["Our default"].replace(",", "")) < int(moves["WalkSAT"].replace(",", ""))
    parts = first["Decomposition by a pseudo-backbone"]
    assert float(parts["Median treewidth then"]) < float(parts["Treewidth"])
    assert first["Hybrid constraints"]["`default`"] == "100%"
    pictures = list(tmp_path.glob("*.png"))
    assert len(pictures) == 6
    assert all(picture.name in (tmp_path / "README.md").read_text() for picture in pictures)


def test_the_gpu_benchmark_says_when_it_has_no_gpu(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("JAX_PLATFORMS", "cpu")
    monkeypatch.setitem(accelerator.PROBLEMS, "parity", (hybrids.parity_with_errors, 8))
    monkeypatch.setattr(accelerator, "MULTIPLIER_BITS", 6)
    accelerator.main(["--problems", "parity", "switching", "--timeout", "1"])
    printed = capsys.readouterr().out
    assert "| parity | jax (1 cpu) |" in printed
    assert "| switching | jax (cpu) |" in printed
    assert "failed" not in printed
    assert "say nothing about one" in printed
