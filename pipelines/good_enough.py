"""Watch a MaxSAT run, and cancel it as soon as its cost is good enough.

python pipelines/good_enough.py
"""

import random
import threading

from pysat.formula import WCNF

import circuitsat

# A maximum cut of a random graph: an edge costs 1 if its ends are on the same side.
NODES, EDGES, GOOD_ENOUGH = 200, 1000, 340
rng, formula = random.Random(1), WCNF()
for _ in range(EDGES):
    a, b = rng.sample(range(1, NODES + 1), 2)
    formula.append([a, b], weight=1)
    formula.append([-a, -b], weight=1)

enough = threading.Event()


def watch(progress: circuitsat.Progress) -> None:
    if progress.cost is not None and progress.cost <= GOOD_ENOUGH:
        enough.set()


result = circuitsat.solve(formula, progress=watch, cancel=enough, timeout=60)
print(f"{'good enough' if enough.is_set() else 'out of time'}: {result.cost} edges are not cut")
