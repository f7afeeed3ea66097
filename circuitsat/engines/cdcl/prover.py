"""CaDiCaL on the clauses exactly as they were read, with a DRAT proof of ``unsat``."""

from __future__ import annotations

import os

from circuitsat.engines._interface import EngineSpec, Outcome, Turn
from circuitsat.engines.cdcl.drat import DratText
from circuitsat.engines.cdcl.plain import STATUS
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.transform.oracle import Oracle
from circuitsat.transform.view import View


class Prover:
    """It writes the proof, as text, to an existing file, before it reports ``unsat``.

    If the proof does not fit, it removes the file, and the verdict stands.
    """

    def __init__(self, cnf: Cnf, path: str, seed: int) -> None:
        self._oracle = Oracle(seed, proving=True)
        self._oracle.add(cnf)
        self._path = path
        self._budget = 0.0

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        self._budget += turn.effort
        answer = self._oracle.solve_until(self._budget)
        if answer is False and not self._write_proof():
            os.unlink(self._path)
        model = self._oracle.model() if answer else None
        return Outcome(STATUS[answer], model, stats={"conflicts": self._oracle.conflicts})

    def _write_proof(self) -> bool:
        converter = DratText()
        try:
            with open(self._path, "r+b") as text:
                for block in self._oracle.proof():
                    text.write(converter.convert(block))
        except OSError:
            return False
        return bool(converter.complete)


PROVER = EngineSpec(
    "CDCL with a proof",
    str,
    lambda source, _: View(source.problem),
    Prover,
    ignores_reductions=True,
)
