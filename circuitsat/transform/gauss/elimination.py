"""Dense elimination, on each connected part of the XORs, within a budget."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import Assignment, BoolArray, ByteArray, IntArray, LongArray, WordArray
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import from_rows, joined, plain_row, used_variables
from circuitsat.transform.gauss import system
from circuitsat.transform.gauss.chains import join_chains
from circuitsat.transform.gauss.system import as_normal, components, constants, split_parities
from circuitsat.transform.gauss.tableau import Tableau
from circuitsat.transform.view import VariableMap, View

_SECONDS_PER_WORD, _SECONDS_PER_ROW = 4e-10, 4e-6
_LARGEST_MATRIX_BITS = 1 << 31
# Small parts share a matrix until it has about this many rows.
_ROWS_PER_BATCH = 512
# Hiding may lengthen a part's XORs by this factor, and a small part's up to that many literals.
_MOST_GROWTH, _FEW_LITERALS = 8, 100_000
_BITS_UNPACKED_AT_ONCE = 1 << 24


@dataclass(frozen=True, eq=False)
class Echelon:
    """Some XORs in reduced row echelon form. Column ``c`` is ``variables[c]``."""

    xors: Hybrid
    variables: IntArray
    tableau: Tableau
    is_complete: bool
    """False if the matrix or the work would have been too much; the tableau is then empty."""
    work: float = 0

    @classmethod
    def of(cls, xors: Hybrid, first: BoolArray | None = None, work: float = np.inf) -> Echelon:
        """Pivots fall on the variables marked ``first`` where they can. See ``is_complete``."""
        variables, columns = np.unique(xors.literals >> 1, return_inverse=True)
        if work < 0 or xors.num_constraints * len(variables) > _LARGEST_MATRIX_BITS:
            return cls(xors, variables, Tableau(0, 0), False)
        if first is not None:
            order = np.argsort(~first[variables], kind="stable")
            variables, columns = variables[order], np.argsort(order)[columns]
        tableau = Tableau(xors.num_constraints, len(variables))
        finished = tableau.eliminate(xors.starts, arrays.ints(columns), constants(xors), work)
        return cls(xors, variables, tableau if finished else Tableau(0, 0), finished, tableau.work)

    @property
    def pivots(self) -> IntArray:
        return self.variables[self.tableau.pivot_columns()]

    def lengths(self) -> LongArray:
        """The number of variables in each row."""
        matrix = self.tableau.matrix()
        return np.bitwise_count(matrix).sum(axis=1, dtype=np.int64) - self._constants(matrix)

    def rows(self, marks: BoolArray) -> Hybrid:
        return self._spelt_out(self.tableau.matrix()[marks])

    def short_consequences(self) -> Hybrid:
        """Equations that together say which variables are constant, and which are equivalent."""
        matrix, short = self.tableau.matrix(), self.lengths() <= 2
        pivots, others = self.tableau.pivot_columns().tolist(), np.flatnonzero(~short).tolist()
        constant = 1 << len(self.variables)
        earlier: dict[int, int] = {}
        sums = [matrix[short]]
        for row in others:
            bits = int.from_bytes(matrix[row].tobytes(), "little")
            twin = earlier.setdefault((bits | constant) ^ 1 << pivots[row], row)
            if twin != row:
                sums.append(matrix[[row]] ^ matrix[twin])
        return self._spelt_out(np.concatenate(sums))

    def solve_for_pivots(self, values: Assignment) -> None:
        """Change the pivots, and only them, so that every row holds."""
        matrix = self.tableau.matrix()
        bits = np.zeros(64 * self.tableau.words, np.uint8)
        bits[: len(self.variables)], bits[len(self.variables)] = values[self.variables], 1
        products = matrix & np.packbits(bits, bitorder="little").view("<u8")
        values[self.pivots] ^= np.bitwise_count(np.bitwise_xor.reduce(products, axis=1)) & 1

    def _constants(self, matrix: WordArray) -> ByteArray:
        return (matrix[:, -1] >> np.uint64(len(self.variables) % 64)).astype(np.uint8)

    def _spelt_out(self, matrix: WordArray) -> Hybrid:
        width = len(self.variables)
        pieces = np.array_split(matrix, 1 + len(matrix) * width // _BITS_UNPACKED_AT_ONCE)
        columns = [
            np.unpackbits(piece.view(np.uint8), axis=1, count=width, bitorder="little").nonzero()[1]
            for piece in pieces
        ]
        sums = self._constants(matrix)
        starts = arrays.starts_of(np.bitwise_count(matrix).sum(axis=1, dtype=np.int64) - sums)
        variables = self.variables[np.concatenate(columns)]
        return system.equations(self.xors.num_variables, starts, variables, sums)


@dataclass(frozen=True, eq=False)
class _PivotMap(VariableMap):
    solved: tuple[tuple[Echelon, IntArray], ...] = field(kw_only=True)
    """Each part, with those of its pivots that were hidden."""

    def lift(self, values: Assignment) -> Assignment:
        lifted = values.copy()
        for part, hidden in self.solved:
            mended = lifted.copy()
            part.solve_for_pivots(mended)
            lifted[hidden] = mended[hidden]
        return lifted


class Eliminator:
    """Transforms normal problems. A part that would overdraw the budget is left as it is."""

    def __init__(self, seconds: float) -> None:
        self._seconds_left = seconds
        self.skipped_rows = 0

    def hide_helpers(self, hybrid: Hybrid) -> View[Hybrid]:
        """Eliminate the variables that occur in hard XORs alone. Others keep their numbers.

        Nothing is left of a problem that has only XORs, unless an empty clause.
        """
        view = join_chains(hybrid)
        xors, rest = split_parities(view.representation)
        helpers, count = ~used_variables(rest), hybrid.num_variables
        touched = arrays.row_reduce(np.logical_or, xors.starts, helpers[xors.literals >> 1])
        if not touched.any():
            return view
        kept, solved = [rest, as_normal(xors.select(~touched))], []
        for part in self._parts(xors.select(touched), helpers):
            if part.is_complete and part.tableau.inconsistent:
                return View(_refuted(count))
            if part.is_complete and _is_tolerable(part, left := ~helpers[part.pivots]):
                kept.append(part.rows(left))
                solved.append((part, part.pivots[~left]))
            else:
                kept.append(as_normal(part.xors))
        step = _PivotMap(VariableMap.identity(count, count).forward, count, solved=tuple(solved))
        return view.then(View(joined(*kept), (step,)))

    def reduce(self, hybrid: Hybrid) -> tuple[Hybrid, Hybrid]:
        """An equivalent problem, with its XORs in echelon form wherever that is shorter.

        Also the new units and equivalences that its XORs imply; or an empty clause.
        """
        xors, rest = split_parities(hybrid)
        kept, derived = [rest], [from_rows(hybrid.num_variables, [])]
        for part in self._parts(xors, None):
            if part.is_complete and part.tableau.inconsistent:
                return _refuted(hybrid.num_variables), _refuted(hybrid.num_variables)
            if part.is_complete:
                derived.append(part.short_consequences())
            if part.is_complete and part.lengths().sum() < len(part.xors.literals):
                kept.append(part.rows(np.ones(part.tableau.rank, np.bool_)))
            else:
                kept.append(as_normal(part.xors))
        facts = joined(*derived)
        stated = xors.select(np.diff(xors.starts) <= 2)
        return joined(*kept), facts.select(_is_news(facts, stated))

    def _parts(self, xors: Hybrid, first: BoolArray | None) -> Iterator[Echelon]:
        labels = components(xors)
        sizes = np.bincount(labels)
        by_size = np.argsort(sizes, kind="stable")
        batches = np.empty_like(by_size)
        batches[by_size] = np.cumsum(sizes[by_size]) // _ROWS_PER_BATCH
        for batch in _grouped(xors, batches[labels]):
            part = Echelon.of(batch, first, self._seconds_left / _SECONDS_PER_WORD)
            spent = part.work * _SECONDS_PER_WORD + batch.num_constraints * _SECONDS_PER_ROW
            self._seconds_left -= spent
            self.skipped_rows += 0 if part.is_complete else batch.num_constraints
            yield part


def _grouped(rows: Hybrid, labels: LongArray) -> Iterator[Hybrid]:
    """The rows of each label, the least first. Halving keeps the time near linear."""
    if len(labels) and labels.min() == labels.max():
        yield rows
    elif len(labels):
        lower = labels <= (labels.min() + labels.max()) // 2
        yield from _grouped(rows.select(lower), labels[lower])
        yield from _grouped(rows.select(~lower), labels[~lower])


def _is_tolerable(part: Echelon, left: BoolArray) -> bool:
    allowed = max(_MOST_GROWTH * len(part.xors.literals), _FEW_LITERALS)
    return bool(part.lengths()[left].sum() <= allowed)


def _is_news(facts: Hybrid, stated: Hybrid) -> BoolArray:
    """Marks the units and equivalences that do not follow from the stated ones alone."""
    count, variables = stated.num_variables, stated.literals >> 1
    classes = np.arange(count + 1)
    classes[variables] = count + 1 + components(stated)[arrays.owners(stated.starts)]
    units = variables[stated.starts[:-1][np.diff(stated.starts) == 1]]
    classes[np.isin(classes, classes[units])] = 0
    return arrays.row_reduce(np.bitwise_xor, facts.starts, classes[facts.literals >> 1]) != 0


def _refuted(num_variables: int) -> Hybrid:
    return from_rows(num_variables, [plain_row(Relation.CLAUSE, [])])
