"""The space of a design: each node in each frame up to the bound."""

from __future__ import annotations

import itertools
import numbers
from dataclasses import replace
from typing import Any

import numpy as np

from circuitsat.check.answers import checked
from circuitsat.model.arrays import FALSE, Assignment, IntArray, follow, ints, literal_values
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.hybrid import Hybrid
from circuitsat.model.instance import Instance
from circuitsat.model.replay import watch
from circuitsat.model.rows import from_cnf, joined
from circuitsat.model.signals import named_literals
from circuitsat.pipeline.assumptions import signal_of
from circuitsat.pipeline.conclusion import Core
from circuitsat.pipeline.incremental.space import Clause, Term, unsigned
from circuitsat.pipeline.request import Job
from circuitsat.sat.oracle import Oracle
from circuitsat.support.errors import UsageError, WrongAnswerError
from circuitsat.transform.circuit.rewriter import Rewriter, carried_over
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames
from circuitsat.transform.sequential.frames import copy_values
from circuitsat.transform.sequential.unroll import deepest_frame, with_resets


class DesignSpace:
    """A run ends in its first bad frame, and nothing is asked of the frames after that. If
    ``is_whole``, only the frame at the bound can be bad.

    Variable ``frame * width + node`` is a node in a frame. In the place of node 0, each frame has
    one that is true if the run has ended before; every clause has that of its last frame.
    """

    def __init__(self, instance: Instance, design: Design, job: Job, is_whole: bool) -> None:
        if design.is_sequential and job.request.bound is None:
            raise UsageError(f"{instance.name} has latches, so a Solver needs a bound")
        bound, properties = (job.request.bound or 0) * design.is_sequential, job.properties
        if bound > (deepest := deepest_frame(design)):
            raise UsageError(f"this design can be unrolled to frame {deepest} at most")
        self.instance, self._design, self._bound = instance, design, bound
        self._properties, self._width = properties, design.circuit.num_nodes
        self._is_whole = is_whole
        status = Status.BOUNDED if design.is_sequential else Status.UNSAT
        self.refuted = Answer(status, properties=properties)
        self.depth = bound if design.is_sequential else None
        self._named = named_literals(design)
        rewriter = Rewriter(design.circuit, design.circuit.own_literals)
        rewriter.hash()
        mapped = map_frame(carried_over(design, rewriter.circuit, rewriter.forward))
        self._nodes = follow(mapped.renamed, rewriter.forward)
        self._frames = ClauseFrames(mapped)
        self._told: list[Cnf] = []
        self._assumptions: dict[tuple[int, int | None], tuple[int, list[Clause]]] = {}
        self._ended = [FALSE]
        for frame in range(bound + 1):
            self._add_frame(frame)
        self._frames.require([self._ended[-1]])

    def clauses(self, terms: list[Term]) -> list[Clause]:
        return self._instances([self._signal(term) for term in terms])

    def assumption(self, term: Term) -> tuple[int, list[Clause]]:
        if (signal := self._signal(term)) not in self._assumptions:
            clauses, both = self._instances([signal]), self._frames.conjunction
            each = [both([self.image(x) ^ 1 for x in clause]) ^ 1 for clause in clauses]
            self._assumptions[signal] = both(each), clauses
        return self._assumptions[signal]

    def core(self, terms: list[Term], is_mapping: bool) -> Core:
        return dict(terms) if is_mapping else [word for word, _ in terms]

    def chosen(self, over: list[Any] | None) -> tuple[list[str | int], IntArray]:
        """By default the inputs, and the first values of the uninitialised latches."""
        picked: dict[str | int, tuple[int, int]] = {}
        words = self._free_leaves() if over is None else [self._parts(word) for word in over]
        for name, literal, frame in words:
            for at in range(self._bound + 1) if frame is None else (frame,):
                key = f"{name}@{at}" if self._design.is_sequential else name
                while picked.setdefault(key, (literal, at)) != (literal, at):
                    key += "#"  # Two inputs may have one name.
        return list(picked), ints([self._in_frame(*signal) for signal in picked.values()])

    def projected(self, values: Assignment, literals: IntArray) -> tuple[list[bool | None], Clause]:
        ends = 2 * self._width * (literals // (2 * self._width))
        is_over = literal_values(values, ends).view(np.bool_)
        bits = literal_values(values, literals)
        others = np.append(ends ^ is_over, (literals ^ bits)[~is_over])
        pairs = zip(is_over.tolist(), bits.tolist(), strict=True)
        return [None if over else bool(bit) for over, bit in pairs], np.unique(others).tolist()

    def image(self, literal: int) -> int:
        frame, node = divmod(literal >> 1, self._width)
        own = self._frames.literal(frame, self._nodes.item(node)) if node else self._ended[frame]
        return own ^ (literal & 1)

    def fresh(self) -> int:
        return self._frames.fresh()

    def tell(self, oracle: Oracle) -> None:
        cnf = self._frames.take()
        oracle.add(cnf)
        self._told += [cnf] * bool(cnf.num_constraints)

    def read(self, oracle: Oracle) -> Assignment:
        return oracle.model()

    def problem_with(self, clauses: Cnf) -> Cnf | Hybrid:
        """All their literals have had their images told."""
        for first, end in itertools.pairwise(clauses.starts.tolist()):
            self._frames.require([self.image(x) for x in clauses.literals[first:end].tolist()])
        rows = joined(*map(from_cnf, [*self._told, self._frames.take()]))
        return Cnf(rows.num_variables, rows.starts, rows.literals)

    def judged(self, status: Status, model: Assignment) -> tuple[Answer, Assignment]:
        design = self._design
        depth = int(copy_values(ints(self._ended[1:]), model).argmax())
        trace = with_resets(design, self._frames.trace(model, depth))
        answer = checked(design, Answer(Status.SAT, trace, self._properties))
        values = np.ones((self._bound + 1, self._width), np.uint8)
        values[: depth + 1] = watch(design, trace, design.circuit.own_literals)
        constraints = design.circuit.constraints
        if not (values[: depth + 1, constraints >> 1] ^ (constraints & 1)).all():
            raise WrongAnswerError("the trace breaks a constraint")
        return replace(answer, evidence=trace), values.ravel()

    def _add_frame(self, frame: int) -> None:
        design, frames, ended = self._design, self._frames, self._ended[frame]
        for literal in follow(self._nodes, design.circuit.constraints).tolist():
            frames.require([ended, frames.literal(frame, literal)])
        bad = frames.literals(frame, follow(self._nodes, design.properties[list(self._properties)]))
        bad = [] if self._is_whole and frame < self._bound else bad
        self._ended.append(frames.conjunction([x ^ 1 for x in (ended, *bad)]) ^ 1)

    def _free_leaves(self) -> list[tuple[str, int, int | None]]:
        design, names = self._design, self._design.symbols
        inputs, latches = (2 * design.inputs).tolist(), (2 * design.latches).tolist()
        free = np.flatnonzero(design.resets == latches).tolist()
        return [
            *((names.inputs.get(n, f"i{n}"), literal, None) for n, literal in enumerate(inputs)),
            *((names.latches.get(n, f"l{n}"), latches[n], 0) for n in free),
        ]

    def _instances(self, signals: list[tuple[int, int | None]]) -> list[Clause]:
        """A signal without a frame makes a clause for each."""
        fixed = [frame for _, frame in signals if frame is not None]
        clauses = []
        for now in range(self._bound + 1 if len(fixed) < len(signals) else 1):
            clause = [self._in_frame(x, now if frame is None else frame) for x, frame in signals]
            clauses.append([*clause, 2 * self._width * max([now, *fixed])])
        return clauses

    def _in_frame(self, literal: int, frame: int) -> int:
        return literal + 2 * self._width * frame

    def _signal(self, term: Term) -> tuple[int, int | None]:
        _, literal, frame = self._parts(term[0])
        return literal ^ (not term[1]), frame

    def _parts(self, word: object) -> tuple[str, int, int | None]:
        """The name, literal and frame of ``"name"``, ``"name@frame"`` or ``("name", frame)``."""
        frame: Any = None
        if isinstance(word, tuple) and len(word) == 2:
            word, frame = word
        elif unsigned(str(word), self._named)[0] not in self._named:
            stem, _, digits = str(word).rpartition("@")
            word, frame = (stem, int(digits)) if stem and digits.isdecimal() else (word, None)
        is_whole = isinstance(frame, numbers.Integral) and not isinstance(frame, bool)
        if not (frame is None or (is_whole and 0 <= frame <= self._bound)):
            frames = f"the frames are 0 to {self._bound}"
            raise UsageError(f"{frames}; {word!r} has none called {frame!r}")
        name, is_negated = unsigned(str(word), self._named)
        literal = signal_of(self._named, name) ^ is_negated
        return str(word), literal, None if frame is None else int(frame)
