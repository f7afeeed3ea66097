"""Reads OPB and WBO into a ``Hybrid`` with non-negative coefficients.

The rows are the constraints, then the objective's terms as soft unit clauses, then those about the
helper variables: one for each product, and under a top cost one for each way to violate a soft
constraint. The very last rows are one a helper, in order, and the helper is true if its row needs
that. ``parse_answer`` computes their values from them.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from circuitsat.formats.opb.scan import Parser
from circuitsat.formats.text.faults import ParseError
from circuitsat.formats.text.limits import MAX_VARIABLES, sparseness_fault
from circuitsat.formats.text.scanner import Scanner
from circuitsat.model.arrays import BoolArray, ExactArray, IntArray, flatten, ints, row_sums
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.instance import Format, Instance
from circuitsat.model.rows import Row, each_row, from_rows, joined, take, uniform, weights_of
from circuitsat.model.weights import MAX_WEIGHT, exact_sum
from circuitsat.support.text import counted

Terms = tuple[ExactArray, IntArray]
_HEADER = re.compile(rb"\s*+\*\s*+#variable=\s*+([0-9]{1,99})\s++#constraint=\s*+([0-9]{1,99})")
_MAXIMISING = "the objective is maximised by minimising its negative, which is the cost shown"
_BLOCK = 1 << 14
"""Rows are normalised so many at a time, which keeps the temporary arrays small."""


def parse(data: bytes, format: Format) -> Instance:
    header = _HEADER.match(data)
    declared, promised = (int(header[1]), int(header[2])) if header else (0, None)
    parser = Parser(Scanner(data))
    starts, senses, bounds = parser.read()
    if not len(senses) and promised != 0 and (promised or parser.objective is None):
        raise ParseError("there is no constraint; is the file truncated?", len(data))
    variables = max(declared, parser.variables + len(parser.names))
    if variables + len(parser.products) + 2 * len(parser.weights) > MAX_VARIABLES:
        raise ParseError(f"the variables and products exceed the limit of {MAX_VARIABLES}", 0)
    if parser.names:  # Only now is it known which numbers are free for them.
        parser = Parser(Scanner(data), variables - len(parser.names) + 1)
        starts, senses, bounds = parser.read()
    rows = _constraints(variables, parser.terms.to_arrays(), starts, senses, bounds)
    own, helping = _own_rows(parser, rows), _definitions(variables, parser.products)
    if parser.top is not None and parser.top <= sum(parser.weights.values()):
        helping = _with_top(helping, own, parser.top)
    hybrid = _narrowed(joined(own, helping) if helping.num_constraints else own)
    if cause := sparseness_fault(helping.num_variables, len(hybrid.literals)):
        raise ParseError(cause)
    warnings = [_MAXIMISING] * parser.maximises
    if promised not in (None, len(senses)):
        count = counted(promised or 0, "constraint")
        warnings.append(f"the header declares {count}, but the file has {len(senses)}")
    if header and variables > declared:
        used = f"the file has {variables}" if parser.names else f"x{variables} is used"
        warnings.append(f"the header declares {counted(declared, 'variable')}, but {used}")
    return Instance(
        replace(hybrid, num_variables=helping.num_variables),
        "opb",
        warnings=tuple(warnings),
        helper_variables=helping.num_variables - variables,
        helper_constraints=helping.num_constraints,
        variable_names=tuple(parser.names),
    )


def _own_rows(parser: Parser, rows: Hybrid) -> Hybrid:
    """The constraints with their weights, or followed by the objective."""
    if parser.is_soft:
        weights = weights_of(rows)
        weights[list(parser.weights)] = list(parser.weights.values())
        return replace(rows, weights=weights)
    if parser.objective is None:
        return rows
    factors, literals = parser.objective.to_arrays()
    terms = -factors if parser.maximises else factors, literals
    return joined(rows, _objective(rows.num_variables, terms, parser.objective_offset))


def _with_top(definitions: Hybrid, rows: Hybrid, top: int) -> Hybrid:
    """A helper excuses one side of a soft constraint, and those that do weigh less than ``top``."""
    sides = []
    for relation, literals, factors, bound, weight in each_row(take(rows, ~rows.hard)):
        sides.append((literals, factors, 1 if relation == Relation.CLAUSE else bound, weight))
        if relation == Relation.EXACTLY:
            sides.append(([x ^ 1 for x in literals], factors, sum(factors) - bound, weight))
    count = definitions.num_variables + len(sides)
    helpers = range(2 * definitions.num_variables + 2, 2 * count + 2, 2)
    weights = [weight for *_, weight in sides]
    limit = Row(Relation.AT_LEAST, [x ^ 1 for x in helpers], weights, sum(weights) - top + 1)
    excused = [
        Row(Relation.AT_LEAST, [helper, *literals], [max(bound, 0), *factors], bound)
        for helper, (literals, factors, bound, _) in zip(helpers, sides, strict=True)
    ]
    return joined(from_rows(count, [limit]), definitions, from_rows(count, excused))


def _numbered(variables: int, literals: IntArray) -> IntArray:
    """Give the products the variables after the file's own."""
    return ints(np.where(literals < 0, 2 * variables - literals, literals))


def _constraints(
    variables: int, terms: Terms, starts: IntArray, senses: IntArray, bounds: ExactArray
) -> Hybrid:
    factors, literals = terms
    if not _fit(factors, bounds, MAX_WEIGHT // 2):
        factors, bounds = factors.astype(object), bounds.astype(object)
    relations = np.where(senses, np.uint8(Relation.AT_LEAST), np.uint8(Relation.EXACTLY))
    for first in range(0, len(senses), _BLOCK):
        rows, edges = slice(first, first + _BLOCK), starts[first : first + _BLOCK + 1]
        span, edges = slice(edges[0], edges[-1]), edges - edges[0]
        negative = _make_positive(edges, factors[span], senses[rows] < 0, bounds[rows])
        literals[span] = _numbered(variables, literals[span]) ^ negative
        is_clause = (senses[rows] != 0) & (bounds[rows] == 1)
        is_clause &= row_sums(edges, factors[span] != 1) == 0
        relations[rows][is_clause], bounds[rows][is_clause] = Relation.CLAUSE, 0
    return Hybrid(variables, relations, starts, literals, factors, bounds)


def _make_positive(
    starts: IntArray, factors: ExactArray, at_most: BoolArray, bounds: ExactArray
) -> BoolArray:
    """Turn ``<=`` into ``>=`` and ``-c l`` into ``c ~l - c``; mark the literals to negate."""
    np.negative(factors, out=factors, where=np.repeat(at_most, np.diff(starts)))
    np.negative(bounds, out=bounds, where=at_most)
    negative = factors < 0
    bounds -= row_sums(starts, factors * negative)
    np.abs(factors, out=factors)
    return negative


def _fit(factors: ExactArray, bounds: ExactArray, limit: int) -> bool:
    """Whether the sum of all factors and each bound are within the limit, signs aside."""
    if max(_magnitude(bounds), _magnitude(factors) * len(factors)) <= limit:
        return True
    return _magnitude(bounds) <= limit and sum(map(abs, factors.tolist())) <= limit


def _magnitude(numbers: ExactArray) -> int:
    return max(int(numbers.max(initial=0)), -int(numbers.min(initial=0)))


def _narrowed(hybrid: Hybrid) -> Hybrid:
    if hybrid.bounds.dtype != object or not _fit(hybrid.coefficients, hybrid.bounds, MAX_WEIGHT):
        return hybrid
    coefficients, bounds = hybrid.coefficients.astype(np.int64), hybrid.bounds.astype(np.int64)
    return replace(hybrid, coefficients=coefficients, bounds=bounds)


def _objective(variables: int, terms: Terms, offset: int) -> Hybrid:
    """A term ``c l`` costs ``c`` unless ``~l`` holds, and ``-c l`` is ``c ~l - c``."""
    factors, literals = terms
    if factors.dtype == object:
        raise ParseError("a coefficient of the objective exceeds the limit of 2^63 - 1", offset)
    units = _numbered(variables, literals) ^ (factors >= 0)
    starts = ints(np.arange(len(units) + 1))
    soft = uniform(variables, Relation.CLAUSE, starts, units, 0, np.abs(factors))
    return replace(soft, offset=-exact_sum(-factors[factors < 0]))


def _definitions(variables: int, products: dict[frozenset[int], int]) -> Hybrid:
    listed = [(2 * (variables + 1 + k), sorted(product)) for product, k in products.items()]
    clauses = [[helper ^ 1, literal] for helper, product in listed for literal in product]
    clauses += [[helper, *(literal ^ 1 for literal in product)] for helper, product in listed]
    return uniform(variables + len(products), Relation.CLAUSE, *flatten(clauses))
