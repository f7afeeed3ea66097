"""Time and memory of each reader and writer: ``python -m tools.micro.formats 1000000``.

Every figure comes from a fresh process, so that its peak memory is that of the one step.
"""

from __future__ import annotations

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from circuitsat import formats
from circuitsat.model.arrays import ints, starts_of
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.instance import Problem

INPUTS = 1000
# ru_maxrss would count the memory of the parent too, which Linux carries over an exec.
READ = """
import re, sys, time
from circuitsat import formats
start = time.perf_counter()
formats.read(sys.argv[1])
seconds = time.perf_counter() - start
print(seconds, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def and_chain(size: int) -> Design:
    """Each gate uses the one before it and a random earlier node, so the depth is ``size``."""
    random = np.random.default_rng(0)
    nodes = np.arange(INPUTS + 1, INPUTS + 1 + size)
    fanins = np.column_stack((2 * nodes - 2, 2 * random.integers(1, nodes))).reshape(-1)
    kinds = np.repeat([Kind.CONSTANT, Kind.INPUT, Kind.AND], [1, INPUTS, size]).astype(np.uint8)
    circuit = Circuit(
        kinds,
        starts_of(2 * (kinds == Kind.AND)),
        ints(fanins + random.integers(0, 2, 2 * size)),
        np.zeros(len(kinds), np.int32),
        ints(),
    )
    return Design(circuit, circuit.inputs, ints([2 * nodes[-1]]))


def random_3sat(size: int, weighted: bool) -> Cnf:
    random = np.random.default_rng(0)
    literals = random.integers(2, 2 * (size // 4 + 1), 3 * size, np.int32)
    weights = random.integers(1, 1000, size) if weighted else None
    return Cnf(size // 4, ints(3 * np.arange(size + 1)), literals, weights)


def problem_for(format: str, size: int) -> Problem:
    if format in ("aag", "aig", "bc", "bench"):
        return and_chain(size)
    return random_3sat(size, weighted=format == "wcnf")


def extremes(size: int) -> Iterator[tuple[str, str]]:
    """Files that are as deep or as wide as they are large."""
    yield "nested.bc", f"BC1.1\nASSIGN {'!(a & ' * size}b{')' * size};\n"
    yield "wide.bc", f"BC1.1\nASSIGN {' | '.join(f'a{i}' for i in range(size))};\n"
    gates = "".join(f"g{i} = AND(a, g{i + 1})\n" for i in range(size))
    yield "reversed.bench", f"INPUT(a)\nINPUT(g{size})\nOUTPUT(g0)\n{gates}"
    gates = "".join(f"{2 * i} 2 {2 * i - 1}\n" for i in range(size + 1, 1, -1))
    yield "reversed.aag", f"aag {size + 1} 1 0 1 {size}\n2\n{2 * size + 2}\n{gates}"


def report(path: Path, written: str, peers: list[str]) -> None:
    run = subprocess.run([sys.executable, "-c", READ, path], check=True, stdout=subprocess.PIPE)
    seconds, kilobytes = map(float, run.stdout.split())
    cells = [path.name, f"{path.stat().st_size / 1e6:.0f}", f"{seconds:.2f}"]
    cells += [f"{kilobytes / 1e3:.0f}", written]
    for extension, command in (peer.split("=", 1) for peer in peers):
        if path.name == f"file.{extension}":
            start = time.perf_counter()
            words = [word.replace("{}", str(path)) for word in shlex.split(command)]
            failed = subprocess.run(words, check=False, capture_output=True).returncode
            taken = "failed" if failed else f"{time.perf_counter() - start:.2f}"
            cells[2] += f" ({Path(words[0]).name}: {taken})"
    print("|", " | ".join(cells), "|", flush=True)
    path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int, help="gates or clauses")
    parser.add_argument("--formats", default="aig,aag,cnf,wcnf,opb,bc,bench,extremes")
    parser.add_argument(
        "--peer", action="append", default=[], help="FORMAT=COMMAND, with {} for the file"
    )
    arguments = parser.parse_args()
    print("| File | MB | Read, s | Peak MB | Write, s |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for format in arguments.formats.split(","):
            if format == "extremes":
                for name, text in extremes(arguments.size):
                    Path(folder, name).write_text(text)
                    report(Path(folder, name), "", [])
                continue
            problem, path = problem_for(format, arguments.size), Path(folder, f"file.{format}")
            start = time.perf_counter()
            formats.write(problem, path)
            report(path, f"{time.perf_counter() - start:.2f}", arguments.peer)


if __name__ == "__main__":
    main()
