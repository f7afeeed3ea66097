"""Solve the objects of py-aiger and PyEDA, and get them back. Needs the extra ``interop``.

python pipelines/other_libraries.py
"""

import aiger
from pyeda.inter import Majority, exprvars

import circuitsat

# py-aiger: a latch remembers a request, and the output flags a second one straight after it.
request, pending = aiger.atoms("request", "pending")
overrun = (request & pending).with_output("overrun").aig | request.with_output("seen").aig
monitor = overrun.loopback({"input": "pending", "output": "seen", "keep_output": False})
result = circuitsat.solve(monitor)
stimulus = [{"request": frame["request"]} for frame in result.trace]
outputs, _ = monitor.simulate(stimulus)[-1]
print(f"py-aiger replays the trace to {outputs}")

# PyEDA: is this carry bit a majority? A model would be an input on which the two differ.
a, b, c = exprvars("x", 3)
carry = a & b | c & (a ^ b)
print(f"carry differs from majority: {circuitsat.solve(carry ^ Majority(a, b, c)).status}")

# From one library to the other, and back.
again = circuitsat.to_pyeda(circuitsat.to_aiger(carry))
print(f"the round trip is equivalent: {again.equivalent(carry)}")
