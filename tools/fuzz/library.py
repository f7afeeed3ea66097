"""``Solver``, and ``preprocess`` with ``lift``, against brute force on random files.

``python -m tools.fuzz.library --cases 5000``. The cases are those of ``tools.fuzz.pipeline``.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random

import circuitsat
from circuitsat import Result
from tools.fuzz.cases.tables import Case
from tools.fuzz.pipeline import KINDS


def by_solver(case: Case, bound: int | None, random: Random, _: Path) -> Result:
    """The answer after other questions, which must leave no trace."""
    solver = circuitsat.Solver(case.text.encode(), bound, jobs=1)
    if (first := solver.solve()).status == "sat" and not case.is_sequential:
        solver.solve({key: random.random() < 0.5 for key in first.values})
    return solver.solve()


def by_preprocessing(case: Case, bound: int | None, random: Random, folder: Path) -> Result:
    source, map = case.text.encode(), folder / "map"
    is_weighted = getattr(circuitsat.load(source).problem, "weights", None) is not None
    small = folder / ("small.wcnf" if is_weighted else random.choice(("small.cnf", "small.aig")))
    circuitsat.preprocess(source, small, map, bound=bound, effort=random.choice((0, 0.01, 0.1)))
    return circuitsat.lift(map, circuitsat.solve(small, jobs=1).witness.encode())


_KINDS = [kind for kind in KINDS if kind not in ("several", "liveness")]
ROUTES: tuple[Callable[[Case, int | None, Random, Path], Result], ...] = (
    by_solver,
    by_preprocessing,
)


def examine(number: int, folder: Path) -> str | None:
    """The fault of this case, if it has one."""
    random = Random(number)
    case = KINDS[random.choice([*_KINDS, "sequential"])](random)
    if case.maxsat or case.tolerance is not None:
        return None
    bound = max((case.least or 2) + random.randint(-2, 1), 0) if case.is_sequential else None
    has_model = case.least is not None and (bound is None or case.least <= bound)
    allowed = ["sat", "optimum"] if has_model else ["bounded"] * (bound is not None)
    allowed += ["unsat"] * (case.least is None)
    for route in ROUTES:
        result = route(case, bound, random, folder)
        if result.status not in allowed or result.cost not in (None, case.least):
            found = f"{result.status} at cost {result.cost}"
            return f"{route.__name__}: {found}; the least is {case.least}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    arguments, faults = parser.parse_args(), 0
    with tempfile.TemporaryDirectory() as folder:
        for number in range(arguments.first, arguments.first + arguments.cases):
            try:
                fault = examine(number, Path(folder))
            except circuitsat.CircuitSatError as error:
                fault = repr(error)
            if fault:
                faults += 1
                print(f"case {number}: {fault}", flush=True)
    print(f"{arguments.cases} cases, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
