"""Continuous search on JAX's devices beside one CPU core: ``python -m tools.micro.accelerator``.

For each problem it checks the device's gradients against the CPU's. It then times descents alone,
and whole runs of recipe ``fastfouriersat`` or ``chain`` with their start-up and compilation.
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import circuitsat
from circuitsat.engines.objective.descent import CpuGates
from circuitsat.engines.relaxation.descent import Backend, Descent
from circuitsat.engines.relaxation.devices import choose_backend
from circuitsat.engines.relaxation.terms import SIMD_WIDTH, build_objective
from circuitsat.model.design import Design
from circuitsat.transform.lowerings.hybrid import as_hybrid
from circuitsat.transform.objective.scored import as_scored
from circuitsat.transform.source import Source
from tools.micro import objectives
from tools.papers import hybrids

PROBLEMS = {
    "cardinalities": (hybrids.cardinalities, 250),
    "parity": (hybrids.parity_with_errors, 60),
    "max-cut": (hybrids.max_cut, 512),
}
_NAMES, MULTIPLIER_BITS = [*PROBLEMS, "switching"], 64
BACKENDS = ("cpu", "jax")
_STEPS, _TOLERANCE = 20, 1e-3


def gradients_a_second(backend: Backend, variables: int, rows: int, seconds: float) -> float:
    """The first descent compiles, and is not timed."""
    batch, random = backend.batch_size(0), np.random.default_rng(0)
    points, coins = random.random((2, variables + 1, batch), np.float32)
    points[0] = 0
    arguments = Descent.starting_at(points, coins), np.ones((rows, 1), np.float32), _STEPS
    backend.descend(*arguments)
    began, steps = time.perf_counter(), 0
    while not steps or time.perf_counter() - began < seconds:
        steps += backend.descend(*arguments)[1]
    return steps * batch / (time.perf_counter() - began)


def rates(text: bytes, seconds: float) -> tuple[str, list[float]]:
    """The name of JAX's back end, and the rate of each."""
    problem = circuitsat.load(text).problem
    assert not isinstance(problem, Design)
    hybrid = Source(problem).view(as_hybrid).representation
    objective, shape = (
        build_objective(hybrid, "fft"),
        (hybrid.num_variables, hybrid.num_constraints),
    )
    backends = [choose_backend(objective, name) for name in BACKENDS]
    points = np.random.default_rng(1).random((shape[0] + 1, SIMD_WIDTH), np.float32)
    points[0] = 0
    wanted, found = (b.evaluate(points, np.ones((shape[1], 1), np.float32))[1] for b in backends)
    np.testing.assert_allclose(found, wanted, _TOLERANCE, _TOLERANCE)
    return backends[1].name, [gradients_a_second(each, *shape, seconds) for each in backends]


def whole_run(problem: hybrids.Problem, recipe: str, backend: str, seconds: float) -> str:
    with TemporaryDirectory() as folder:
        path = Path(folder, "report.json")
        words = ["pipeline", "-", "-q", "--recipe", recipe, "--jobs", "1", "--json", str(path)]
        words += ["--timeout", str(seconds), "--set", f"cls.backend={backend}"]
        words += ["--tolerance", str(problem.tolerance)] * (problem.tolerance is not None)
        command = [sys.executable, "-m", "circuitsat", *words]
        subprocess.run(command, input=problem.text, stdout=subprocess.DEVNULL, check=False)
        if not path.exists():
            return "failed"
        report = json.loads(path.read_text())
    cost = "" if report["cost"] is None else f", cost {report['cost']}"
    return f"{report['status']}{cost}, {report['seconds']:.1f} s"


def gate_rates(bits: int, seconds: float) -> tuple[str, list[float]]:
    """The same for the descent through gates, on the switching activity of a multiplier."""
    from circuitsat.engines.objective.jax_gates import JaxGates

    problem = circuitsat.load(objectives.switching(bits)).problem
    assert not isinstance(problem, Design)
    view = as_scored(Source(problem))
    assert view is not None
    scored, random, found = view.representation, np.random.default_rng(0), []
    slopes = scored.slopes(scored.soft, scored.weights).astype(np.float32)
    backends = CpuGates(scored), JaxGates(scored)
    points = random.random((len(scored.circuit.inputs), SIMD_WIDTH), np.float32)
    wanted, given = (each.gradient(points, slopes) for each in backends)
    np.testing.assert_allclose(given, wanted, _TOLERANCE, _TOLERANCE * np.abs(wanted).max())
    for backend in backends:
        points = random.random((len(points), backend.batch), np.float32)
        backend.descend(points, slopes, _STEPS)
        began, calls = time.perf_counter(), 0
        while not calls or time.perf_counter() - began < seconds:
            backend.descend(points, slopes, _STEPS)
            calls += 1
        found.append(calls * _STEPS * backend.batch / (time.perf_counter() - began))
    return backends[1].name, found


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", nargs="+", choices=_NAMES, default=_NAMES)
    parser.add_argument("--timeout", type=float, default=30, help="seconds for a whole run")
    arguments = parser.parse_args(words)
    print("| Problem | Device | Gradients a second: CPU | Device | A whole run: CPU | Device |")
    print("|---" * 6 + "|")
    for name in arguments.problems:
        measure: Callable[[float], tuple[str, list[float]]]
        if name == "switching":
            problem = hybrids.Problem(objectives.as_text(objectives.switching(MULTIPLIER_BITS)))
            measure, recipe = partial(gate_rates, MULTIPLIER_BITS), "chain"
        else:
            generate, size = PROBLEMS[name]
            problem = generate(size, 1)
            measure, recipe = partial(rates, problem.text), "fastfouriersat"
        # A process of its own gives the device back before the whole run asks for it.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            device, found = pool.submit(measure, arguments.timeout / 10).result()
        runs = [whole_run(problem, recipe, backend, arguments.timeout) for backend in BACKENDS]
        cells = [name, device, *(f"{rate:,.0f}" for rate in found), *runs]
        print("|", " | ".join(cells), "|", flush=True)
    if "cpu" in device:
        print("\nJAX had no free GPU or TPU, so these figures say nothing about one.")


if __name__ == "__main__":
    main()
