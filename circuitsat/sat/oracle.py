"""The solvers of python-sat, in this project's literals and work budgets.

CaDiCaL and Kissat cannot be interrupted: only a conflict budget or a kill ends a call.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from circuitsat.model.arrays import FALSE, TRUE, Assignment, IntArray, to_dimacs
from circuitsat.model.cnf import Cnf
from circuitsat.sat.clause_feed import assignment_of, feed
from circuitsat.support.errors import UsageError

_TESTED_RELEASE = "1.9.dev24"
# Nominal seconds. Inprocessing is not counted separately; it is a share of search.
_PER_PROPAGATION = 1.5e-7
_PER_CONFLICT = 1.2e-5
_PER_CALL = 1e-5
_PER_LITERAL_ADDED = 2e-7


def loading_effort(literals: int) -> float:
    return _PER_LITERAL_ADDED * literals


def propagations_in(effort: float) -> int:
    return int(effort / _PER_PROPAGATION)


def kissat_conflicts(cnf: Cnf, effort: float) -> int:
    """About the conflicts that Kissat gets through with this effort. It reports no work itself."""
    return int(effort / (2 * _PER_CONFLICT + 2e-10 * len(cnf.literals))) + 100


def sparing_ctrl_c(call: Callable[..., Any], *arguments: object, **options: object) -> Any:
    """In the main thread python-sat jumps out of a call at SIGINT, and leaves both the solver and
    its signal handler broken. Told that this is another thread, it leaves the signal to Python.
    """
    from pysat._utils import MainThread

    if MainThread.check is bool:  # Another thread's call has seen to it.
        return call(*arguments, **options)
    own, MainThread.check = MainThread.check, bool
    try:
        return call(*arguments, **options)
    finally:
        MainThread.check = staticmethod(own)


def _signed(literals: Sequence[int]) -> list[int]:
    return [-(literal >> 1) if literal & 1 else literal >> 1 for literal in literals]


class Oracle:
    """An incremental CaDiCaL. Clauses and assumptions may hold the constant literals.

    A ``light`` oracle is MiniSat, which answers many easy questions about twice as fast.
    """

    def __init__(
        self, seed: int = 0, *, light: bool = False, proving: bool = False, **options: int
    ) -> None:
        from pysat.solvers import Cadical300, Minisat22

        self._solver = Minisat22() if light else Cadical300(with_proof=proving)
        if not light:
            self._solver.configure({"seed": seed % 2_000_000_000, **options})
        self._overhead = 0.0
        self.num_variables = 0

    def add(self, cnf: Cnf) -> None:
        feed(self._solver.add_clause, cnf)
        self.num_variables = max(self.num_variables, cnf.num_variables)
        self._overhead += loading_effort(len(cnf.literals))

    def add_clause(self, literals: Sequence[int]) -> None:
        if TRUE not in literals:
            self._solver.add_clause(_signed([x for x in literals if x != FALSE]))
            self.num_variables = max(self.num_variables, max(literals, default=0) >> 1)

    def force_phases(self, literals: IntArray) -> None:
        """Decide these variables this way from now on, in place of phase saving."""
        self._solver.set_phases(to_dimacs(literals).tolist())

    def solve(self, assumptions: Sequence[int] = (), conflicts: int = -1) -> bool | None:
        """``None`` if the conflicts ran out; a negative number of them never does."""
        if FALSE in assumptions:
            return False
        self._overhead += _PER_CALL
        self._solver.conf_budget(conflicts)
        assumed = _signed([x for x in assumptions if x != TRUE])
        return sparing_ctrl_c(self._solver.solve_limited, assumed)

    def solve_until(
        self, effort: float, assumptions: Sequence[int] = (), conflicts: int = 10**15
    ) -> bool | None:
        """Go on until ``self.effort`` is about ``effort``, or these further conflicts are spent."""
        last = self.conflicts + conflicts
        while True:
            done = self.conflicts
            per_conflict = self.effort / done if done else 1e-4
            affordable = int((effort - self.effort) / per_conflict)
            allowed = min(affordable, last - done, 1000 + 4 * done)
            answer = self.solve(assumptions, min(max(allowed, 100), 10**9))
            if answer is not None:
                return answer
            if self.effort > effort - 100 * per_conflict or self.conflicts >= last:
                return None

    def solve_briefly(self, assumptions: Sequence[int], propagations: int) -> bool | None:
        """For a light oracle in the caller's process. No assumption is a constant.

        Only in this mode does python-sat leave Ctrl-C to Python, and let other threads run.
        """
        self._solver.prop_budget(propagations)
        return self._solver.solve_limited(_signed(assumptions), expect_interrupt=True)

    def model(self, num_variables: int = 0) -> Assignment:
        return assignment_of(self._solver.get_model(), max(num_variables, self.num_variables))

    def proof(self) -> Iterator[bytes]:
        """The binary DRAT trace of a ``proving`` oracle.

        python-sat's ``get_proof`` holds it whole, and strips bytes that look like blanks.
        """
        import pysolvers

        pysolvers.flushpr(self._solver.prfp)
        self._solver.prfile.seek(0)
        return iter(lambda: self._solver.prfile.read(1 << 22), b"")

    def core(self) -> list[int]:
        """The assumptions that the last refutation used."""
        return [2 * x if x > 0 else 1 - 2 * x for x in self._solver.get_core() or ()]

    @property
    def statistics(self) -> dict[str, int]:
        return self._solver.accum_stats()

    @property
    def conflicts(self) -> int:
        return self.statistics["conflicts"]

    @property
    def effort(self) -> float:
        """The work so far, in nominal seconds."""
        counts = self.statistics
        search = _PER_PROPAGATION * counts["propagations"] + _PER_CONFLICT * counts["conflicts"]
        return self._overhead + search


def run_kissat(cnf: Cnf, conflicts: int = -1) -> tuple[bool | None, Assignment | None]:
    """One attempt from scratch: Kissat takes no assumptions and cannot be resumed."""
    from pysat.solvers import Kissat404

    with Kissat404() as solver:
        feed(solver.add_clause, cnf)
        if conflicts >= 0:
            solver.conf_budget(max(min(conflicts, 10**9), 1))
        answer = sparing_ctrl_c(solver.solve_limited)
        return answer, assignment_of(solver.get_model(), cnf.num_variables) if answer else None


def require_proofs() -> None:
    """Fails before the search if python-sat lacks the private parts that ``Oracle.proof`` needs."""
    import pysat
    import pysolvers
    from pysat.solvers import Cadical300

    with Cadical300() as solver:
        has_parts = hasattr(solver, "prfp") and hasattr(solver, "prfile")
    if not (has_parts and hasattr(pysolvers, "flushpr")):
        raise UsageError(
            f"python-sat {pysat.__version__} does not give access to CaDiCaL's proof; "
            f"install python-sat=={_TESTED_RELEASE}"
        )
