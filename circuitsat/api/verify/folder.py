"""The folder of ``verify --out``: the design, the waveforms and witnesses, and the certificate."""

from __future__ import annotations

import contextlib
import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from circuitsat import formats
from circuitsat.api.verify.findings import Finding
from circuitsat.formats.answers.vcd import render_vcd
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.faults import printable
from circuitsat.formats.text.output import save
from circuitsat.model.design import Design, Symbols
from circuitsat.model.evidence import Status
from circuitsat.support.errors import CircuitSatError
from circuitsat.transform.verilog.synthesis import Synthesis

_INDEX, _INDEX_VERSION = "files.json", 1
_LONGEST_STEM = 120


def prepare(folder: str) -> None:
    """Make it, and remove what an earlier run has left, which would pass for this run's."""
    try:
        os.makedirs(folder, exist_ok=True)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise CircuitSatError(printable(f"{folder}: cannot make the folder: {cause}")) from None
    with (
        contextlib.suppress(OSError, ValueError, TypeError, KeyError),
        open(os.path.join(folder, _INDEX)) as file,
    ):
        for name in json.load(file)["written_by_circuitsat"]:
            with contextlib.suppress(OSError):
                os.unlink(os.path.join(folder, os.path.basename(name)))


def write(
    folder: str, made: Synthesis, findings: Sequence[Finding], certificate: memoryview | None
) -> list[Finding]:
    """Returns the findings with the paths of their waveforms."""
    files = {"design.aig": formats.render(made.design, "aig"), "design.aim": made.symbol_map}
    if certificate is not None:
        files["proved.aig"] = formats.render(_proved(made.design, findings), "aig")
        files["certificate.aig"] = bytes(certificate)
    written = []
    for finding, stem in zip(findings, _stems(findings), strict=True):
        result = finding._result
        if result is not None and (trace := result._answer.trace):
            files[f"{stem}.vcd"] = render_vcd(
                made.design, trace, finding._signals, made.clock
            ).encode()
            files[f"{stem}.aiw"] = result.witness.encode()
            finding = replace(finding, waveform=os.path.join(folder, f"{stem}.vcd"))
        written.append(finding)
    index = {"version": _INDEX_VERSION, "written_by_circuitsat": [*files, _INDEX]}
    files = {_INDEX: json.dumps(index, indent=2).encode()} | files
    keep_apart(made.files, *(os.path.join(folder, name) for name in files))
    for name, content in files.items():
        save(os.path.join(folder, name), content)
    return written


def _proved(design: Design, findings: Sequence[Finding]) -> Design:
    """What the certificate is about. Checkers take all of a file's bad states together."""
    proved = [f for f in findings if f._result is not None and f._result.status == Status.UNSAT]
    numbers = {f._result._answer.properties[0]: f.name for f in proved if f._result is not None}
    bad = {number: name for number, name in numbers.items() if not design.is_justice(number)}
    names = Symbols(
        design.symbols.inputs, design.symbols.latches, properties=dict(enumerate(bad.values()))
    )
    safety = replace(design, justice=(), fairness=design.fairness[:0], symbols=names)
    return replace(safety, properties=design.properties[list(bad)])


def _stems(findings: Sequence[Finding]) -> Iterator[str]:
    """Plain, and distinct even where letter case does not count."""
    taken: set[str] = set()
    for finding in findings:
        stem = plain = (
            re.sub(r"[^\w.-]+", "_", finding.name, flags=re.ASCII).strip("._-")[-_LONGEST_STEM:]
            or "check"
        )
        while stem.lower() in taken:
            stem = f"{plain}-{len(taken)}" if stem == plain else f"{stem}_"
        taken.add(stem.lower())
        yield stem
