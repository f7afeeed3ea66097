"""What SymbiYosys asks of an engine, and how it wants the answer."""

from __future__ import annotations

import os
from collections.abc import Sequence

from circuitsat.formats.answers import witness
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.result import Result, conclusion_of
from circuitsat.support.errors import InputError


def asked_for(instance: Instance, modes: Sequence[str] | None) -> str | None:
    """The property, given the modes of suprove. Yosys adds a false bad state to a design that has
    none. In live mode, there is no other.
    """
    design = instance.problem
    if instance.format not in ("aag", "aig") or not isinstance(design, Design):
        raise InputError(f"{instance.name}: SymbiYosys gives AIGER, and this is {instance.format}")
    has_bad_states, is_live = design.properties.any(), any("liveness" in m for m in modes or ())
    if is_live and has_bad_states and not design.justice:
        raise InputError(f"{instance.name} has bad states, but no justice property")
    return "j" if modes is not None and design.justice and (is_live or not has_bad_states) else None


def witness_of(result: Result, path: str, is_bounded: bool = False) -> str:
    """SymbiYosys drops empty lines, and would then take the first inputs for the latches.

    So a design without latches gets a line with one 0, if the map of SymbiYosys lies beside it.
    """
    done = conclusion_of(result)
    if (trace := done.answer.trace) is None and is_bounded:
        # Which engine finishes first must not change the status.
        return witness.render(done.design, Answer(Status.BOUNDED, None, done.answer.properties))
    if trace and not len(trace.initial) and os.path.exists(os.path.splitext(path)[0] + ".ywa"):
        return result.witness.replace("\n\n", "\n0\n", 1)
    return result.witness
