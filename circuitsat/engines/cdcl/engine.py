"""Solves one CNF."""

from __future__ import annotations

from circuitsat.engines.hints import HintedAttempts
from circuitsat.engines.interface import Engine, Outcome, Stats, Turn
from circuitsat.engines.options import CdclOptions
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.model.evidence import Status
from circuitsat.sat.oracle import Oracle, kissat_conflicts, run_kissat
from circuitsat.transform.lowerings.discrete import as_circuit, as_cnf, discrete
from circuitsat.transform.source import Source
from circuitsat.transform.view import View

STATUS = {True: Status.SAT, False: Status.UNSAT, None: Status.UNKNOWN}


class Cdcl:
    """CaDiCaL resumes from turn to turn. Kissat cannot, so it restarts with twice the budget."""

    def __init__(self, cnf: Cnf, options: CdclOptions, seed: int) -> None:
        self._cnf, self._options, self._seed = cnf, options, seed
        self._oracle: Oracle | None = None
        self._hints = HintedAttempts(options.agreement, seed)
        self._credit = self._last_kissat_effort = 0.0
        self._stats: Stats = {"variables": cnf.num_variables, "clauses": cnf.num_constraints}

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        answer, model = None, None
        share = 0.0 if advice is None else self._options.hint_share
        self._hints.earn(share * turn.effort)
        if advice and share and self._hints.can_afford(len(self._cnf.literals)):
            answer, model = self._hints.attempt(self._cnf, advice)
        if answer is None and share < 1:
            self._credit += (1 - share) * turn.effort
            solver = self._options.solver
            uses_kissat = solver == "kissat" or (solver == "auto" and turn.exclusive)
            answer, model = self._run_kissat(turn.exclusive) if uses_kissat else self._run_cadical()
        return Outcome(STATUS[answer], model, stats=self._stats | self._hints.stats)

    def _run_kissat(self, exclusive: bool) -> tuple[bool | None, Assignment | None]:
        self._oracle = None
        self._stats["solver"] = "kissat"
        if exclusive:
            return run_kissat(self._cnf)
        if self._credit < 2 * self._last_kissat_effort:
            return None, None
        self._last_kissat_effort, self._credit = self._credit, 0.0
        return run_kissat(self._cnf, kissat_conflicts(self._cnf, self._last_kissat_effort))

    def _run_cadical(self) -> tuple[bool | None, Assignment | None]:
        if self._oracle is None:
            self._oracle = Oracle(self._seed)
            self._oracle.add(self._cnf)
        answer = self._oracle.solve_until(self._credit)
        self._stats |= {"solver": "cadical", "conflicts": self._oracle.conflicts}
        return answer, self._oracle.model() if answer else None


def lower(source: Source, options: CdclOptions) -> View[Cnf]:
    if not options.cut_size or not isinstance(source.view(discrete).representation, Circuit):
        return source.view(as_cnf)
    from circuitsat.transform.cnf.mapping.frame import mapped_cnf

    circuit = source.view(as_circuit)
    return circuit.then(mapped_cnf(circuit.representation, options.width))


def create(cnf: Cnf, options: CdclOptions, seed: int) -> Engine:
    if cnf.weights is None:
        return Cdcl(cnf, options, seed)
    from circuitsat.engines.maxsat.engine import ExactMaxSat

    return ExactMaxSat(cnf, seed, options.hint_share)
