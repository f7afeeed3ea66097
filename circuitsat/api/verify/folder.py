"""The folder of ``verify --out``: the design, the traces in three forms, and the certificate."""

from __future__ import annotations

import contextlib
import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from circuitsat import formats
from circuitsat.api.files import made_folder
from circuitsat.api.verify.findings import Finding
from circuitsat.formats.answers.vcd import render_vcd
from circuitsat.formats.answers.waves import buses, check_bits, word_buses
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.output import save
from circuitsat.model.design import Design, Symbols
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.proof import certifiable

if TYPE_CHECKING:
    from circuitsat.hdl.synthesis import Synthesis

_INDEX, _INDEX_VERSION = "files.json", 1
_LONGEST_STEM = 120


def prepare(folder: str) -> None:
    """Make it, and remove what an earlier run has left, which would pass for this run's."""
    made_folder(folder)
    index = os.path.join(folder, _INDEX)
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError), open(index) as file:
        for name in json.load(file)["written_by_circuitsat"]:
            with contextlib.suppress(OSError):
                os.unlink(os.path.join(folder, os.path.basename(name)))


def write(
    folder: str, made: Synthesis, findings: Sequence[Finding], whole: Conclusion
) -> list[Finding]:
    """Returns the findings with the paths of their waveforms and testbenches."""
    from circuitsat.hdl.testbench import render_testbench

    files = {}
    if made.view.is_exact:
        design, symbol_map = made.as_aiger()
        files = {"design.aig": formats.render(design, "aig"), "design.aim": symbol_map}
    if whole.proof is not None:
        files["proved.aig"] = formats.render(_proved(design, whole), "aig")
        files["certificate.aig"] = bytes(whole.proof)
    signals = [*word_buses(made.view, with_parts=True), *buses(check_bits(made.design))]
    written = []
    for finding, stem in zip(findings, _stems(findings), strict=True):
        result, path = finding._result, os.path.join(folder, stem)
        if result is not None and (trace := result.answer.trace):
            failed_on = ", ".join(finding.failed_on)
            attempt = None if finding.began is None else (finding.began, failed_on)
            waveform = render_vcd(made.design, trace, signals, made.clock, attempt)
            files[f"{stem}.vcd"] = waveform.encode()
            if made.view.is_exact:
                files[f"{stem}.aiw"] = result.witness().encode()
            title = f"{finding.name} {finding} ({finding.file}:{finding.line})"
            files[f"{stem}.tb.sv"] = render_testbench(made.source, made.view, trace, title).encode()
            finding = replace(finding, waveform=f"{path}.vcd", testbench=f"{path}.tb.sv")
        written.append(finding)
    index = {"version": _INDEX_VERSION, "written_by_circuitsat": [*files, _INDEX]}
    files = {_INDEX: json.dumps(index, indent=2).encode()} | files
    keep_apart(made.files, *(os.path.join(folder, name) for name in files))
    for name, content in files.items():
        save(os.path.join(folder, name), content)
    return written


def _proved(design: Design, whole: Conclusion) -> Design:
    """What the certificate is about. Checkers take all of a file's bad states together."""
    proved = (answer.properties[0] for answer in certifiable(whole))
    bad = {number: design.property_name(number) or "" for number in proved}
    inputs, latches = design.symbols.inputs, design.symbols.latches
    names = Symbols(inputs, latches, properties=dict(enumerate(bad.values())))
    safety = replace(design, justice=(), fairness=design.fairness[:0], symbols=names)
    return replace(safety, properties=design.properties[list(bad)])


def _stems(findings: Sequence[Finding]) -> Iterator[str]:
    """Plain, and distinct even where letter case does not count."""
    taken: set[str] = set()
    for finding in findings:
        word = re.sub(r"[^\w.-]+", "_", finding.name, flags=re.ASCII).strip("._-")
        stem = plain = word[-_LONGEST_STEM:] or "check"
        while stem.lower() in taken:
            stem = f"{plain}-{len(taken)}" if stem == plain else f"{stem}_"
        taken.add(stem.lower())
        yield stem
