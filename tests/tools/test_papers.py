"""The generators against brute force, and a trial of the scripts."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from pysat.solvers import Solver

from circuitsat import formats, solve
from tools.micro import accelerator
from tools.papers import arithmetic, continuous, hybrids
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


def test_a_trial_gives_each_table_a_result_and_a_picture(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(
        "tools.papers.__main__.ProcessPoolExecutor", lambda *_: ThreadPoolExecutor(1)
    )
    monkeypatch.setattr("tools.papers.clauses._EFFORT", 0.05)
    monkeypatch.setattr("tools.papers.clauses._TREEWIDTH_SECONDS", 0.1)
    monkeypatch.setattr("tools.papers.minterms._CUTOFF", 10**6)
    names = "default", "cls"
    monkeypatch.setattr(continuous, "_SOLVERS", {n: continuous._SOLVERS[n] for n in names})
    monkeypatch.setattr(continuous, "_SECONDS", 60)
    monkeypatch.setattr(continuous, "_CUT_SECONDS", 1)
    monkeypatch.setattr(continuous, "_CUTS", {16: ""})
    main(["--quick", "--out", str(tmp_path)])
    first = {}
    for part in capsys.readouterr().out.split("## ")[1:]:
        rows = [line.strip("| ").split(" | ") for line in part.splitlines() if line[:1] == "|"]
        first[part.partition("\n")[0]] = dict(zip(rows[0], rows[2], strict=False))
    moves, parts = first["BC-SLS against WalkSAT"], first["Decomposition by a pseudo-backbone"]
    assert int(moves["Our default"].replace(",", "")) < int(moves["WalkSAT"].replace(",", ""))
    assert int(parts["Median treewidth then"]) < int(parts["Treewidth"])
    assert first["Hybrid constraints"]["default"] == first["Hybrid constraints"]["cls"] == "100%"
    assert float(first["Max-Cut"]["default"]) == 100
    assert first["CMCF-LS and Gforce"]["Our default `gforce`"].startswith("1: ")
    without, crossed = first["What partition crossover gains"]["sparrow"].split(" → ")
    assert float(crossed) < float(without)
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
