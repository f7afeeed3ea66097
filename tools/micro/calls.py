"""Library calls beside PySAT: ``python -m tools.micro.calls [CIRCUIT.bench ...]``.

It times ``solve`` on small formulas, ``Solver.solve`` under new assumptions, and for each circuit
the test generation of ``pipelines/stuck_at.py``. Both sides turn a model into Python integers.
"""

from __future__ import annotations

import argparse
import importlib
import runpy
import statistics
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from operator import and_, xor
from pathlib import Path
from random import Random
from typing import Any, TypeVar

from pysat.solvers import Solver

import circuitsat
from tools.papers.hybrids import random_literals

T = TypeVar("T")
Clauses = list[list[int]]
PEERS = ("minisat22", "cadical195")
STUCK_AT = Path(__file__).parents[2] / "pipelines" / "stuck_at.py"


def random_clauses(random: Random, variables: int, count: int) -> Clauses:
    return [random_literals(random, variables, 3) for _ in range(count)]


def compare(label: str, calls: Sequence[Callable[[T], object]], questions: Sequence[T]) -> None:
    """Ours comes first. The calls take turns, and must agree on which questions have a model."""
    times: list[list[float]] = [[] for _ in calls]
    for question in questions:
        verdicts = set()
        for call, seconds in zip(calls, times, strict=True):
            began = time.perf_counter()
            verdicts.add(call(question) is None)
            seconds.append(time.perf_counter() - began)
        if len(verdicts) > 1:
            raise SystemExit(f"{label}: the solvers disagree")
    ours, *others = (1e3 * statistics.mean(seconds[1:]) for seconds in times)
    cells = " | ".join(f"{x:.3f}" for x in (ours, *others))
    print(f"| {label} | {cells} | {ours / min(others):.1f} |", flush=True)


def peer_model(solver: Solver, assumptions: Sequence[int]) -> list[int] | None:
    return solver.get_model() if solver.solve(assumptions) else None


def peer_solve(name: str, clauses: Clauses) -> list[int] | None:
    with Solver(name, bootstrap_with=clauses) as solver:
        return peer_model(solver, ())


def small_formulas(label: str) -> None:
    formulas = [random_clauses(Random(seed), 20, 85) for seed in range(1000)]
    calls = [partial(peer_solve, name) for name in PEERS]
    compare(label, [lambda clauses: circuitsat.solve(clauses).model, *calls], formulas)


def random_gates(random: Random, inputs: int, count: int) -> Clauses:
    """Two-input ANDs, of three clauses each."""
    outputs = range(inputs + 1, inputs + 1 + count // 3)
    return [
        c for n in outputs for c in gate_clauses(and_, n, random_literals(random, n - 1, 2), [])
    ]


def new_assumptions(kind: str, clauses: Clauses) -> None:
    random, variables = Random(0), max(abs(x) for clause in clauses for x in clause)
    ours = circuitsat.Solver(clauses)
    calls = [partial(peer_model, Solver(name, bootstrap_with=clauses)) for name in PEERS]
    questions = [random_literals(random, variables, 10) for _ in range(300)]
    label = f"`Solver.solve`, 50,000 clauses of {kind}"
    compare(label, [lambda assume: ours.solve(assume).model, *calls], questions)


def gate_clauses(operator: object, output: int, fanins: list[int], spare: list[int]) -> Clauses:
    """A wide XOR is chained through the variables from ``spare[0]`` on."""
    if operator is not xor:
        sign = 1 if operator is and_ else -1
        return [
            [sign * output, *(-sign * x for x in fanins)],
            *([-sign * output, sign * x] for x in fanins),
        ]
    first, *rest = fanins
    if len(rest) > 1:
        inner = spare[0] = spare[0] + 1
        return gate_clauses(xor, inner, rest, spare) + gate_clauses(
            xor, output, [first, inner], spare
        )
    return [[-s * t * output, s * first, t * rest[0]] for s in (1, -1) for t in (1, -1)]


def plain_loop(netlist: Any, name: str) -> set[tuple[int, int]]:
    """The redundant faults, by a new solver and a miter over the fault's cone for each."""
    count, redundant = len(netlist.gates), set()
    spare = [3 * count]

    def encoded(line: int, variable: Callable[[int], int]) -> Clauses:
        (operator, negated), fanins = netlist.gates[line]
        return gate_clauses(
            operator, variable(line) * (1 - 2 * negated), [*map(variable, fanins)], spare
        )

    good = [
        c for line in range(count) if netlist.gates[line] for c in encoded(line, lambda n: n + 1)
    ]
    for site in range(count):
        cone, miter = {site}, list(good)
        for line in range(site + 1, count):
            if netlist.gates[line] and not cone.isdisjoint(netlist.gates[line][1]):
                cone.add(line)
                miter += encoded(line, lambda n: n + 1 + count * (n in cone))  # noqa: B023
        seen = [line + 1 for line in cone & netlist.outputs]
        for x in seen:
            miter += gate_clauses(xor, x + 2 * count, [x, x + count], spare)
        miter.append([x + 2 * count for x in seen])
        with Solver(name, bootstrap_with=miter) as solver:
            faulty = site + 1 + count
            redundant |= {
                (site, stuck) for stuck in (0, 1) if not solver.solve([(2 * stuck - 1) * faulty])
            }
    return redundant


def stuck_at(path: Path) -> None:
    script, began = runpy.run_path(str(STUCK_AT)), time.perf_counter()
    netlist = script["Netlist"](path)
    _, redundant = script["generate"](netlist)
    middle = time.perf_counter()
    if plain_loop(netlist, PEERS[0]) != set(redundant):
        raise SystemExit(f"{path}: the two disagree on the redundant faults")
    seconds = f"{middle - began:.1f} s; a plain loop, {time.perf_counter() - middle:.1f} s"
    print(f"{path.name}: {2 * len(netlist.gates)} faults, {len(redundant)} redundant, {seconds}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("circuits", nargs="*", type=Path, metavar="CIRCUIT.bench")
    circuits = parser.parse_args().circuits
    print("| Mean ms a call | circuitsat | MiniSat | CaDiCaL | Ratio to the faster |")
    print("|---|---|---|---|---|")
    small_formulas("`solve`, 20 variables")
    threading.Thread(target=threading.Event().wait, daemon=True).start()
    small_formulas("With a thread alive")
    importlib.import_module("jax.numpy").zeros(1)
    small_formulas("After using JAX too")
    new_assumptions("random 3-SAT", random_clauses(Random(1), 25_000, 50_000))
    new_assumptions("gates", random_gates(Random(1), 1000, 50_000))
    for path in circuits:
        stuck_at(path)


if __name__ == "__main__":
    main()
