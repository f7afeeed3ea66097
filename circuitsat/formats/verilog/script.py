"""The passes from the changed sources to AIGER. They suit Yosys 0.23 and current versions alike.

Yosys's optimisations take an undefined bit for whatever suits them. So each such bit becomes a free
input before the next of them runs, and ``rules.v`` spells out those that a cell leaves implicit.
"""

from __future__ import annotations

from collections.abc import Collection
from importlib import resources
from typing import NamedTuple

from circuitsat.formats.verilog.source.checks import MARKS
from circuitsat.formats.verilog.yosys import Script, Yosys

LOWERING, WRITING = "lowering to gates", "writing AIGER"
_READING = "-formal -sv -nopp -defer -noblackbox"
_FREE = "setundef -undriven -anyseq"
# Each pass over single gates is slow, so these cells stay whole until the last one.
_KNOWN_TO_AIGMAP = "not pos and or xor xnor mux eq ne add sub logic_* reduce_* _*"
_BEYOND_AIGMAP = " ".join(["t:*", *(f"t:${kind} %d" for kind in _KNOWN_TO_AIGMAP.split())])
_MEMORY_CONTENTS = "t:$meminit* %ci*"
_TRISTATE_NETS = "t:$tribuf %co1:+[Y] w:* %i %a"


class Settings(NamedTuple):
    top: str
    flags: str = ""
    multiclock: bool = False
    passes: str | None = None
    """In the place of ours."""
    racing_ports: Collection[int] = ()
    """Memories with this many write ports may get two writes to one word, in no order."""


def to_aiger(yosys: Yosys, settings: Settings) -> Script:
    """``addresses``, ``conflicts`` and ``netlist`` are whole once ``LOWERING`` begins."""
    aiger = f"write_aiger -symbols {yosys.word('aiger')}"
    return [*_to_gates(yosys, settings), (WRITING, [aiger])]


def to_loops(yosys: Yosys, settings: Settings) -> Script:
    listing = f"tee -q -o {yosys.word('loops')} select -list % %a w:* %i"
    return [*_to_gates(yosys, settings), ("looking for a logic loop", ["scc -select", listing])]


def _to_gates(yosys: Yosys, settings: Settings) -> Script:
    yosys.write("rules.v", (resources.files(__package__) / "rules.v").read_text())
    elaborating = [
        f"read_verilog {_READING} {settings.flags} {yosys.word('design.v')}",
        f"hierarchy -check -top \\{settings.top}",
        f"tee -q -o {yosys.word('addresses')} select -list w:$mem2reg_*_ADDR",
        f"cutpoint {MARKS}",
        f"setattr -set keep 1 {MARKS}",
    ]
    netlist = f"write_json {yosys.word('netlist')}"
    if settings.passes is not None:
        return [("elaborating", [*elaborating, settings.passes, netlist]), (LOWERING, ["expose"])]
    return [
        ("elaborating", [*elaborating, "proc -noopt -norom", "flatten"]),
        ("resolving drivers", [*_resolving(yosys), netlist]),
        (LOWERING, _lowering(yosys, settings)),
    ]


def _resolving(yosys: Yosys) -> list[str]:
    """Yosys would short the drivers of one wire, and with them their sources.

    So inverters stand in for the connections until unused wires are gone and ``check`` has run.
    """
    return [
        "delete t:$print",
        f"setattr -set samples_check 1 {_registers_of('$formal$')}",
        f"setattr -set samples_past 1 {_registers_of('$past$')}",
        "setattr -set keep 1 -set was_output 1 o:*",
        "delete -port o:*",
        f"opt_expr -keepdc {_MEMORY_CONTENTS}",
        "tribuf",
        f"insbuf -buf $_NOT_ A Y w:* w:$* %d {_TRISTATE_NETS} %d {_MEMORY_CONTENTS} %d",
        "tribuf -merge",
        _rule(yosys, "UNDEFINED", "c:*tribuf* t:$pmux %i t:$tribuf"),
        "opt_clean",
        "memory_collect",
        "rename -enumerate -pattern __memory% t:$mem_v2",
        f"tee -q -o {yosys.word('conflicts')} check",
        _FREE,
        "chtype -map $_NOT_ $_BUF_",
        "opt_clean",
        "opt_expr -keepdc",
        "opt_clean",
    ]


def _lowering(yosys: Yosys, settings: Settings) -> list[str]:
    """A check's registers go before any are merged, since one may be the twin of a user's."""
    at_once = [
        _rule(yosys, "AT_ONCE", "a:samples_check"),
        "setparam -set TRG_ENABLE 0 t:$check r:TRG_WIDTH>0 %i",
    ]
    return [
        *([] if settings.multiclock else at_once),
        "opt_merge -keepdc",
        "opt_merge -share_all a:samples_past",
        "memory_memx",
        "clk2fflogic" if settings.multiclock else "async2sync",
        *(
            _rule(yosys, "RACE", f"t:$mem_v2 r:WR_PORTS={count} %i")
            for count in settings.racing_ports
        ),
        "expose -evert t:$mem_v2",
        _rule(yosys, "UNDEFINED", "t:$div t:$mod t:$shiftx c:*memx* t:$nex %i"),
        _FREE,
        "expose",
        "opt_expr",  # No undefined bit is left for it to choose.
        "wreduce -keepdc",
        "dffunmap",
        *[f"techmap {_BEYOND_AIGMAP}"] * 2,  # A multiplier's adders come outside the selection.
        _FREE,
        "aigmap",
    ]


def _registers_of(infix: str) -> str:
    return f"w:*{infix}* %ci1:+[Q] t:$*ff* %i"


def _rule(yosys: Yosys, name: str, selection: str) -> str:
    return f"techmap -max_iter 1 -D {name} -map {yosys.word('rules.v')} {selection}"
