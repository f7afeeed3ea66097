"""Search among the solutions of a problem's long XORs, guided by its other constraints."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.engines.parity.code import FEWEST_LONG_XORS, LONG_XOR, Code, code_rows
from circuitsat.engines.parity.guides import Guide, MeanFieldGuide, OracleGuide, WalkGuide
from circuitsat.model.arrays import Assignment, BoolArray, ints
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import joined, led_by, take, uniform, used_variables, weights_of
from circuitsat.transform.gauss.elimination import Echelon, Eliminator
from circuitsat.transform.view import VariableMap, View

_ELIMINATION_SECONDS = 0.5
_MOST_SOFT_XORS = 2000
# Among helper variables, a few XORs or sparse ones are arithmetic, which decoding does not help.
_LEAST_DENSITY, _FEWEST_ENCODED_ROWS = 0.15, 8
# A problem with more variables than this for each one of the code is taken for an encoding.
_MOST_VARIABLES_PER_COLUMN = 3
_DECODING_SECONDS = 1e-3
_SUMS = (Relation.AT_LEAST, Relation.EXACTLY)


class ParitySearch:
    def __init__(
        self, view: View[Hybrid], rows: BoolArray, echelon: Echelon, seed: int, cdcl: bool
    ) -> None:
        random = np.random.default_rng(seed)
        self._view, self._code = view, Code(echelon, random)
        rest = take(view.representation, ~rows)
        self._clauses = rest.select((rest.relations == Relation.CLAUSE) & rest.hard)
        self._guide: Guide
        if cdcl and _is_encoded(view.representation, echelon):
            self._guide = OracleGuide(rest, self._code.variables, random)
        elif rest.weights is None and not np.isin(rest.relations, _SUMS).any():
            self._guide = MeanFieldGuide(rest, self._code, random)
        else:
            self._guide = WalkGuide(rest, random)
        self._charged = 0.0
        self.exhausted = False

    @classmethod
    def of(cls, hybrid: Hybrid, seed: int, *, cdcl: bool) -> ParitySearch | None:
        """``None`` unless the normal problem has a consistent system of long XORs."""
        long = (hybrid.relations == Relation.XOR) & (np.diff(hybrid.starts) >= LONG_XOR)
        soft = long & ~hybrid.hard
        if long.sum() < FEWEST_LONG_XORS or soft.sum() > _MOST_SOFT_XORS:
            return None
        view = _with_noise(hybrid, soft)
        view = view.then(Eliminator(_ELIMINATION_SECONDS).hide_helpers(view.representation))
        rows = None if view.representation.is_refuted else code_rows(view.representation)
        if rows is None:
            return None
        echelon = Echelon.of(view.representation.select(rows))
        if not echelon.is_complete or echelon.tableau.inconsistent:
            return None
        density = len(echelon.xors.literals) / rows.sum() / len(echelon.variables)
        is_arithmetic = density < _LEAST_DENSITY or rows.sum() < _FEWEST_ENCODED_ROWS
        if is_arithmetic and _is_encoded(view.representation, echelon):
            return None
        return cls(view, rows, echelon, seed, cdcl)

    @property
    def stats(self) -> dict[str, int]:
        return {"code_length": len(self._code.variables), "information_sets": self._code.trials}

    def spent(self) -> float:
        """The nominal seconds of work since the last call."""
        before, self._charged = self._charged, self._guide.seconds + self._code.seconds
        return self._charged - before

    def attempt(self, start: Assignment | None) -> list[Assignment]:
        """Assignments that satisfy the long, hard XORs, and come close to the other constraints."""
        wish = self._guide.wish(None if start is None else self._view.push(start))
        if wish is None:
            self.exhausted = True
            return []
        words = self._code.near(*wish, self._clauses, _DECODING_SECONDS)
        return [self._view.lift(self._guide.complete(values)) for values in words]


def _is_encoded(hybrid: Hybrid, code: Echelon) -> bool:
    """Whether most variables lie outside the code, as the helpers of an encoding do."""
    most = _MOST_VARIABLES_PER_COLUMN * len(code.variables)
    return hybrid.weights is None and bool(used_variables(hybrid).sum() > most)


def _with_noise(hybrid: Hybrid, soft: BoolArray) -> View[Hybrid]:
    """Each marked XOR becomes hard through a new variable, which costs its weight if true."""
    if not soft.any():
        return View(hybrid)
    count, added = hybrid.num_variables, int(soft.sum())
    noise = ints(2 * np.arange(count + 1, count + added + 1))
    parts = ints(np.arange(added + 1)), noise ^ 1, 0, weights_of(hybrid)[soft]
    costs = uniform(count + added, Relation.CLAUSE, *parts)
    xors = replace(led_by(noise, hybrid.select(soft)), num_variables=count + added)
    step = VariableMap.identity(count, count + added)
    return View(joined(take(hybrid, ~soft), xors, costs), (step,))
