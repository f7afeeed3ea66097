"""Makes a fair design smaller, and its one property harder to make true."""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Invariant
from circuitsat.sat.circuit.gates import Gates
from circuitsat.sat.circuit.solver import SECONDS_A_TICK, CircuitSolver
from circuitsat.sat.oracle import Oracle
from circuitsat.support.errors import InternalError
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.cnf.clause_writer import gate_clauses
from circuitsat.transform.sequential.liveness import accepting, faithfulness
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.view import DesignView
from circuitsat.transform.sweep.designs import narrowed, sweep_design
from circuitsat.transform.sweep.tally import Tally

_CONFLICTS = 200
_TICKS_A_QUERY = 1_000_000
_SECONDS_A_QUERY = 1e-5


class Prepared(NamedTuple):
    """``design`` has one property, and the same fair runs as the fair design that it came from."""

    design: Design
    monitored: DesignView
    reduced: DesignView
    claims: tuple[tuple[Design, Invariant], ...]
    """That these two views are right."""

    def lift(self, lasso: Trace) -> Trace:
        lasso = self.monitored.lift(lasso)
        initial = lasso.initial[: len(self.reduced.design.latches)]
        return self.reduced.lift(replace(lasso, initial=initial))


def prepared(fair: Design, seed: int) -> Generator[float, None, Prepared]:
    reduced = yield from sweep_design(fair, _CONFLICTS, seed, Tally())
    stricter = yield from _Settling(reduced.design).stricter()
    monitored = restrict(narrowed(whole := accepting(stricter)), None)
    claims = faithfulness(fair, reduced), faithfulness(whole, monitored)
    return Prepared(monitored.design, monitored, reduced, claims)


class _Settling:
    """The stabilising constraints of Claessen and Sörensson (2012).

    A latch that can change only one way settles, and on a fair run it does not settle at a value
    that rules a property out. What holds from some frame on may be assumed in finding more.
    """

    def __init__(self, fair: Design) -> None:
        self._fair = fair
        clauses = gate_clauses(replace(fair.circuit, constraints=ints()), fair.circuit.own_literals)
        self._solver = CircuitSolver(Gates(clauses))
        self._second = Oracle(lucky=0, preprocesslight=0)
        self._second.add(clauses)
        self._found: list[tuple[int, int]] = []
        """Pairs of literals that are not both true, in the end."""
        for literal in fair.circuit.constraints.tolist():
            self._assume(literal ^ 1, literal ^ 1)

    def stricter(self) -> Generator[float, None, Design]:
        fair, known = self._fair, len(self._found)
        moving = list(zip((2 * fair.latches).tolist(), fair.next.tolist(), strict=True))
        settled: list[tuple[int, int]] = []
        count = -1
        while count < (count := len(self._found)):
            ticks, queries = self._solver.ticks, len(moving) + len(settled)
            found = [pair for pair in moving if self._settles(*pair)]
            moving = sorted(set(moving).difference(found))
            settled = [pair for pair in settled + found if not self._is_fixed(*pair)]
            yield _SECONDS_A_QUERY * queries + SECONDS_A_TICK * (self._solver.ticks - ticks)
        more, pairs = Extension(fair.circuit), ints(self._found[known:]).reshape(-1, 2)
        in_the_end = more.all_of(more.columns(Kind.AND, *pairs.T) ^ 1)
        recurring = fair.properties if len(fair.properties) else 1
        properties = more.columns(Kind.AND, recurring, in_the_end)
        return replace(fair, circuit=more.finish(fair.circuit.constraints), properties=properties)

    def _settles(self, now: int, then: int) -> bool:
        if not (self._excludes(now, then ^ 1) or self._excludes(now ^ 1, then)):
            return False
        self._assume(now, then ^ 1)
        self._assume(now ^ 1, then)
        return True

    def _is_fixed(self, now: int, then: int) -> bool:
        for sign in (0, 1):
            if any(self._excludes(now ^ sign, x) for x in self._fair.properties.tolist()):
                self._assume(now ^ sign, now ^ sign)
                return True
        return False

    def _excludes(self, first: int, second: int) -> bool:
        if self._solver.ask([first, second], [], _TICKS_A_QUERY) is not False:
            return False
        if self._second.solve([first, second]) is not False:
            raise InternalError("CaDiCaL does not confirm that a latch settles")
        return True

    def _assume(self, first: int, second: int) -> None:
        self._found.append((first, second))
        self._solver.add_clause([first ^ 1, second ^ 1])
        self._second.add_clause([first ^ 1, second ^ 1])
