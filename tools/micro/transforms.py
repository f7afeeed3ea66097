"""Time and memory of each transform: ``python -m tools.micro.transforms 1000000``.

Every figure comes from a fresh process, and its peak memory includes the input. The size counts
gates, clauses or constraints, whichever the transform takes.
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
from typing import Any

import numpy as np

from circuitsat import formats
from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.gate_builder import GateBuilder
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import uniform
from circuitsat.transform.blocks import steps as blocks
from circuitsat.transform.circuit.expand import to_aig
from circuitsat.transform.circuit.extend import with_gate, with_nodes
from circuitsat.transform.circuit.simplify import simplify
from circuitsat.transform.cnf.interaction import InteractionGraph
from circuitsat.transform.cnf.mapping.frame import mapped_cnf
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.hybrid.encode import hybrid_to_discrete
from circuitsat.transform.hybrid.gates import circuit_to_hybrid
from circuitsat.transform.lowerings.hybrid import as_hybrid
from circuitsat.transform.recover.gates import recover
from circuitsat.transform.recover.groups import find_at_most_ones, find_xors
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.unroll import unroll
from circuitsat.transform.source import Source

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


Shape = Callable[[int], Circuit]


def _gates_of(shape: Shape, size: int) -> Circuit:
    return shape(size)


def _design_of(shape: Shape, size: int) -> Design:
    circuit = shape(size)
    return Design(circuit, circuit.inputs, circuit.constraints)


def _clauses_of(shape: Shape, size: int) -> Cnf:
    """A chain has 3.5 clauses a node, and a fan 2."""
    return circuit_to_cnf(shape(int(size / (3.5 if shape is chain else 2)))).representation


def _blocks_of(shape: Shape, size: int) -> object:
    return blocks.partition(_clauses_of(shape, size), "consecutive").representation


def _rows_of(shape: Shape, size: int) -> Hybrid:
    """Each gate's two fan-ins and its output, as a parity or as at least two of three."""
    circuit = shape(2 * size if shape is fan else size)
    gates = np.flatnonzero(np.diff(circuit.starts) == 2)
    pairs = circuit.fanins[: 2 * len(gates)].reshape(-1, 2)
    literals, starts = ints(np.c_[pairs, 2 * gates].ravel()), ints(3 * np.arange(len(gates) + 1))
    rows = uniform(circuit.num_variables, Relation.XOR, starts, literals)
    counts = gates % 2 == 0
    relations = np.where(counts, np.uint8(Relation.AT_LEAST), rows.relations)
    return replace(rows, relations=relations, bounds=2 * counts)


STEPS: dict[str, tuple[Callable[[Shape, int], Any], Callable[[Any], object]]] = {
    "unroll": (lambda _, size: (ring(), size), lambda given: read_and_unroll(*given)),
    "restrict": (_design_of, lambda design: restrict(design, [0])),
    "simplify": (_gates_of, simplify),
    "to-aig": (_design_of, to_aig),
    "tseitin": (_gates_of, circuit_to_cnf),
    "map": (_gates_of, mapped_cnf),
    "recover": (_clauses_of, recover),
    "groups": (_clauses_of, lambda cnf: (find_xors(cnf), find_at_most_ones(cnf))),
    "blocks": (_clauses_of, blocks.partition),
    "propagate": (_blocks_of, blocks.propagate),
    "interaction": (_clauses_of, lambda cnf: InteractionGraph(cnf).without(ints([2]))),
    "gates-to-hybrid": (_gates_of, circuit_to_hybrid),
    "cnf-to-hybrid": (_clauses_of, lambda cnf: as_hybrid(Source(cnf))),
    "hybrid-to-gates": (_rows_of, hybrid_to_discrete),
}
SHAPES = {"chain": chain, "fan": fan}


def measure(size: int, step: str, shape: str) -> str:
    make, transform = STEPS[step]
    given = make(SHAPES[shape], size)
    start = time.perf_counter()
    transform(given)
    seconds = time.perf_counter() - start
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return f"{seconds:.2f} | {int(kilobytes) / 1e3:,.0f}"


def _in_fresh_process(size: int, step: str, shape: str, limit: float) -> str:
    words = ["-m", "tools.micro.transforms", str(size), "--steps", step, "--shape", shape]
    try:
        return subprocess.check_output([sys.executable, *words], text=True, timeout=limit).strip()
    except subprocess.TimeoutExpired:
        return f"over {limit:g} | "


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int)
    parser.add_argument("--steps", default=",".join(STEPS))
    parser.add_argument("--limit", type=float, default=120, help="seconds for each figure")
    parser.add_argument("--shape", choices=SHAPES, help="just this shape, in this process")
    arguments = parser.parse_args()
    if arguments.shape:
        print(measure(arguments.size, arguments.steps, arguments.shape))
        return
    print("| Step | Chain, s | MB | Fan, s | MB |\n|---|---|---|---|---|", flush=True)
    for step in arguments.steps.split(","):
        shapes = ("chain",) if step == "unroll" else SHAPES
        cells = [_in_fresh_process(arguments.size, step, s, arguments.limit) for s in shapes]
        print(f"| {step} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
