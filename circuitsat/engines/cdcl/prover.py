"""CaDiCaL on the clauses exactly as they were read, with a DRAT proof of ``unsat``."""

from __future__ import annotations

import os

from circuitsat.engines.cdcl.engine import STATUS
from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.options import CdclOptions
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Drat, Evidence
from circuitsat.sat.drat import DratText
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View


class Prover:
    def __init__(self, cnf: Cnf, _: CdclOptions, seed: int) -> None:
        self._is_trivial = cnf.is_refuted
        self._oracle = Oracle(seed, proving=True)
        self._oracle.add(cnf)
        self._file_name = f"{seed}.drat"
        self._budget = 0.0

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        self._budget += turn.effort
        answer = not self._is_trivial and self._oracle.solve_until(self._budget)
        evidence: Evidence | None = self._oracle.model() if answer else None
        if answer is False and turn.scratch is not None:
            path = os.path.join(turn.scratch, self._file_name)
            evidence = Drat(path, self._write_proof(path))
        return Outcome(STATUS[answer], evidence, stats={"conflicts": self._oracle.conflicts})

    def _write_proof(self, path: str) -> bool:
        converter = DratText()
        try:
            with open(path, "wb") as text:
                for block in [b"a\0"] if self._is_trivial else self._oracle.proof():
                    text.write(converter.convert(block))
        except OSError:
            return False
        return bool(converter.complete)


def lower(source: Source, _: CdclOptions) -> View[Combinational]:
    return View(source.problem)


create = Prover
