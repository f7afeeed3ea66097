"""Confirms an invariant with another solver than the one that found it."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design
from circuitsat.model.evidence import Invariant
from circuitsat.support.errors import InternalError
from circuitsat.support.steps import finished
from circuitsat.transform.circuit.conjuncts import conjuncts
from circuitsat.transform.circuit.extend import Extension, with_gate
from circuitsat.transform.circuit.rewriter import tidied
from circuitsat.transform.cnf.validity import follows
from circuitsat.transform.sequential.frames import GateFrames
from circuitsat.transform.sequential.invariants import by_induction, embedded
from circuitsat.transform.sequential.view import DesignView


def confirm(design: Design, invariant: Invariant) -> Generator[float, None, bool]:
    """Yields the effort of each step. Raises ``InternalError`` if the invariant is none."""
    if found := (yield from flaw(design, invariant)):
        raise InternalError(f"CaDiCaL does not confirm the invariant: it {found}")
    return True


def flaw(design: Design, invariant: Invariant) -> Generator[float, None, str]:
    """Why it is no invariant; empty if it is one."""
    more = Extension(design.circuit)
    good = more.all_of([embedded(invariant, design, more)], design.properties ^ 1)
    design = replace(design, circuit=more.finish(design.circuit.constraints))
    design, good, core = yield from _with_core(design, good)
    for last in range(invariant.depth + 1):
        is_step = last == invariant.depth
        frames = GateFrames(design, initialised=not is_step)
        premises = [frames.literal(frame, good) for frame in range(last)]
        for frame in range(last + 1):
            premises += frames.literals(frame, design.circuit.constraints)
        goal = ints([frames.literal(last, core)])
        if not (yield from follows(frames.builder.finish(), ints(premises), goal)):
            return "is not inductive" if is_step else f"fails in frame {last}"
    return ""


def _with_core(design: Design, good: int) -> Generator[float, None, tuple[Design, int, int]]:
    """Also a literal that implies ``good``, and is quicker to prove in each frame: its equalities
    between latches, if all the rest follows from them.
    """
    normal = tidied(replace(design, properties=ints([good])))
    circuit, parts = normal.circuit, conjuncts(normal.circuit, normal.properties)
    is_pair = (circuit.kinds[parts >> 1] == Kind.XOR) & (circuit.levels()[parts >> 1] == 1)
    is_core = is_pair | (circuit.kinds[parts >> 1] == Kind.INPUT)
    premises = np.append(parts[is_core], circuit.constraints)
    if is_pair.any() and (yield from follows(circuit, premises, parts[~is_core])):
        circuit, core = with_gate(circuit, Kind.AND, parts[is_core])
        return replace(normal, circuit=circuit), int(normal.properties[0]), core
    return design, good, good


def confirm_equalities(design: Design, view: DesignView) -> None:
    """Those that a reduction rests on, for a design that goes to another solver."""
    equalities = view.lift_invariant(by_induction(view.design))
    finished(confirm(replace(design, properties=ints()), equalities))
