"""The two input vectors between which a .bench netlist switches the most.

    python pipelines/peak_power.py pipelines/carry.bench

Each net counts once, and once more for each branch of its fan-out. Flip-flops are taken to be in a
scan chain. A second argument names a WCNF file for the problem, which is then not solved.
"""

import sys

from stuck_at import Netlist

import circuitsat

netlist, problem, copies = Netlist(sys.argv[1]), circuitsat.Builder(), {"before": [], "after": []}
for when, values in copies.items():
    for line, gate in enumerate(netlist.gates):
        name = f"{when}.{netlist.names[line]}"
        values.append(netlist.evaluate(line, values, True) if gate else problem.input(name))
for before, after in zip(*copies.values(), strict=True):
    problem.soft(before ^ after)

if sys.argv[2:]:
    circuitsat.convert(problem, sys.argv[2])
    sys.exit()
result, lines = circuitsat.solve(problem, timeout=5), len(netlist.gates)
proof = "the most possible" if result.status == "optimum" else "the most found"
print(f"{lines - result.cost} of {lines} lines switch, {proof}")
for when in copies:
    bits = (result.values[f"{when}.{netlist.names[line]}"] for line in netlist.inputs)
    print(f"{when}:", "".join("01"[bit] for bit in bits))
