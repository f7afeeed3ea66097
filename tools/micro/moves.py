"""Moves a second of BC-SLS, beside compiled WalkSAT's flips on the same problem's CNF.

python -m tools.micro.moves circuit.bc design.aig:12
"""

from __future__ import annotations

import argparse
import time

from circuitsat import load
from circuitsat.engines.interface import Turn
from circuitsat.engines.table import engine
from circuitsat.model.design import Design
from circuitsat.support.options import configure
from circuitsat.transform.lowerings.discrete import as_circuit
from circuitsat.transform.sequential.unroll import unroll
from circuitsat.transform.source import Source

SEARCHES: dict[str, tuple[str, str, dict[str, object]]] = {
    "paper": ("bcsls", "moves", {"variant": "paper"}),
    "propagate": ("bcsls", "moves", {"variant": "propagate"}),
    "WalkSAT": ("pxsat", "flips", {"base": "walksat", "crossover": False}),
}


def rate(
    source: Source, name: str, counter: str, settings: dict[str, object], seconds: float
) -> float:
    """A search that succeeds starts again with the next seed. Set-up is not timed."""
    spec = engine(name)
    options = configure(name, spec.options, settings)
    representation = spec.lowering(source, options).representation
    seed, steps, spent = 0, 0, 0.0
    while spent < seconds:
        seed += 1
        search, start = spec.create(representation, options, seed), time.perf_counter()
        outcome = search.run(None, Turn(seconds, exclusive=True))
        steps, spent = steps + int(outcome.stats[counter]), spent + time.perf_counter() - start
    return steps / spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE[:FRAME]")
    parser.add_argument("--seconds", type=float, default=0.5)
    arguments = parser.parse_args()
    print("| File | Gates |", " | ".join(SEARCHES), "|\n" + "|---" * (2 + len(SEARCHES)) + "|")
    for given in arguments.files:
        path, _, frame = given.partition(":")
        design = load(path).problem
        assert isinstance(design, Design)
        source = Source(unroll(design, int(frame or 0), int(frame or 0)).circuit)
        gates = source.view(as_circuit).representation.num_gates
        rates = [
            f"{rate(source, *search, arguments.seconds) / 1e6:.2f} M"
            for search in SEARCHES.values()
        ]
        print(f"| {given.rpartition('/')[2]} | {gates:,} |", " | ".join(rates), "|", flush=True)


if __name__ == "__main__":
    main()
