"""``circuitsat.synth``."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from circuitsat import formats
from circuitsat.api.files import Path, require_paths
from circuitsat.api.verilog import Names, Paths, meaning_of, sources_of
from circuitsat.engines.ledger import ignore
from circuitsat.formats.aiger.reader import unchecked_justice
from circuitsat.formats.text.claims import keep_apart
from circuitsat.formats.text.output import save
from circuitsat.hdl.designs import Synthesised
from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError, UsageError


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
    reset: str | None = None,
    reset_cycles: int = 1,
    blackbox: Names = (),
    cut: Names = (),
    case_checks: bool = False,
    antecedents: Path | None = None,
    on_step: Callable[[str], None] | None = None,
) -> Instance:
    """Verilog with assertions as a design for ``solve``; ``target`` gets it as AIGER or BTOR2.

    ``on_step`` is told now and then what the reading is at. The other arguments are the flags of
    ``circuitsat synth``.
    """
    require_paths(target, symbols, depends, antecedents)
    format = "aig" if target is None else formats.format_of(target)
    if format not in ("aig", "aag", "btor2"):
        raise UsageError(f"{target}: synth writes AIGER or BTOR2; convert makes other formats")
    if format == "btor2" and (symbols is not None or script is not None):
        cause = "BTOR2 has its own names and is ours"
        raise UsageError(f"{cause}, so --symbols and --script need AIGER")
    given = sources_of(sources, top, defines, includes, parameters, file_lists, verilog_flags)
    meaning = meaning_of(multiclock, reset, reset_cycles, blackbox, cut, case_checks)
    made: Synthesised
    if script is None:
        from circuitsat.hdl.synthesis import synthesise

        made = synthesise(given, replace(meaning, with_covers=False), on_step or ignore)
    else:
        from circuitsat.hdl.yosys import by_script

        made = by_script(given, meaning, script, yosys, on_step or ignore)
    design, files, warnings = made.design, [*given.lists, *made.files], made.warnings
    if not design.num_properties:
        hint = f"; {warnings[-1]}" if warnings and "left out" in warnings[-1] else ""
        raise InputError(f"module {made.top} has no safety assertion and none of liveness{hint}")
    if design.justice and len(design.properties):
        warnings = [*warnings, f"pipeline will be {unchecked_justice(len(design.justice))}"]
    keep_apart(files, target, symbols, depends, antecedents)
    plain, symbol_map = made.as_aiger(with_map=symbols is not None)
    if symbols is not None:
        save(symbols, symbol_map)
    if depends is not None:
        save(depends, b"".join(os.fsencode(os.path.join(os.curdir, f)) + b"\n" for f in files))
    if antecedents is not None and (goals := made.antecedents()):
        save(antecedents, formats.render(goals, "aig"))
    if target is not None:  # Last, so that it vouches for the rest.
        formats.write(made.view.words if format == "btor2" and made.view else plain, target)
    return Instance(plain, "aig", made.top, warnings=tuple(warnings))
