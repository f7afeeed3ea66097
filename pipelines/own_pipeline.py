"""Put a pipeline together by hand: transforms one at a time, a PySAT solver, and the way back.

python pipelines/own_pipeline.py bench_circuits/bmc.aag 12
"""

import sys

from pysat.solvers import Solver

import circuitsat

path, bound = sys.argv[1:]
swept = circuitsat.apply("sweep", path)
unrolled = circuitsat.apply("unroll", swept.instance, bound=int(bound))
clauses = circuitsat.apply("map", unrolled.instance)

with Solver(name="glucose4", bootstrap_with=circuitsat.to_pysat(clauses.instance)) as solver:
    if solver.solve():
        result = swept.lift(unrolled.lift(clauses.lift(solver.get_model())))
        print(f"a checked counterexample ends in frame {result.depth}")
        print(result.witness, end="")
    else:
        print(f"no counterexample in frames 0 to {bound}")
