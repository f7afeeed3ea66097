"""Repeat each paper's main experiment, and print our figures beside its own."""

from __future__ import annotations

import argparse
import multiprocessing
import re
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from circuitsat.workers.machine import usable_cores
from tools.papers.circuits import moves
from tools.papers.clauses import crossover, decomposition
from tools.papers.continuous import continuous
from tools.papers.minterms import minterms
from tools.papers.report import Lab

EXPERIMENTS = {
    each.__name__: each for each in (moves, continuous, decomposition, crossover, minterms)
}


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.papers", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS))
    parser.add_argument("--out", type=Path, default=Path("build/papers"), metavar="FOLDER")
    parser.add_argument("--quick", action="store_true", help="one small run of each, as a trial")
    arguments, began = parser.parse_args(words), time.monotonic()
    arguments.out.mkdir(parents=True, exist_ok=True)
    pages = []
    with ProcessPoolExecutor(usable_cores(), multiprocessing.get_context("spawn")) as pool:
        for name in arguments.only:
            for finding in EXPERIMENTS[name](Lab(pool, arguments.quick)):
                picture = re.sub(r"\W+", "-", finding.title.lower()) + ".png"
                (arguments.out / picture).write_bytes(finding.picture())
                pages.append(f"{finding.markdown()}\n![]({picture})\n")
                print(finding.markdown(), flush=True)
    (arguments.out / "README.md").write_text("\n".join(pages), encoding="utf-8")
    print(f"Tables and plots are in {arguments.out}, after {time.monotonic() - began:.0f} s.")


if __name__ == "__main__":
    main()
