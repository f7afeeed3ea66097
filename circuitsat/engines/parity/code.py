"""The long XORs of a problem as a linear code, and the search for its words near a wish."""

from __future__ import annotations

import numpy as np

from circuitsat.model import arrays
from circuitsat.model.arrays import Array, Assignment, BoolArray, ByteArray, WordArray, ints
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.rows import used_variables
from circuitsat.support.dispatch import vector_kernel
from circuitsat.transform.gauss.elimination import Echelon
from circuitsat.transform.gauss.system import components
from circuitsat.transform.gauss.tableau import Tableau

LONG_XOR = 5
"""Flipping one variable at a time copes with shorter XORs."""
FEWEST_LONG_XORS = 3
_MOST_COLUMNS = 2048
_MOST_CLAUSE_BITS = 1 << 24
_SECONDS_PER_WORD, _SECONDS_PER_TRIAL, _SECONDS_PER_AIM = 1e-9, 5e-6, 2e-4
_HIGHEST_RELIABILITY = 15
# Each trial trusts a column by a random share of its reliability, from this one up.
_LEAST_TRUST = 0.3


def code_rows(hybrid: Hybrid) -> BoolArray | None:
    """Marks the largest connected set of long, hard XORs, and all XORs within its variables."""
    xors = (hybrid.relations == Relation.XOR) & hybrid.hard
    long = hybrid.select(xors & (np.diff(hybrid.starts) >= LONG_XOR))
    if long.num_constraints < FEWEST_LONG_XORS:
        return None
    labels = components(long)
    core = long.select(labels == np.bincount(labels).argmax())
    inside = used_variables(core)
    if core.num_constraints < FEWEST_LONG_XORS or inside.sum() > _MOST_COLUMNS:
        return None
    return xors & arrays.row_reduce(np.logical_and, hybrid.starts, inside[hybrid.literals >> 1])


class Code:
    """The solutions of consistent XORs, over ``variables``."""

    def __init__(self, echelon: Echelon, random: np.random.Generator) -> None:
        self.variables, self._random = echelon.variables, random
        width, pivots = len(self.variables), echelon.tableau.pivot_columns()
        self.rank = len(pivots)
        self._words = echelon.tableau.words
        self._columns = np.full(echelon.xors.num_variables + 1, -1, np.int32)
        self._columns[self.variables] = np.arange(width)
        matrix = self._unpacked(echelon.tableau.matrix())
        self._solution = np.zeros(width, np.uint8)
        self._solution[pivots] = matrix[:, width]
        spanning = np.eye(width, dtype=np.uint8)
        spanning[:, pivots] = matrix[:, :width].T
        spanning = np.delete(spanning, pivots, axis=0)
        basis = Tableau(len(spanning), width)
        zeros = np.zeros(len(spanning), np.uint8)
        starts = arrays.starts_of(spanning.sum(axis=1))
        basis.eliminate(starts, ints(spanning.nonzero()[1]), zeros, np.inf)
        self._decoder = vector_kernel("circuitsat.engines.parity.decoder").Decoder(basis)
        self.trials = 0
        self.seconds = 0.0

    def near(
        self, chances: Array, values: Assignment, clauses: Hybrid, seconds: float
    ) -> ByteArray:
        """Two copies of ``values`` that solve the XORs: one for ``clauses``, one for ``chances``.

        The first falsifies the fewest clauses among the likely solutions. The second is the most
        likely one found, if each variable is true with its chance.
        """
        chances = np.clip(chances[self.variables], 1e-3, 1 - 1e-3)
        wish = (chances > 0.5).view(np.uint8)
        reliability = np.abs(np.log(chances / (1 - chances))) + 1e-9
        levels = np.rint(reliability * (_HIGHEST_RELIABILITY / reliability.max())).astype(np.uint8)
        planes = self._packed(levels >> np.arange(4, dtype=np.uint8)[:, None] & 1).T.ravel()
        wished = values.copy()
        wished[self.variables] = wish
        decoder = self._decoder
        decoder.aim(self._packed(self._solution ^ wish), planes, self._masks(clauses, wished))
        self.seconds += _SECONDS_PER_AIM + 2e-8 * len(clauses.literals)
        limit = self.seconds + seconds
        while True:
            before = decoder.work
            trust = reliability * self._random.uniform(_LEAST_TRUST, 1, len(wish))
            decoder.trial(ints(np.argsort(-trust)))
            self.trials += 1
            self.seconds += _SECONDS_PER_TRIAL + _SECONDS_PER_WORD * (decoder.work - before)
            if self.seconds >= limit:
                break
        found = np.array([wished, wished])
        found[:, self.variables] ^= self._unpacked(np.array(decoder.results()))[:, : len(wish)]
        return found

    def _masks(self, clauses: Hybrid, wished: Assignment) -> WordArray:
        """The clauses that no variable outside the code satisfies, the likeliest to fail first."""
        columns = self._columns[clauses.literals >> 1]
        true = arrays.literal_values(wished, clauses.literals)
        open_rows = np.flatnonzero(arrays.row_sums(clauses.starts, true & (columns < 0)) == 0)
        supports = arrays.row_sums(clauses.starts, true)[open_rows]
        open_rows = open_rows[np.argsort(supports, kind="stable")]
        open_rows = open_rows[: _MOST_CLAUSE_BITS // (64 * self._words)]
        places = np.full(clauses.num_constraints, -1)
        places[open_rows] = np.arange(len(open_rows))
        homes = places[arrays.owners(clauses.starts)]
        kept = (homes >= 0) & (columns >= 0)
        bits = np.zeros((len(open_rows), 2, 64 * self._words), np.uint8)
        bits[homes[kept], 0, columns[kept]] = 1
        bits[homes[kept], 1, columns[kept]] = true[kept]
        return self._packed(bits).ravel()

    def _packed(self, bits: ByteArray) -> WordArray:
        padded = np.zeros((*bits.shape[:-1], 64 * self._words), np.uint8)
        padded[..., : bits.shape[-1]] = bits
        return np.packbits(padded, axis=-1, bitorder="little").view(np.uint64)

    @staticmethod
    def _unpacked(words: WordArray) -> ByteArray:
        return np.unpackbits(words.view(np.uint8), axis=-1, bitorder="little")
