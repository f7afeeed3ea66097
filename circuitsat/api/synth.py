"""``circuitsat.synth``."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence

from circuitsat import formats
from circuitsat.api.files import Path, require_paths
from circuitsat.api.verilog import Paths, sources_of
from circuitsat.engines.interface import ignore
from circuitsat.formats.aiger.reader import unchecked_justice
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.output import save
from circuitsat.formats.verilog.yosys import command_of, opened
from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError, UsageError
from circuitsat.transform.verilog.synthesis import synthesise


def synth(
    sources: Path | Sequence[Path],
    target: Path | None = None,
    *,
    symbols: Path | None = None,
    depends: Path | None = None,
    top: str | None = None,
    multiclock: bool = False,
    verilog_flags: str = "",
    script: str | None = None,
    yosys: str = "yosys",
    defines: Mapping[str, object] | None = None,
    includes: Paths = (),
    parameters: Mapping[str, object] | None = None,
    file_lists: Paths = (),
    on_step: Callable[[str], None] | None = None,
) -> Instance:
    """Verilog with assertions as a design for ``solve``, by Yosys; ``target`` gets it as AIGER.

    ``on_step`` is told about ten times a second what Yosys is doing. The other arguments are the
    flags of ``circuitsat synth``.
    """
    require_paths(target, symbols, depends)
    if target is not None and formats.format_of(target) not in ("aig", "aag"):
        raise UsageError(f"{target}: synth writes AIGER; convert makes other formats")
    given = sources_of(sources, top, defines, includes, parameters, file_lists, verilog_flags)
    with opened(command_of(yosys), on_step or ignore) as tool:
        made = synthesise(tool, given, multiclock, with_covers=False, passes=script)
    design, files, warnings = made.design, [*given.lists, *made.files], made.warnings
    if not design.num_properties:
        hint = f"; {warnings[-1]}" if made.left_out else ""
        raise InputError(f"module {made.top} has no safety assertion and none of liveness{hint}")
    if design.justice and len(design.properties):
        warnings = [*warnings, f"pipeline will be {unchecked_justice(len(design.justice))}"]
    keep_apart(files, target, symbols, depends)
    if symbols is not None:
        save(symbols, made.symbol_map)
    if depends is not None:
        save(depends, b"".join(os.fsencode(os.path.join(os.curdir, f)) + b"\n" for f in files))
    if target is not None:
        formats.write(design, target)  # Last, so that it vouches for the rest.
    return Instance(design, "aig", made.top, warnings=tuple(warnings))
