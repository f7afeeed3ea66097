"""Small designs and formulas with known answers."""

import itertools
from pathlib import Path

from circuitsat import Builder, load
from circuitsat.transform.sequential.restrict import restrict

EXAMPLES = Path(__file__).resolve().parents[2] / "bench_circuits"


def design_of(builder):
    return restrict(load(builder).problem, [0]).design


def equals(builder, bits, number):
    return builder.all_of(bit if number >> n & 1 else ~bit for n, bit in enumerate(bits))


def counter(builder, width, enable, name="count"):
    bits = [builder.latch(f"{name}[{n}]") for n in range(width)]
    for bit in bits:
        builder.set_next(bit, bit ^ enable)
        enable = enable & bit
    return bits


def counts_to(number, width=6):
    """The bug is in frame ``number``, and needs ``enable`` in every frame before."""
    builder = Builder()
    builder.bad(equals(builder, counter(builder, width, builder.input("enable")), number), "full")
    return builder


def combination_lock(stages, width):
    """Each stage needs one value of the inputs, and any other starts the lock again."""
    builder = Builder()
    keys = [builder.input(f"key{n}") for n in range(width)]
    reached = True
    for stage in range(stages):
        latch = builder.latch(f"open{stage}")
        builder.set_next(latch, reached & equals(builder, keys, 0x9E3779B97F4A7C15 >> stage))
        reached = latch
    builder.bad(reached)
    return builder


def adders(width, faulty):
    """Two ways to compute carries; the faulty one is wrong for one value of 2 * width bits."""
    builder = Builder()
    pairs = [(builder.input(f"a{n}"), builder.input(f"b{n}")) for n in range(width)]
    ripple = selected = False
    for a, b in pairs:
        ripple = a & b | ripple & (a | b)
        selected = builder.ite(a ^ b, selected, a)
    fault = faulty and equals(builder, [x for pair in pairs for x in pair], 0x9E3779B97F4A7C15)
    builder.constrain(ripple ^ (selected ^ fault))
    return builder


def pigeonhole(holes):
    """DIMACS text that is unsatisfiable, and far too hard for CDCL from about 14 holes on."""
    rows = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    pairs = [[-a[h], -b[h]] for a, b in itertools.combinations(rows, 2) for h in range(holes)]
    lines = [" ".join(map(str, [*clause, 0])) for clause in rows + pairs]
    return "\n".join([f"p cnf {holes * (holes + 1)} {len(lines)}", *lines, ""]).encode()
