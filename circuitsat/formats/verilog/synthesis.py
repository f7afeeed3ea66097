"""Chooses the top module and the script, and refuses what would be checked wrongly."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from circuitsat import formats
from circuitsat.formats.text.faults import counted
from circuitsat.formats.verilog.assertions import assertion_names
from circuitsat.formats.verilog.yosys import Products, Yosys
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.support.errors import InputError, UsageError

# Undefined values become free inputs. Registers and ROM words without an initial value stay free.
_SCRIPT = (
    "prep -flatten; memory_map -formal; {clocking}; chformal -live -fair -cover -remove; techmap; "
    "opt_expr -keepdc; opt_clean; dffunmap; setundef -undriven -anyseq; aigmap; opt_clean"
)
_ONE_CLOCK = "async2sync; chformal -assume -early"
_ANY_CLOCKS = "clk2fflogic"
_UNINSTANTIATED = "* * %M %d"
_REGISTERS = "t:$assert t:$assume %u %ci* t:$_DFF_{}_ %i"
_CLOCK_WIRES = " %ci1:+[C] w:* %i"
_INTERNAL_WIRE = re.compile(rb"^[a-z]+ \d+ -?\d+ \$.*\n", re.MULTILINE)


class Synthesis(NamedTuple):
    instance: Instance
    """It bears the name of the top module."""
    symbols: bytes
    """The map of ``write_aiger -vmap``, without Yosys's own wires."""
    sources: list[str]


def synthesise(
    yosys: Yosys, top: str | None = None, multiclock: bool = False, script: str | None = None
) -> Synthesis:
    top = top or _find_top(yosys)
    if not re.fullmatch(r'[^\s;#"]+', top):
        raise UsageError(f"{top!r} cannot be the name of the top module")
    products = yosys.run(
        [
            f"hierarchy -check -top \\{top}",
            _listing("assert", "t:$assert t:$check r:FLAVOR=assert %i"),
            _listing("live", "t:$live t:$check r:FLAVOR=live %i"),
            script or _SCRIPT.format(clocking=_ANY_CLOCKS if multiclock else _ONE_CLOCK),
            ("write_aiger -B -symbols -vmap {} {}", "map", "aiger"),
            ("json -o {} t:$assert %ci1", "netlist"),
            f"splitnets -ports t:$_DFF_?_{_CLOCK_WIRES}",
            _listing("posedge", _REGISTERS.format("P") + _CLOCK_WIRES),
            _listing("negedge", _REGISTERS.format("N") + _CLOCK_WIRES),
            _listing("inputs", "i:*"),
        ]
    )
    if not _listed(products, "assert"):
        raise InputError(f"module {top} has no safety assertion, so there is nothing to check")
    _require_one_clock(top, products)
    warnings = products.warnings
    if live := len(_listed(products, "live")):
        warnings += [f"module {top}: {counted(live, 'liveness assertion')} will not be checked"]
    instance = Instance(_named_design(products), "aig", top, warnings=tuple(warnings))
    return Synthesis(instance, _INTERNAL_WIRE.sub(b"", products.files["map"]), products.sources)


def _listing(name: str, selection: str) -> tuple[str, str]:
    return f"tee -q -o {{}} select -list {selection}", name


def _listed(products: Products, name: str) -> list[str]:
    """Each is ``module/member``. Warnings about the selection land in the same file."""
    return [line for line in products.lines(name) if not line.startswith("Warning: ")]


def _find_top(yosys: Yosys) -> str:
    """Of the modules that nothing instantiates: the only one, or the first source's namesake."""
    listing = yosys.run([(f"tee -q -o {{}} ls {_UNINSTANTIATED}", "roots")]).lines("roots")
    roots = [line for line in listing if " " not in line]  # The others are a count and warnings.
    first = yosys.sources[0]
    if Path(first).stem in roots:
        return Path(first).stem
    if not roots:
        raise InputError(f"{first}: there is no top module with any logic in it")
    if len(roots) > 1:
        raise InputError(f"{first}: give the top module; it could be any of {', '.join(roots)}")
    return roots[0]


def _require_one_clock(top: str, products: Products) -> None:
    """In AIGER every register steps in every frame, whatever its clock did."""
    clocks = [(edge, wire) for edge in ("posedge", "negedge") for wire in _listed(products, edge)]
    if len(clocks) > 1 or any(wire not in _listed(products, "inputs") for _, wire in clocks):
        listed = ", ".join(f"{edge} {wire.partition('/')[2]}" for edge, wire in clocks[:4])
        raise InputError(
            f"module {top} is not clocked by one edge of one input ({listed}); "
            "give --multiclock, or MULTICLOCK=1 to make"
        )


def _named_design(products: Products) -> Design:
    design = formats.read(products.files["aiger"], "aig").problem
    assert isinstance(design, Design)
    names = assertion_names(design, products.files["netlist"], products.files["map"])
    return replace(design, symbols=replace(design.symbols, properties=names))
