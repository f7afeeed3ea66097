"""From Verilog to a verdict for each assertion and cover."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Literal

from circuitsat.api.files import Path, require_paths
from circuitsat.api.solve import Flag, callback, cancellation, connected
from circuitsat.api.verify import folder
from circuitsat.api.verify.findings import Verification, findings_of
from circuitsat.api.verilog import Paths, sources_of
from circuitsat.engines.bmc.vacuity import lifetime
from circuitsat.formats.verilog.yosys import command_of, opened
from circuitsat.model.arrays import TRUE, ints
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.coordinator import Controls, time_left
from circuitsat.pipeline.proof import certified
from circuitsat.pipeline.properties import require_all_attempted
from circuitsat.pipeline.request import Job, Request
from circuitsat.pipeline.result import Progress, Result, StageReport, describe_vacuity
from circuitsat.pipeline.runs import search, shortened
from circuitsat.support.errors import CircuitSatError, InputError
from circuitsat.support.options import unknown
from circuitsat.transform.verilog.synthesis import Synthesis, synthesise

# What follows the search may take this many seconds each, even past the time limit.
_SHORTENING, _FAIRNESS = 2.0, 2.0
_VACUITY_FACTOR = 10
_NOUNS = {None: "assertion or cover", "asserts": "assertion", "covers": "cover"}


class OutOfTimeError(CircuitSatError):
    """Yosys was not done when the run had to end."""


def verify(
    sources: Paths = (),
    *,
    top: str | None = None,
    defines: Mapping[str, object] | None = None,
    includes: Paths = (),
    parameters: Mapping[str, object] | None = None,
    file_lists: Paths = (),
    multiclock: bool = False,
    verilog_flags: str = "",
    yosys: str = "yosys",
    only: Literal["asserts", "covers"] | None = None,
    allow_vacuous: bool = False,
    shortest: bool = False,
    out: Path | None = None,
    bound: int | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    recipe: str | os.PathLike[str] = "default",
    engines: str | Sequence[str] | None = None,
    options: Mapping[str, object] | None = None,
    cluster: object = None,
    progress: Callable[[Progress], None] | None = None,
    on_step: Callable[[str], None] | None = None,
    cancel: Flag | None = None,
) -> Verification:
    """Check each assertion and cover of a Verilog design. The result is true if all is well.

    The arguments are the flags of ``circuitsat verify``, as in ``synth`` and ``solve``. Raises
    ``InputError`` if the design is refused.
    """
    limits = {"bound": bound, "timeout": timeout, "memory": memory, "jobs": jobs, "seed": seed}
    request = Request.of(
        recipe, engines, options, all_properties=True, shortest=shortest, whole_loop=False, **limits
    )._replace(proof=out is not None)
    controls = Controls(time.monotonic(), cancellation(cancel), callback(progress), cluster)
    if only not in _NOUNS:
        raise unknown("kind of check", str(only), ("asserts", "covers"))
    require_paths(out)
    given = sources_of(sources, top, defines, includes, parameters, file_lists, verilog_flags)
    if out is not None:
        folder.prepare(os.fspath(out))
    with opened(command_of(yosys), _watching(controls, timeout, callback(on_step))) as tool:
        made = synthesise(tool, given, multiclock, with_covers=only != "asserts")
    reading = StageReport("yosys", time.monotonic() - controls.started, {})
    with connected(controls) as controls:
        result = _results(made, request, only, controls)
        vacuous_from, vacuity, notes = _vacuity(made.design, result, request, controls)
    findings = findings_of(made, result.properties or (), only, bool(vacuity) and not allow_vacuous)
    if out is not None:
        findings = folder.write(os.fspath(out), made, findings, certified(result).proof)
    return Verification(
        made.top,
        tuple(findings),
        vacuous_from,
        vacuity,
        time.monotonic() - controls.started,
        (*made.warnings, *result.failures, *notes),
        (reading, *result.stages),
        allow_vacuous,
        made,
    )


def _watching(
    controls: Controls, timeout: float | None, on_step: Callable[[str], None] | None
) -> Callable[[str], None]:
    deadline = controls.started + (math.inf if timeout is None else timeout)

    def on_tick(step: str) -> None:
        if controls.cancelled() or time.monotonic() > deadline:
            raise OutOfTimeError(f"stopped while Yosys was {step}; nothing is checked")
        if on_step:
            on_step(step)

    return on_tick


def _results(made: Synthesis, request: Request, only: str | None, controls: Controls) -> Result:
    numbers = tuple(n for n, check in enumerate(made.checks) if only in (None, f"{check.kind}s"))
    if not numbers:
        hint = f"; {made.warnings[-1]}" if made.left_out else ""
        raise InputError(f"module {made.top} has no {_NOUNS[only]}{hint}")
    job = Job(made.design, request, numbers)
    result = search(Instance(made.design, "aig", made.top), job, controls)
    require_all_attempted(result)
    seconds = max(time_left(job, controls) if request.shortest else 0, _SHORTENING)
    return shortened(result, job, controls, 0 if controls.cancelled() else seconds)


def _vacuity(
    design: Design, result: Result, request: Request, controls: Controls
) -> tuple[int | None, str | None, list[str]]:
    """The frame from which there is no run, what to say of it, and any warning."""
    passed = [a for a in result._answers if a.status in (Status.UNSAT, Status.BOUNDED)]
    effort = _VACUITY_FACTOR * request.recipe.pipeline.vacuity
    if not (passed and effort):
        return None, None, []
    ends_at, unknown_from = lifetime(design, request.bound, effort)
    if ends_at is not None:
        return ends_at, describe_vacuity(ends_at, "assumptions"), []
    needs_fair_run = any(
        a.status == Status.UNSAT and design.is_justice(a.properties[0]) for a in passed
    )
    if needs_fair_run and (len(design.fairness) or unknown_from is not None):
        endless = replace(design, properties=ints(), justice=(ints([TRUE]),))
        asked = request._replace(all_properties=False, proof=False, timeout=_FAIRNESS)
        quiet = controls._replace(started=time.monotonic(), progress=None)
        found = search(Instance(endless, "aig"), Job(endless, asked, (0,)), quiet).status
        if found == Status.UNSAT:
            return None, "no endless run keeps the assumptions of fairness", []
        if found != Status.SAT:
            return None, None, ["no endless run was found that keeps the assumptions of fairness"]
    note = f"no run was found that keeps the assumptions in frame {unknown_from} too, nor ruled out"
    return None, None, [note] * (unknown_from is not None)
