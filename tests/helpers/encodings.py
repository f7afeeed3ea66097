"""Encodes circuits as other tools might, and disguises the result."""

import itertools

from circuitsat.model.cnf import Cnf


def and_clauses(output, fanins):
    return [[-output, x] for x in fanins] + [[output, *(-x for x in fanins)]]


def table_clauses(output, fanins, function):
    """One clause for each row of the truth table."""
    return [
        [-x if bit else x for x, bit in zip(fanins, bits, strict=True)]
        + [output if function(*bits) else -output]
        for bits in itertools.product((0, 1), repeat=len(fanins))
    ]


def xor_clauses(output, fanins):
    return table_clauses(output, fanins, lambda *bits: sum(bits) % 2)


def ite_clauses(output, fanins):
    c, t, e = fanins
    return [[-c, -t, output], [-c, t, -output], [c, -e, output], [c, e, -output]]


def majority_clauses(output, fanins):
    pairs = list(itertools.combinations(fanins, 2))
    return [[-a, -b, output] for a, b in pairs] + [[a, b, -output] for a, b in pairs]


ENCODERS = {"and": and_clauses, "xor": xor_clauses, "ite": ite_clauses}
ENCODERS["majority"] = majority_clauses


def random_encoding(random, inputs, gates, kinds=tuple(ENCODERS)):
    """The clauses of random gates, and the kind of each. Gate g is variable inputs + g + 1."""
    clauses, chosen = [], [random.choice(kinds) for _ in range(gates)]
    for output, kind in enumerate(chosen, inputs + 1):
        width = random.choice((2, 2, 3)) if kind in ("and", "xor") else 3
        fanins = [random.choice((-1, 1)) * x for x in random.sample(range(1, output), width)]
        clauses += ENCODERS[kind](output, fanins)
    return clauses, chosen


def disguised(random, cnf):
    """Shuffled, renumbered and with polarities flipped; also each variable's new number."""
    numbers = random.sample(range(1, cnf.num_variables + 1), cnf.num_variables)
    images = [0] + [random.choice((-1, 1)) * number for number in numbers]
    clauses = [[images[x] if x > 0 else -images[-x] for x in row] for row in cnf.to_clauses()]
    for row in [*clauses, clauses]:
        random.shuffle(row)
    return Cnf.from_clauses(clauses, cnf.num_variables), [0, *numbers]
