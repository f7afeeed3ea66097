"""Multipliers as ASCII AIGER, their mutants, and an evaluator that shares nothing with ours."""

from itertools import product

from bench_circuits.multipliers import ADDERS, PRODUCTS, TREES
from circuitsat import miter
from circuitsat.transform.sequential.restrict import goal_circuit, restrict

ARCHITECTURES = list(product(PRODUCTS, TREES, ADDERS))


def outputs(text, inputs, ones=1):
    """Each input and output is a number with a bit for each pattern."""
    rows = [line.split() for line in text.splitlines()]
    _, width, _, count, gates = map(int, rows[0][1:])
    values = [0, *inputs]

    def value(literal):
        return values[int(literal) >> 1] ^ ones * (int(literal) & 1)

    for _, left, right in rows[1 + width + count :][:gates]:
        values.append(value(left) & value(right))
    return [value(row[0]) for row in rows[1 + width :][:count]]


def truth_tables(text):
    width = int(text.split()[2])
    ones = (1 << (1 << width)) - 1
    return outputs(text, [ones // ((1 << (1 << at)) + 1) << (1 << at) for at in range(width)], ones)


def mutant(text, random):
    """One input of one gate is negated, tied, or taken from a gate close by."""
    lines = text.splitlines()
    _, width, _, count, gates = map(int, lines[0].split()[1:])
    at = 1 + width + count + random.randrange(gates)
    gate = [int(word) for word in lines[at].split()]
    pin = random.choice((1, 2))
    gate[pin] = random.choice((gate[pin] ^ 1, 1, random.randrange(max(gate[0] - 20, 2), gate[0])))
    lines[at] = " ".join(map(str, gate))
    return "\n".join(lines) + "\n"


def difference(left, right):
    """A circuit that is satisfiable exactly if the two differ."""
    design = miter(left.encode(), right.encode(), by="order").problem
    return goal_circuit(restrict(design, range(len(design.properties))).design)
