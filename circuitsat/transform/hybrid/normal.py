"""The normal form of hybrid constraints, in which every assignment costs what it did before.

No row is constant, apart from an empty clause that refutes the problem. No row has a constant
literal, or a variable twice. An XOR has at least two literals and a not-all-equal three. The
coefficients of a sum are positive and coprime; an at-least has none above its bound, and is no
clause in disguise. No weight is zero.
"""

import math
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import BoolArray, owners, row_reduce, row_sums
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import Row, each_row, from_rows, joined, plain_row, take, weights_of
from circuitsat.model.weights import HARD


def normalise(hybrid: Hybrid) -> Hybrid:
    hybrid = _with_clauses_exposed(take(hybrid, weights_of(hybrid) != 0))
    normal = _is_normal(hybrid)
    if normal.all():
        return hybrid
    rows, offset = [], 0
    for row in each_row(take(hybrid, ~normal)):
        mended = normal_row(row)
        if isinstance(mended, Row):
            rows.append(mended._replace(weight=row.weight))
        elif not mended and row.weight == HARD:
            rows.append(plain_row(Relation.CLAUSE, []))
        elif not mended:
            offset += row.weight
    rest = from_rows(hybrid.num_variables, rows, hybrid.weights is not None)
    return joined(take(hybrid, normal), replace(rest, offset=offset))


def _with_clauses_exposed(hybrid: Hybrid) -> Hybrid:
    """An at-least that any one literal satisfies is a clause. OPB files are full of them."""
    sums = hybrid.relations == Relation.AT_LEAST
    if not sums.any():
        return hybrid
    smallest = row_reduce(np.minimum, hybrid.starts, hybrid.coefficients)
    clauses = sums & (hybrid.bounds > 0) & (smallest >= hybrid.bounds)
    return replace(
        hybrid,
        relations=np.where(clauses, np.uint8(Relation.CLAUSE), hybrid.relations),
        coefficients=np.where(clauses[owners(hybrid.starts)], 1, hybrid.coefficients),
    )


def _is_normal(hybrid: Hybrid) -> BoolArray:
    """Marks the rows that need no change, without a Python object for any of them."""
    starts, lengths, bounds = hybrid.starts, np.diff(hybrid.starts), hybrid.bounds
    rows, variables = owners(starts), hybrid.literals >> 1
    keys = np.sort(rows.astype(np.int64) << 32 | variables)
    normal = lengths >= np.array([1, 2, 3, 2, 2, 1])[hybrid.relations]
    normal[keys[1:][keys[1:] == keys[:-1]] >> 32] = False
    normal[rows[variables == 0]] = False
    sums = np.isin(hybrid.relations, (Relation.AT_LEAST, Relation.EXACTLY))
    if sums.any():
        coefficients = hybrid.coefficients
        normal &= ~sums | (
            (row_reduce(np.minimum, starts, coefficients) > 0)
            & (row_reduce(np.maximum, starts, coefficients) <= bounds)
            & (bounds <= row_sums(starts, coefficients))
            & (row_reduce(np.gcd, starts, coefficients) == 1)
        )
    tables = np.flatnonzero(hybrid.relations == Relation.TABLE)
    unused = 64 - (1 << lengths[tables])
    bits = (bounds[tables] << unused.astype(bounds.dtype)).tolist()
    ones = np.array([(word % 2**64).bit_count() for word in bits], np.int64)
    normal[tables] &= (ones > 0) & (ones < 64 - unused)
    return normal


def normal_row(row: Row) -> Row | bool:
    """An equivalent normal row, or the row's constant value."""
    if row.relation == Relation.XOR:
        return _normal_xor(row)
    if row.relation == Relation.TABLE:
        return _normal_table(row)
    if row.relation == Relation.NOT_ALL_EQUAL:
        return _normal_not_all_equal(row)
    return _normal_sum(row._replace(bound=1) if row.relation == Relation.CLAUSE else row)


def _normal_xor(row: Row) -> Row | bool:
    odd: set[int] = set()
    for literal in row.literals:
        odd ^= {literal & ~1}
    literals, negated = sorted(odd - {0}), sum(row.literals) & 1
    if not literals:
        return bool(negated)
    literals[0] ^= negated
    return plain_row(Relation.XOR if len(literals) > 1 else Relation.CLAUSE, literals)


def _normal_not_all_equal(row: Row) -> Row | bool:
    literals = sorted(set(row.literals))
    if len({literal >> 1 for literal in literals}) < len(literals):
        return True
    if len(literals) < 2:
        return False
    if literals[0] <= 1:
        return plain_row(Relation.CLAUSE, [literal ^ literals[0] for literal in literals[1:]])
    return plain_row(Relation.NOT_ALL_EQUAL if len(literals) > 2 else Relation.XOR, literals)


def _normal_table(row: Row) -> Row | bool:
    variables = sorted({literal >> 1 for literal in row.literals} - {0})
    place = {variable: index + 1 for index, variable in enumerate(variables)} | {0: 0}
    table = 0
    for minterm in range(1 << len(variables)):
        bits = ((2 * minterm >> place[literal >> 1] ^ literal) & 1 for literal in row.literals)
        table |= (row.bound >> sum(bit << i for i, bit in enumerate(bits)) & 1) << minterm
    if table.bit_count() in (0, 1 << len(variables)):
        return table > 0
    return plain_row(Relation.TABLE, [2 * variable for variable in variables], table)


def _normal_sum(row: Row) -> Row | bool:
    signed: dict[int, int] = {}
    bound = row.bound
    for literal, coefficient in zip(row.literals, row.coefficients, strict=True):
        bound -= coefficient * (literal & 1)
        if literal > 1:
            change = -coefficient if literal & 1 else coefficient
            signed[literal & ~1] = signed.get(literal & ~1, 0) + change
    terms = {literal + (amount < 0): abs(amount) for literal, amount in signed.items() if amount}
    bound -= sum(amount for amount in signed.values() if amount < 0)
    literals, coefficients = list(terms), list(terms.values())
    if row.relation == Relation.EXACTLY:
        return _normal_equation(literals, coefficients, bound)
    if bound <= 0 or bound > sum(coefficients):
        return bound <= 0
    if min(coefficients) >= bound:
        return plain_row(Relation.CLAUSE, literals)
    divisor = math.gcd(*(coefficient for coefficient in coefficients if coefficient < bound))
    reduced = -(-bound // divisor)
    coefficients = [amount // divisor if amount < bound else reduced for amount in coefficients]
    return Row(Relation.AT_LEAST, literals, coefficients, reduced)


def _normal_equation(literals: list[int], coefficients: list[int], bound: int) -> Row | bool:
    if not literals:
        return bound == 0
    divisor = math.gcd(*coefficients)
    if bound % divisor or not 0 <= bound <= sum(coefficients):
        return False
    if len(literals) == 1:
        return plain_row(Relation.CLAUSE, [literals[0] ^ (bound == 0)])
    return Row(Relation.EXACTLY, literals, [c // divisor for c in coefficients], bound // divisor)
