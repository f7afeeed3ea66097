"""Changes the sources and has Yosys lower them. What would be checked wrongly is refused."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Collection
from typing import NamedTuple

from circuitsat.formats.text.faults import printable
from circuitsat.formats.verilog import script
from circuitsat.formats.verilog.netlist import Netlist
from circuitsat.formats.verilog.source import checks, constructs
from circuitsat.formats.verilog.source.arrays import guard_indices
from circuitsat.formats.verilog.source.declarations import Declarations
from circuitsat.formats.verilog.source.modules import Hierarchy
from circuitsat.formats.verilog.source.reading import Sources
from circuitsat.formats.verilog.source.text import Place, Text
from circuitsat.formats.verilog.yosys import Run, Yosys
from circuitsat.support.errors import InputError, UsageError

_IMPLICIT = re.compile(r"(.*): Identifier `\\(.*)' is implicitly declared")
_WITHOUT_WIDTH = re.compile(
    r"yosys: (.*:\d+): Don't know how to detect sign and width for AST_AUTO"
)
_MISREAD = re.compile(r"Ignoring (assignment to constant|call to system function)")
_HARMLESS = re.compile(
    r"tri-state|Replacing memory|Selection .* did|is not constant!|Latch inferred"
    r"|Treating .*undriven"
)
_CONFLICT = re.compile(r"multiple conflicting drivers for \S+?\.\\([^\s:]+)")
_SHORTENED = re.compile(r"\$mem2reg_(?:rd|wr)\$\\(?:\S*\.)?([^\s.]+?)\$(\S*):(\d+)\$\d+_ADDR")
_MOST_NAMED = 4


class Changed:
    """The sources as Yosys is to read them."""

    def __init__(
        self,
        text: Text,
        sources: Sources,
        libraries: Collection[str],
        with_covers: bool,
        shortened: Collection[tuple[str, Place]],
    ) -> None:
        self.text = text
        declarations = Declarations(text)
        guard_indices(text, declarations, shortened)
        self.statements = checks.marked(text, with_covers)
        constructs.mend(text)
        self.hierarchy = Hierarchy(text)
        self.top = sources.top or self.hierarchy.top(sources.files[0], libraries)
        if not re.fullmatch(r'[^\s;#"]+', self.top):
            raise UsageError(f"{self.top!r} cannot be the name of the top module")
        self.modules = self.hierarchy.below(self.top)
        self.hierarchy.set_parameters(self.top, sources.parameters)
        self.warnings = list(constructs.faults(text, declarations, self.modules))


class Lowered(NamedTuple):
    """The AIGER file is among Yosys's scratch files."""

    netlist: Netlist
    clock: tuple[str, int, bool] | None
    warnings: list[str]


class Again(NamedTuple):
    """What Yosys's netlist has shown to need another attempt."""

    shortened: set[tuple[str, Place]]
    racing_ports: set[int]


def lower(
    yosys: Yosys, changed: Changed, settings: script.Settings, is_last: bool
) -> Lowered | Again:
    """The netlist is examined while Yosys goes on."""
    yosys.write("design.v", changed.text.render())
    netlist, clock = None, None
    with contextlib.closing(yosys.running(script.to_aiger(yosys, settings))) as runs:
        for run in runs:
            if run.step == script.LOWERING and netlist is None:
                undeclared = _require_understood(yosys, run, changed)
                netlist = Netlist(yosys.content("netlist"), changed.top)
                again = Again(_shortened(yosys), netlist.racing_ports)
                if any(again) and not is_last:
                    return again
                _require_marks(netlist, changed)
                netlist.require_declared_clocks(undeclared)
                clock = None if settings.multiclock else netlist.clock()
    if run.error or netlist is None:
        _require_understood(yosys, run, changed)
        if found := _WITHOUT_WIDTH.match(str(run.error)):
            cause = "a name is not declared, or is a hierarchical name; use a port, or bind"
            raise InputError(f"{found[1]}: {cause}")
        if run.step == script.WRITING:
            _require_no_loop(yosys, settings)
        raise run.error or InputError("yosys: it ended before its script did")
    warnings = [f"yosys: {line}" for line in run.warnings if not _HARMLESS.search(line)]
    return Lowered(netlist, clock, list(dict.fromkeys(warnings)))


def _require_understood(yosys: Yosys, run: Run, changed: Changed) -> dict[str, str]:
    """Returns the place of each name that Yosys has declared by itself."""
    undeclared = {}
    for line in run.warnings:
        if _MISREAD.search(line):
            raise InputError(printable(f"yosys would misread this: {line}"))
        if found := _IMPLICIT.match(line):
            undeclared[found[2]] = found[1]
    for name, place in undeclared.items():
        if "." in name and re.split(r"[.\[]", name)[0] not in changed.hierarchy.interface_names():
            cause = f"Yosys cannot follow the hierarchical name {name}; use a port, or bind"
            raise InputError(printable(f"{place}: {cause}"))
    conflicts = yosys.read("conflicts")
    if "multiple conflicting drivers" in conflicts or "Drivers conflicting" in conflicts:
        wires = _listed(_CONFLICT.findall(conflicts))
        raise InputError(printable(f"module {changed.top} has several drivers for {wires}"))
    return undeclared


def _require_marks(netlist: Netlist, changed: Changed) -> None:
    """A mark without a name would stay free, and make its check mean anything."""
    for wire in netlist.hidden:
        if "__check" in wire and (mark := checks.instance_of(wire, changed.statements)):
            raise mark[1].place.fault("Yosys loses this check's name; put it in a named block")


def _shortened(yosys: Yosys) -> set[tuple[str, Place]]:
    found = _SHORTENED.findall(yosys.read("addresses"))
    return {(name, Place(yosys.restored(file), int(line))) for name, file, line in found}


def _require_no_loop(yosys: Yosys, settings: script.Settings) -> None:
    yosys.finished(script.to_loops(yosys, settings))
    if wires := [line.partition("/")[2] for line in yosys.read("loops").split() if "/" in line]:
        listed = _listed([wire for wire in wires if "$" not in wire])
        raise InputError(printable(f"module {settings.top} has a logic loop through {listed}"))


def _listed(names: list[str]) -> str:
    distinct = sorted(set(names), key=lambda name: (len(name), name))
    return ", ".join(distinct[:_MOST_NAMED]) or "a wire without a name"
