"""The objective as a sum of terms, each in the form in which it will be differentiated.

A point gives each variable a probability ``p`` of being true, and the objective ``V`` is the
expected weight of the constraints that randomised rounding violates. The papers' ``F`` at
``x = 1 - 2p`` is ``2V`` less the total weight, so ``dF/dx = -dV/dp``.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import BoolArray, FloatArray, IntArray, LongArray, ints
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import TABLE_LITERALS, joined
from circuitsat.transform.hybrid.bdd import NO_ROOT, SharedBdd, shared_bdd

SIMD_WIDTH = 8
"""The CPU kernel takes this many points at a time."""
LONGEST_WALSH = 64
"""The expansion cancels about half a bit for each literal, which float64 can spare up to here."""
_LARGEST_GRID = 1 << 21
_LINEAR_NODES_UNASKED = 200
_DIAGRAMS_AT_THE_LIMIT = 100


class Form(IntEnum):
    CLAUSE = 0
    """A product: the O(k) short cut that the Walsh and FFT forms share."""
    XOR = 1
    """Likewise."""
    WALSH = 2
    """A cardinality, by elementary symmetric polynomials."""
    FFT = 3
    """A cardinality, by the Fourier transform of its count's distribution."""
    GRID = 4
    """A cardinality, by message passing on its own BDD, a grid that needs no building."""
    TABLE = 5
    """Any function of few literals, by interpolating its truth table."""
    SMOOTH = 6
    """The fallback for a sum that is too big: an approximation from its mean and variance."""


@dataclass(frozen=True, eq=False)
class Terms:
    """Terms of one form. Term ``t`` adds to the chance that constraint ``rows[t]`` is violated."""

    form: Form
    rows: IntArray
    parts: Hybrid
    """Clauses, XORs, at-leasts or tables, one for each term."""

    @property
    def lengths(self) -> LongArray:
        return np.diff(self.parts.starts).astype(np.int64)

    def scaled(self) -> tuple[FloatArray, FloatArray]:
        """The coefficients and, half a unit lower, the bounds, over each largest coefficient."""
        parts = self.parts
        largest = arrays.row_reduce(np.maximum, parts.starts, parts.coefficients)
        coefficients = parts.coefficients / largest[arrays.owners(parts.starts)]
        bounds = (parts.bounds / largest + (parts.bounds - 1) / largest) / 2
        return coefficients.astype(np.float32), bounds.astype(np.float32)

    def tables(self) -> LongArray:
        """The truth tables, over as many literals as each has."""
        parts = self.parts
        padded = np.zeros((parts.num_constraints, TABLE_LITERALS), parts.coefficients.dtype)
        padded[arrays.owners(parts.starts), arrays.columns(parts.starts)] = parts.coefficients
        is_sum = parts.relations != Relation.TABLE
        tables = np.where(is_sum, 0, parts.bounds).astype(np.int64)
        minterms = np.arange(64) >> np.arange(TABLE_LITERALS)[:, None] & 1
        holds = padded[is_sum] @ minterms >= parts.bounds[is_sum, None]
        tables[is_sum] = np.packbits(holds, axis=1, bitorder="little").view("<i8").ravel()
        return tables

    def steps(self) -> LongArray:
        """For each term, the inner steps of one pass over it."""
        lengths = self.lengths
        if self.form == Form.GRID:
            bounds = self.parts.bounds.astype(np.int64)
            return bounds * (lengths - bounds + 1)
        if self.form in (Form.WALSH, Form.FFT):
            return lengths * (lengths // 2 + 1)
        return 1 << lengths if self.form == Form.TABLE else lengths


# Nominal nanoseconds of one step on SIMD_WIDTH points.
_STEP_TIME = dict(zip(Form, (3.0, 3.0, 6.0, 6.0, 1.5, 1.5, 2.0), strict=True))
_NODE_TIME = 4.0


@dataclass(frozen=True, eq=False)
class Objective:
    """``bdd.roots`` has an entry for each of ``bdd_rows``."""

    num_variables: int
    num_constraints: int
    terms: tuple[Terms, ...]
    bdd: SharedBdd
    bdd_rows: IntArray

    @cached_property
    def seconds_per_point(self) -> float:
        """The nominal cost of a value and a gradient."""
        total = sum(_STEP_TIME[terms.form] * float(terms.steps().sum()) for terms in self.terms)
        return 1e-9 * (total + _NODE_TIME * self.bdd.num_nodes) / SIMD_WIDTH

    def census(self) -> dict[str, int | float]:
        found: dict[str, int | float] = {}
        if self.bdd.num_nodes:
            found["bdd_nodes"] = self.bdd.num_nodes
            found["sharing_ratio"] = round(self.bdd.sharing_ratio, 3)
        return found | {f"{terms.form.name.lower()}_terms": len(terms.rows) for terms in self.terms}


def build_objective(hybrid: Hybrid, gradient: str = "auto", node_limit: int = 5000) -> Objective:
    """``hybrid`` is normal. What ``gradient`` cannot express gets the form that ``auto`` picks."""
    wanted = np.ones(hybrid.num_constraints, np.bool_)
    if gradient != "bdd":
        wanted = _is_linear(hybrid) & (np.diff(hybrid.starts) > TABLE_LITERALS)
        node_limit = min(node_limit, _LINEAR_NODES_UNASKED)
    bdd = shared_bdd(hybrid.select(wanted), node_limit, _DIAGRAMS_AT_THE_LIMIT * node_limit)
    built = bdd.roots != NO_ROOT
    bdd_rows = ints(np.flatnonzero(wanted)[built])
    left = np.ones(hybrid.num_constraints, np.bool_)
    left[bdd_rows] = False
    parts, rows = _one_sided(hybrid.select(left), ints(np.flatnonzero(left)))
    forms = _forms(parts, gradient)
    marks = ((form, forms == form) for form in Form)
    terms = tuple(Terms(form, rows[own], parts.select(own)) for form, own in marks if own.any())
    bdd = replace(bdd, roots=bdd.roots[built])
    return Objective(hybrid.num_variables, hybrid.num_constraints, terms, bdd, bdd_rows)


def _is_linear(hybrid: Hybrid) -> BoolArray:
    """Marks the sums that are not cardinalities."""
    largest = arrays.row_reduce(np.maximum, hybrid.starts, hybrid.coefficients)
    return (largest > 1) & (hybrid.relations != Relation.TABLE)


def _one_sided(hybrid: Hybrid, rows: IntArray) -> tuple[Hybrid, IntArray]:
    """An equation or a not-all-equal fails in one of two exclusive ways, whose chances add up."""
    relations = hybrid.relations.copy()
    two_sided = np.isin(relations, (Relation.NOT_ALL_EQUAL, Relation.EXACTLY))
    if not two_sided.any():
        return hybrid, rows
    relations[relations == Relation.NOT_ALL_EQUAL] = Relation.CLAUSE
    relations[relations == Relation.EXACTLY] = Relation.AT_LEAST
    lower = replace(hybrid, relations=relations)
    upper = lower.select(two_sided)
    bounds = arrays.row_sums(upper.starts, upper.coefficients) - upper.bounds
    both = joined(lower, replace(upper, literals=upper.literals ^ 1, bounds=bounds))
    can_fail = (both.relations != Relation.AT_LEAST) | (both.bounds > 0)
    return both.select(can_fail), np.concatenate((rows, rows[two_sided]))[can_fail]


def _forms(parts: Hybrid, gradient: str) -> IntArray:
    lengths, linear = np.diff(parts.starts).astype(np.int64), _is_linear(parts)
    bounds = np.where(linear | (parts.relations != Relation.AT_LEAST), 1, parts.bounds)
    choices = (
        (parts.relations == Relation.CLAUSE, Form.CLAUSE),
        (parts.relations == Relation.XOR, Form.XOR),
        ((parts.relations == Relation.TABLE) | linear & (lengths <= TABLE_LITERALS), Form.TABLE),
        (linear, Form.SMOOTH),
        ((gradient == "walsh") & (lengths <= LONGEST_WALSH), Form.WALSH),
        ((gradient in ("walsh", "fft")) & (lengths * lengths <= 2 * _LARGEST_GRID), Form.FFT),
        (bounds * (lengths - bounds + 1) <= _LARGEST_GRID, Form.GRID),
    )
    conditions, forms = zip(*choices, strict=True)
    return ints(np.select(conditions, forms, Form.SMOOTH))
