"""Times the minterm engines inside one process: building the blocks and searching, no start-up.

python -m tools.micro.minterms SUITE.csv --config gforce --config 'gforce variant=paper'
"""

from __future__ import annotations

import argparse
import statistics
import time
from pathlib import Path

from circuitsat import formats
from circuitsat.engines.interface import Turn
from circuitsat.engines.table import engine
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.support.options import configure
from tools.benchmark.suites import read_suite, select

_TURN = Turn(0.02, exclusive=True)


def seconds_to_solve(cnf: Cnf, config: str, seed: int, limit: float) -> float | None:
    name, *settings = config.split()
    spec = engine(name)
    options = configure(name, spec.options, dict(s.split("=", 1) for s in settings))
    started = time.process_time()
    search = spec.create(cnf, options, seed)
    while time.process_time() - started < limit:
        outcome = search.run(None, _TURN)
        if outcome.status != Status.UNKNOWN:
            if outcome.assignment is None or cnf.cost(outcome.assignment) is None:
                raise SystemExit(f"{config} gave a wrong answer with seed {seed}")
            return time.process_time() - started
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    parser.add_argument("suite", type=Path, help="only its satisfiable CNFs are used")
    parser.add_argument("--config", action="append", required=True, metavar="'ENGINE KEY=VALUE...'")
    parser.add_argument("--match", default="", metavar="REGEX")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    arguments = parser.parse_args()
    cases = select(read_suite(arguments.suite), arguments.match, 1, 0)
    paths = [case.path for case in cases if case.expected == "sat"]
    formulas = [cnf for path in paths if isinstance(cnf := formats.read(path).problem, Cnf)]
    for config in arguments.config:
        runs = [
            seconds_to_solve(cnf, config, seed, arguments.timeout)
            for cnf in formulas
            for seed in range(1, arguments.seeds + 1)
        ]
        scores = [2 * arguments.timeout if seconds is None else seconds for seconds in runs]
        print(
            f"{config:45} solved {len(runs) - runs.count(None)}/{len(runs)}  "
            f"PAR-2 {statistics.mean(scores):.3f} s  median {statistics.median(scores):.4f} s",
            flush=True,
        )


if __name__ == "__main__":
    main()
