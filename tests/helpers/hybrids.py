"""Random hybrid problems, and their meaning worked out from the definitions."""

import itertools

import numpy as np

from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.table import engine
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Relation
from circuitsat.model.rows import Row, each_row, from_rows, plain_row
from circuitsat.model.weights import HARD
from circuitsat.support.options import configure
from circuitsat.transform.source import Source

SHAPES = ("clause", "xor", "nae", "card", "count", "linear", "equation", "table")
SYMMETRIC = {"clause": Relation.CLAUSE, "xor": Relation.XOR, "nae": Relation.NOT_ALL_EQUAL}


def random_row(random, shape, literals, largest=9):
    """``random`` is a ``random.Random``. A bound may make the row constant."""
    if shape in SYMMETRIC:
        return plain_row(SYMMETRIC[shape], literals)
    if shape == "table":
        return plain_row(Relation.TABLE, literals[:6], random.getrandbits(1 << len(literals[:6])))
    weighted = shape in ("linear", "equation")
    coefficients = [random.randint(0, largest) if weighted else 1 for _ in literals]
    bound = sum(c for c in coefficients if random.random() < 0.5) + random.choice((0, 0, 0, 1, -1))
    relation = Relation.AT_LEAST if shape in ("card", "linear") else Relation.EXACTLY
    return Row(relation, literals, coefficients, bound)


def distinct_literals(random, variables, length):
    return [2 * v + random.getrandbits(1) for v in random.sample(range(1, variables + 1), length)]


def random_hybrid(random, variables=7, rows=4, shapes=SHAPES, soft=0.0, largest=9):
    """About a third of the rows may repeat or oppose a literal."""
    made = []
    for _ in range(rows):
        length = random.randint(1, variables) if random.random() < 0.98 else 0
        literals = distinct_literals(random, variables, length)
        if random.random() < 0.3:
            literals = [random.randrange(2, 2 * variables + 2) for _ in literals]
        weight = random.randint(0, 9) if random.random() < soft else HARD
        row = random_row(random, random.choice(shapes), literals, largest)
        made.append(row._replace(weight=weight))
    return from_rows(variables, made, soft > 0)


def holds(row, values):
    bits = [int(values[literal >> 1]) ^ (literal & 1) for literal in row.literals]
    total = sum(bit * coefficient for bit, coefficient in zip(bits, row.coefficients, strict=True))
    if row.relation == Relation.CLAUSE:
        return any(bits)
    if row.relation == Relation.XOR:
        return total % 2 == 1
    if row.relation == Relation.NOT_ALL_EQUAL:
        return any(bits) and not all(bits)
    if row.relation == Relation.TABLE:
        return row.bound >> total & 1 == 1
    return total >= row.bound if row.relation == Relation.AT_LEAST else total == row.bound


def assignments(variables):
    return [np.array((0, *bits), np.uint8) for bits in itertools.product((0, 1), repeat=variables)]


def costs(hybrid):
    """The cost of each of ``assignments``; None where a hard row is false."""
    rows, found = list(each_row(hybrid)), []
    for values in assignments(hybrid.num_variables):
        weights = [row.weight for row in rows if not holds(row, values)]
        found.append(None if HARD in weights else sum(weights) + hybrid.offset)
    return found


def optimum(hybrid):
    return min((cost for cost in costs(hybrid) if cost is not None), default=None)


def planted_xors(random, secret, count, lengths):
    """XORs that the assignment ``secret`` satisfies."""
    rows = []
    for _ in range(count):
        literals = distinct_literals(random, len(secret) - 1, random.choice(lengths))
        literals[0] ^= not holds(plain_row(Relation.XOR, literals), secret)
        rows.append(plain_row(Relation.XOR, literals))
    return rows


def planted_cardinalities(random, variables=30, count=25, length=12):
    """Each asks for one true literal less than a hidden assignment has."""
    secret, rows = random_values(random, variables), []
    while len(rows) < count:
        literals = distinct_literals(random, variables, length)
        true = sum(int(secret[literal >> 1]) ^ (literal & 1) for literal in literals)
        if true > length // 2:
            rows.append(plain_row(Relation.AT_LEAST, literals, true - 1))
    return from_rows(variables, rows)


def xor_clauses(*signed):
    signs = (s for s in itertools.product((1, -1), repeat=len(signed)) if s.count(-1) % 2 == 0)
    return [[sign * number for sign, number in zip(row, signed, strict=True)] for row in signs]


def random_values(random, variables):
    return np.array([0] + [random.getrandbits(1) for _ in range(variables)], np.uint8)


def noisy_parities(random, variables, samples, errors):
    """Parity learning: dense XORs of which the last ``errors`` disagree with the secret."""
    rows = planted_xors(random, random_values(random, variables), samples, [variables // 2])
    for row in rows[samples - errors :]:
        row.literals[0] ^= 1
    return rows


def solve_with(name, problem, effort=1.0, seed=0, target_cost=None, **settings):
    """Drive one engine as the pipeline does: its last outcome, and its best model."""
    spec, source, search, model = engine(name), Source(problem), None, None
    options = configure(name, spec.options, settings)
    for _ in range(round(effort / 0.01)):
        if search is None:
            view = spec.lowering(source, options)
            if view.representation.is_refuted:
                return Outcome(Status.UNSAT), None
            search = spec.create(view.representation, options, seed)
        outcome = search.run(None, Turn(0.01, target_cost=target_cost))
        if outcome.assignment is not None:
            model = view.lift(outcome.assignment)
        if outcome.reduced:
            source.reduce(view.then(outcome.reduced))
            search = None
        if outcome.exhausted or outcome.status in (Status.UNSAT, Status.OPTIMUM):
            break
        if model is not None and not source.is_weighted:
            break
    return outcome, model
