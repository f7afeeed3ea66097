"""Measures gate recovery on disguised encodings of circuits.

python -m tools.micro.recovery gates CIRCUIT...
python -m tools.micro.recovery speed CIRCUIT... [--clauses N]
python -m tools.micro.recovery unroll SUITE.csv DIRECTORY [--disguise]
"""

from __future__ import annotations

import argparse
import csv
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from circuitsat import formats
from circuitsat.model.arrays import BoolArray, IntArray, follow, ints, starts_of
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.export.expressing import numbered_clauses
from circuitsat.transform.export.flatten import flatten
from circuitsat.transform.recover.assembly import ROLES
from circuitsat.transform.recover.gates import recover
from circuitsat.transform.view import View
from tools.benchmark.suites import read_suite


def disguised(cnf: Cnf, seed: int = 0) -> tuple[Cnf, IntArray]:
    """Clauses and literals shuffled, variables renumbered and negated; and their new literals."""
    random, count = np.random.default_rng(seed), cnf.num_variables
    images = ints(np.append(0, 2 * random.permutation(count) + 2 + random.integers(2, size=count)))
    lengths, ranks = np.diff(cnf.starts), random.permutation(cnf.num_constraints)
    order = np.argsort(np.repeat(ranks, lengths) + random.random(len(cnf.literals)))
    shuffled = starts_of(lengths[np.argsort(ranks)]), follow(images, cnf.literals)[order]
    return Cnf(count, *shuffled), images


def load_circuit(path: str, wide: bool) -> Circuit:
    """Without constraints. With ``wide``, XORs, ITEs and wide ANDs replace two-input ANDs."""
    design = formats.read(path).problem
    if not isinstance(design, Design):
        raise SystemExit(f"{path} is not a circuit")
    rewriter = Rewriter(design.circuit, np.concatenate((design.properties, design.next)))
    rewriter.hash()
    if wide:
        rewriter.find_selectors()
        rewriter.collapse_ands()
    rewriter.prune()
    return replace(rewriter.circuit, constraints=ints())


def encode(circuit: Circuit) -> tuple[Cnf, BoolArray]:
    """Tseitin clauses and one clause that asks for some output; and which variables are gates."""
    view = circuit_to_cnf(circuit)
    cnf, is_gate = view.representation, circuit.kinds > Kind.INPUT
    if cnf.num_variables != circuit.num_variables:
        raise SystemExit("the circuit has gates that need more than one variable")
    outputs = ints(2 * np.setdiff1d(np.flatnonzero(is_gate), circuit.fanins >> 1))
    starts = ints(np.append(cnf.starts, cnf.starts[-1] + len(outputs)))
    return Cnf(cnf.num_variables, starts, np.append(cnf.literals, outputs)), is_gate


def report_gates(arguments: argparse.Namespace) -> None:
    print(f"{'circuit':24} {'gates':5} {'count':>8} {'defined':>8} {'leftover':>8} {'seconds':>8}")
    for wide in (False, True):
        found = total = 0
        for path in arguments.circuits:
            cnf, is_gate = encode(load_circuit(path, wide))
            cnf, images = disguised(cnf)
            started = time.process_time()
            recovery = recover(cnf)
            seconds = time.process_time() - started
            defined = recovery.roles[images >> 1][is_gate] != ROLES.index("input")
            found, total = found + int(defined.sum()), total + len(defined)
            print(
                f"{Path(path).name:24} {'wide' if wide else 'and2':5} {len(defined):8} "
                f"{defined.mean():8.2%} {recovery.leftover_clauses:8} {seconds:8.3f}"
            )
        print(f"{'all':30} {total:8} {found / total:8.2%}")


def report_speed(arguments: argparse.Namespace) -> None:
    """Copies of the circuits side by side, until they have enough clauses."""
    for wide in (False, True):
        parts = [encode(load_circuit(path, wide))[0] for path in arguments.circuits]
        lengths: list[IntArray] = []
        literals, variables, clauses = [], 0, 0
        while clauses < arguments.clauses:
            part = parts[len(lengths) % len(parts)]
            lengths.append(np.diff(part.starts))
            literals.append(part.literals + 2 * variables)
            variables, clauses = variables + part.num_variables, clauses + part.num_constraints
        cnf = Cnf(variables, starts_of(np.concatenate(lengths)), ints(np.concatenate(literals)))
        text = formats.render(disguised(cnf)[0], "cnf")
        started = time.perf_counter()
        parsed = formats.read(text).problem
        assert isinstance(parsed, Cnf)
        middle = time.perf_counter()
        recover(parsed)
        print(
            f"{'wide' if wide else 'and2'}: {clauses:,} clauses; reading {middle - started:.2f} s, "
            f"recovery {time.perf_counter() - middle:.2f} s"
        )


def write_unrollings(arguments: argparse.Namespace) -> None:
    """A suite of the CNFs of the designs of another, each unrolled to its bug."""
    arguments.directory.mkdir(parents=True, exist_ok=True)
    cases = [case for case in read_suite(arguments.suite) if case.depth is not None]
    with open(arguments.directory / "suite.csv", "w", newline="") as listing:
        writer = csv.writer(listing)
        writer.writerow(("file", "expected", "depth", "options"))
        for case in cases:
            instance = formats.read(case.path)
            circuit = flatten(instance, case.depth, None).problem
            assert isinstance(circuit, Circuit)
            name = case.path.stem + ".cnf"
            cnf = numbered_clauses(View(circuit), ints())
            formats.write(
                disguised(cnf)[0] if arguments.disguise else cnf, arguments.directory / name
            )
            writer.writerow((name, "sat", "", ""))


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    commands = parser.add_subparsers(required=True)
    for name, run in (("gates", report_gates), ("speed", report_speed)):
        command = commands.add_parser(name)
        command.add_argument("circuits", nargs="+", metavar="CIRCUIT")
        command.set_defaults(run=run)
    command.add_argument("--clauses", type=int, default=1_000_000)
    command = commands.add_parser("unroll", help=write_unrollings.__doc__)
    command.add_argument("suite", type=Path)
    command.add_argument("directory", type=Path)
    command.add_argument("--disguise", action="store_true")
    command.set_defaults(run=write_unrollings)
    arguments = parser.parse_args()
    arguments.run(arguments)


if __name__ == "__main__":
    main()
