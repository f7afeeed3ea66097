"""What is sampled. Any input becomes some frames of a design, on which each sample is checked."""

from __future__ import annotations

import re
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from circuitsat.formats.answers.waves import Bus
from circuitsat.model.arrays import FALSE, TRUE, Array, ByteArray, IntArray, WordArray, follow, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Design
from circuitsat.model.hybrid import Hybrid, Relation
from circuitsat.model.instance import Instance
from circuitsat.model.replay import on_words
from circuitsat.model.rows import from_cnf, take
from circuitsat.pipeline.assumptions import signal_of, variable_of
from circuitsat.sat.oracle import Oracle
from circuitsat.support.errors import InternalError, UsageError
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.cnf.tseitin import circuit_to_cnf
from circuitsat.transform.hybrid.encode import rows_as_circuit
from circuitsat.transform.recover.gates import recover
from circuitsat.transform.sequential.frames import GateFrames
from circuitsat.transform.sequential.unroll import require_depth

_SUPPORT = re.compile(rb"(?m)^c +(?:ind|p +show) +([0-9 \t]+)")
_MOST_TO_MINIMISE = 200


@dataclass(frozen=True, eq=False)
class Space:
    """The runs of so many ``frames`` that keep the constraints, and make a property true."""

    design: Design
    frames: int
    over: dict[str | int, Bus]
    labels: Sequence[str | int]
    """Of the constraints, and then of the goal."""
    formula: Cnf | Hybrid | None = None

    @property
    def literals(self) -> IntArray:
        return ints([literal for bus in self.over.values() for literal in bus.literals])

    def numbers(self, bits: ByteArray) -> dict[str | int, Array]:
        """The values of each of ``over``. The last axis has the bits of all of them."""
        widths = [len(bus.literals) for bus in self.over.values()]
        parts = np.split(bits, np.cumsum(widths)[:-1], axis=-1)
        return dict(zip(self.over, map(_as_numbers, parts), strict=False))

    def unrolled(self) -> tuple[Circuit, IntArray, IntArray]:
        """With each frame's constraints and then the goal; its leaves; the literals ``over``."""
        design, copies, frames = self.design, GateFrames(self.design), range(self.frames)
        wanted = design.circuit.constraints, 2 * design.inputs, self.literals, design.properties
        kept, inputs, over, bad = (
            [x for frame in frames for x in copies.literals(frame, literals)] for literals in wanted
        )
        leaves = ints(copies.literals(0, 2 * design.latches) + inputs)
        goal = copies.conjunction([literal ^ 1 for literal in bad]) ^ 1
        return copies.builder.finish([*kept, goal]), leaves, ints(over)

    def with_gates(self) -> tuple[Circuit, IntArray, IntArray]:
        """The same, but a formula's clauses get their gates back."""
        if self.formula is None:
            return self.unrolled()
        rows = from_cnf(self.formula)
        is_clause = rows.relations == Relation.CLAUSE
        clauses, others = take(rows, is_clause), rows_as_circuit(take(rows, ~is_clause))
        cnf = Cnf(rows.num_variables, clauses.starts, clauses.literals)
        view = recover(cnf, one_sided=False).view
        more, leaves = Extension(view.representation), view.images(2 * self.design.inputs)
        kept = follow(more.copy(others, others.inputs, leaves), others.constraints)
        circuit = more.finish(np.append(view.representation.constraints, kept))
        return circuit, leaves, view.images(self.literals)

    def checked(self, leaves: WordArray) -> WordArray:
        """Replays the samples, and returns the words of ``over``, frame after frame."""
        design, circuit = self.design, self.design.circuit
        state, stimulus = np.split(leaves, [len(design.latches)], axis=1)
        watched = design.resets, design.next, circuit.constraints, design.properties, self.literals
        nodes, reached = np.append(design.latches, design.inputs), np.zeros(len(leaves), np.uint64)
        seen, ends = list[WordArray](), np.cumsum([*map(len, watched)])[:-1]
        for inputs in np.split(stimulus, self.frames, axis=1):
            words = on_words(circuit, nodes, np.hstack((state, inputs)), np.concatenate(watched))
            resets, following, kept, bad, over = np.split(words, ends, axis=1)
            if (~kept).any() or (not seen and (resets != state).any()):
                raise InternalError("a sample breaks a constraint")
            state, reached = following, reached | np.bitwise_or.reduce(bad, axis=1)
            seen.append(over)
        if (~reached).any():
            raise InternalError("a sample reaches no property")
        return np.hstack(seen)

    def core(self) -> Generator[float, None, list[str | int] | None]:
        """Labels that leave no sample, or ``None`` if there is one. A short list is minimal."""
        circuit = self.unrolled()[0]
        more, count = Extension(circuit), len(self.labels) - 1
        rows = circuit.constraints[:-1].reshape(self.frames, count).T
        always = more.gates(Kind.AND, np.full(count, self.frames), rows.ravel())
        each = np.append(always, circuit.constraints[-1])
        switches = more.inputs(len(each))
        rewriter = Rewriter(more.finish(more.columns(Kind.AND, switches, each ^ 1) ^ 1), switches)
        rewriter.hash()
        view, oracle = circuit_to_cnf(rewriter.circuit), Oracle()
        oracle.add(view.representation)
        images = view.images(follow(rewriter.forward, switches)).tolist()
        labels = dict(zip(images, self.labels, strict=True))
        needed, rest = list[int](), list(labels)
        while (answer := oracle.solve(rest, 1000)) is None:
            yield 0.01
        if answer:
            return None
        rest = sorted(oracle.core())
        while 0 < len(rest) <= _MOST_TO_MINIMISE:
            last = rest.pop()
            needed += [last] * (oracle.solve(needed + rest, 1000) is not False)
            yield 0.01
        return [labels[switch] for switch in sorted(needed + rest)]


def _as_numbers(bits: ByteArray) -> Array:
    """The last axis has the bits, highest first. A single bit is a ``bool``."""
    width = bits.shape[-1]
    if width == 1:
        return bits[..., 0].astype(np.bool_)
    kind = np.min_scalar_type((1 << width) - 1)
    return bits.astype(kind) @ np.array([1 << at for at in range(width)][::-1], kind)


def of_formula(instance: Instance, over: Sequence[object] | None, text: bytes) -> Space:
    """``text`` may name the variables in its comments."""
    problem = instance.problem
    assert not isinstance(problem, Design)
    listed = [int(word) for line in _SUPPORT.findall(text) for word in line.split() if int(word)]
    keys = over or listed or range(1, instance.num_visible + 1)
    names = {number: name for name, number in instance.named_variables.items()}
    numbers = [variable_of(key, instance) for key in keys]
    hard = problem.select(problem.hard)
    circuit = rows_as_circuit(from_cnf(hard))
    chosen = {names.get(n, n): Bus(str(names.get(n, n)), None, (2 * n,), ()) for n in numbers}
    labels: list[str | int] = [*(np.flatnonzero(problem.hard) + 1).tolist(), ""]
    return Space(Design(circuit, circuit.inputs, ints([TRUE])), 1, chosen, labels, hard)


def of_design(
    name: str, design: Design, signals: list[Bus], over: Sequence[object], bound: int | None
) -> Space:
    """The design's properties are the goals."""
    if design.is_sequential and bound is None:
        raise UsageError(f"{name} has latches, so samples need a bound")
    require_depth(design, last := (bound or 0) * design.is_sequential)
    known = {bus.name: bus for bus in signals}
    for bus in signals:
        for at, literal in enumerate(bus.literals[::-1] if bus.lowest is not None else ()):
            bit = f"{bus.name}[{(bus.lowest or 0) + at}]"
            known.setdefault(bit, Bus(bit, None, (literal,), ()))
    places = {key: at for at, key in enumerate(known)}
    chosen: dict[str | int, Bus] = {}
    for key in map(str, over):
        signal_of(places, key)
        literals = tuple(max(x, FALSE) for x in known[key].literals)
        chosen[key] = known[key]._replace(literals=literals)
    names = design.symbols.constraints
    labels = [names.get(at, f"c{at}") for at in range(len(design.circuit.constraints))]
    design = design if len(design.properties) else replace(design, properties=ints([TRUE]))
    return Space(design, last + 1, chosen, [*labels, "the goal"])
