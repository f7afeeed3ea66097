"""Objectives with hard constraints on outputs: ``python -m tools.micro.objectives FOLDER``.

It writes them as WCNF, with a suite for ``tools.benchmark``.
"""

from __future__ import annotations

import sys
from pathlib import Path
from random import Random

import circuitsat
from circuitsat import Builder, Signal, formats


def multiplier(builder: Builder, name: str, bits: int) -> tuple[list[Signal], list[Signal]]:
    """An array multiplier's outputs, lowest first, and all its gates."""
    a, b = ([builder.input(f"{name}{side}{at}") for at in range(bits)] for side in "ab")
    product = [x & b[0] for x in a]
    gates = list(product)
    for row in range(1, bits):
        carry: Signal | bool = False
        for at, x in enumerate(a, row):
            term, old = x & b[row], product[at] if at < len(product) else False
            half = term ^ old
            total, carry = half ^ carry, term & old | half & carry
            product[at : at + 1] = [total]
            gates += term, half, total, carry
        product.append(gates[-1])
    return product, gates


def switching(bits: int, fixed: int = 0) -> Builder:
    """The most gates switch between two products, of which the ``fixed`` middle bits agree."""
    builder = Builder()
    (before, old), (after, new) = (multiplier(builder, name, bits) for name in "xy")
    for one, other in zip(old, new, strict=True):
        builder.soft(one ^ other)
    for at in range(bits - fixed // 2, bits + fixed // 2):
        builder.constrain(before[at] == after[at])
    return builder


def leakage(bits: int, fixed: int) -> Builder:
    """Each gate leaks more in one of its states, and the ``fixed`` highest outputs are given."""
    builder, random = Builder(), Random(1)
    product, gates = multiplier(builder, "x", bits)
    for gate in gates:
        builder.soft(gate ^ (random.random() < 0.5), random.randint(1, 9))
    for output in product[-fixed:]:
        builder.constrain(output ^ (random.random() < 0.5))
    return builder


def as_text(builder: Builder) -> bytes:
    return formats.render(circuitsat.load(builder).problem, "wcnf")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    problems = {"switching.wcnf": switching(24, 8), "leakage.wcnf": leakage(32, 12)}
    for file, problem in problems.items():
        (folder / file).write_bytes(as_text(problem))
    rows = ["file,expected,depth,options", *(f"{file},,," for file in problems), ""]
    (folder / "suite.csv").write_text("\n".join(rows))
