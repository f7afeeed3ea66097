"""Which inputs does a bug need? Hold each at 0 in turn, and look for the bug again.

python pipelines/what_if.py bench_circuits/bmc.aag 12 push pop 'data[0]'
"""

import sys

import circuitsat

path, bound, *signals = sys.argv[1:]
design = circuitsat.load(path)
for signal in signals:
    result = circuitsat.solve(design, bound=int(bound), assume={signal: False})
    if result.status == circuitsat.Status.SAT:
        print(f"without {signal}: still fails, in frame {result.depth}")
    else:
        print(f"without {signal}: no bug up to frame {bound}")
