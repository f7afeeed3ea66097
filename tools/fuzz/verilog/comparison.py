"""Holds our reading of a design against what a simulator has shown.

Where that is 0 or 1, we must have it whatever the free values are; where x or z, both must occur.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

from circuitsat.hdl.reading.sources import Meaning, Sources
from circuitsat.hdl.synthesis import Synthesis, synthesise
from circuitsat.model.arrays import ByteArray, IntArray, ints
from circuitsat.model.design import Trace
from circuitsat.model.replay import watch
from circuitsat.model.words.netlist import Run
from circuitsat.transform.sequential.unroll import with_resets
from tools.fuzz.verilog.designs import Case
from tools.fuzz.verilog.simulators import Observed
from tools.fuzz.verilog.stimulus import FRAMES, WIDTHS, frames

_DENSITIES = 0, 1, 0.5, 0.5
"""Of the ones among the free bits, in each run."""


def _runs(ours: Synthesis, timing: str, literals: IntArray) -> ByteArray:
    view, source, random = ours.view, ours.source, np.random.default_rng(0)
    ports = {name.node: name.name for name in source.inputs}
    ports |= {n: "tick" for n in source.words.cone([source.tick or 0]) if n in source.words.inputs}
    run: Run = [{node: row[name] for node, name in ports.items()} for row in frames(timing)]
    given = view.push(run)
    is_given = view.push([{n: (1 << WIDTHS.get(name, 1)) - 1 for n, name in ports.items()}]).inputs
    values = []
    for density in _DENSITIES:
        initial, free = (
            (random.random(each.shape) < density).astype(np.uint8)
            for each in (given.initial, given.inputs)
        )
        trace = with_resets(view.design, Trace(initial, np.where(is_given, given.inputs, free)))
        values.append(watch(view.design, trace, literals))
    return np.array(values)


def _agrees(own: str, shown: str, is_exact: bool) -> bool:
    shown = shown.replace("z", "x")
    if is_exact:
        return own == shown
    return all(digit in (other, "x") for digit, other in zip(own, shown, strict=True))


def difference(case: Case, theirs: Observed, folder: Path) -> str | None:
    """A refusal is one too, as is a crash."""
    is_multiclock, has_checks = case.timing == "multiclock", theirs.reports is not None
    meaning = Meaning(multiclock=is_multiclock, with_outputs=True, case_checks=has_checks)
    try:
        ours = synthesise(Sources([str(folder / f"{case.name}.sv")]), meaning, lambda _: None)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    source, design = ours.source, ours.view.design
    bits = {name.name: ours.view.bits[name.node][::-1] for name in source.words.outputs}
    checks = sorted(source.checks, key=lambda check: check.kind == "assume")
    literals = [
        *map(bits.__getitem__, case.outputs),
        design.properties,
        design.circuit.constraints ^ 1,
    ]
    runs = _runs(ours, case.timing, ints(np.concatenate(literals)))
    digits = np.where(np.ptp(runs, axis=0), ord("x"), runs[0] + ord("0")).astype(np.uint8)
    for frame in range(FRAMES):
        row = digits[frame].tobytes().decode()
        for (port, output), shown in zip(case.outputs.items(), theirs.rows[frame], strict=True):
            own, row = row[: output.width], row[output.width :]
            if not _agrees(own, shown, output.is_exact):
                return f"frame {frame}: {port} = {output.source[:40]} is {shown}, but for us {own}"
        fired = {check.place.line for check, digit in zip(checks, row, strict=True) if digit != "0"}
        if lines := fired ^ {line for at, line in theirs.reports or () if at == frame}:
            side = "us" if min(lines) in fired else "them"
            return f"frame {frame}: the check in line {min(lines)} fires only for {side}"
    return None
