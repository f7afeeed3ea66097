"""Time and memory of each transform: ``python -m tools.bench_transforms 1000000``.

Every figure comes from a fresh process, and its peak memory includes the input.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from circuitsat import formats
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.design import Design
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.transform.mapping.frame import mapped_cnf
from circuitsat.transform.restrict import restrict
from circuitsat.transform.simplify import simplify, with_gate, with_nodes
from circuitsat.transform.tseitin import circuit_to_cnf
from circuitsat.transform.unroll import unroll

LATCHES = 5000


def _inputs(count: int) -> Circuit:
    zeros = np.zeros(count, np.int32)
    return with_nodes(GateBuilder().finish(), zeros + Kind.INPUT, zeros, ints())


def _gates(circuit: Circuit, kind: Kind, left: np.ndarray, right: np.ndarray) -> Circuit:
    fanins = np.column_stack((left, right)).ravel()
    return with_nodes(circuit, np.full(len(left), kind), np.full(len(left), 2), fanins)


def chain(size: int) -> Circuit:
    """As deep as it is large: each gate joins the one before it with one of 1,000 inputs."""
    random, nodes = np.random.default_rng(0), np.arange(1001, 1001 + size)
    others = 2 * (nodes % 997 + 1) + random.integers(2, size=size)
    circuit = _gates(_inputs(1000), Kind.AND, 2 * nodes - 1, others)
    kinds = circuit.kinds.copy()
    kinds[1001::2] = Kind.XOR
    return replace(circuit, kinds=kinds, constraints=ints([2 * nodes[-1] + 1]))


def fan(size: int) -> Circuit:
    """One input feeds half of the nodes, and one gate has them all as fan-ins."""
    half = size // 2
    circuit = _gates(_inputs(half + 1), Kind.XOR, np.full(half, 2), 2 * np.arange(2, half + 2))
    circuit, top = with_gate(circuit, Kind.AND, ints(2 * np.arange(half + 2, 2 * half + 2)))
    return replace(circuit, constraints=ints([top + 1]))


def ring() -> bytes:
    """A design of 10,000 gates that all stay in the cone of influence, as an AIGER file."""
    latches = np.arange(2, LATCHES + 2)
    first = 2 * (latches + LATCHES)
    circuit = _gates(_inputs(LATCHES + 1), Kind.AND, 2 * latches, 2 * np.roll(latches, 1) + 1)
    circuit = _gates(circuit, Kind.AND, first + 1, 2 * np.roll(latches, 7))
    following = ints(first + 2 * LATCHES + 1)
    design = Design(circuit, ints([1]), following, ints(latches), following, ints(2 * latches))
    return formats.render(design, "aig")


def read_and_unroll(data: bytes, size: int) -> None:
    design = formats.read(data).problem
    assert isinstance(design, Design)
    last = size // design.circuit.num_gates - 1
    gates = unroll(design, last, last).circuit.num_gates
    if gates < size:
        raise SystemExit(f"the unrolling has only {gates} gates")


STEPS: dict[str, Callable[[Circuit], object]] = {
    "restrict": lambda c: restrict(Design(c, c.inputs, c.constraints), [0]),
    "simplify": simplify,
    "tseitin": circuit_to_cnf,
    "map": mapped_cnf,
}
SHAPES = {"chain": chain, "fan": fan}


def measure(size: int, step: str, shape: str) -> str:
    given = ring() if step == "unroll" else SHAPES[shape](size)
    start = time.perf_counter()
    if isinstance(given, bytes):
        read_and_unroll(given, size)
    else:
        STEPS[step](given)
    seconds = time.perf_counter() - start
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return f"| {step} | {shape} | {seconds:.2f} | {int(kilobytes) / 1e3:.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int, help="gates")
    parser.add_argument("--steps", default=",".join(("unroll", *STEPS)))
    parser.add_argument("--shape", help="measure just this shape, in this process")
    arguments = parser.parse_args()
    if arguments.shape:
        print(measure(arguments.size, arguments.steps, arguments.shape))
        return
    print("| Step | Shape | Seconds | Peak MB |\n|---|---|---|---|", flush=True)
    for step in arguments.steps.split(","):
        for shape in ("ring",) if step == "unroll" else SHAPES:
            words = [str(arguments.size), "--steps", step, "--shape", shape]
            subprocess.run([sys.executable, "-m", "tools.bench_transforms", *words], check=True)


if __name__ == "__main__":
    main()
