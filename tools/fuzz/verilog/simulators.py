"""Has another tool run the designs."""

from __future__ import annotations

import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pyslang import ast, syntax

from tools.fuzz.verilog.designs import INPUTS, Case
from tools.fuzz.verilog.stimulus import FRAMES, TIMINGS, WIDTHS, frames, steps

_STEPS = len(steps(TIMINGS[0]))
_DRIVER = f"""module bench; integer step;
initial for (int n = 0; n < {_STEPS}; n++) begin #1 $display("step %0d", n); step = n; end"""
_MAIN = f"""#include "Vbench.h"
int main() {{
  Verilated::fatalOnError(false);
  Verilated::threadContextp()->errorLimit(1 << 30);
  Vbench bench;
  for (bench.step = 0; bench.step < {_STEPS}; bench.step++) {{
    printf("step %d\\n", bench.step);
    bench.eval();
  }}
}}
"""
# With DFG it fails on output arguments, and with an unlimited stack a crash takes all memory.
_VERILATE = """verilator --cc --exe --assert --coverage-user --no-timing --top-module bench
    -fno-dfg --no-unlimited-stack --output-split 0 --error-limit 1000
    -Wno-fatal -Wno-lint -Wno-style -Wno-ENUMVALUE main.cpp"""
# One file for all designs; and Verilator's own library is compiled only once.
_COMPILE = """make -C obj_dir -f Vbench.mk -o Vbench.mk VM_PARALLEL_BUILDS=0
    OPT_FAST=-O0 OPT_SLOW=-O0 OPT_GLOBAL=-O0"""
_BLAME = re.compile(r"%Error.*?\b(d\d+)\.sv:.*")


class Observed(NamedTuple):
    rows: list[list[str]]
    """In each frame, the digits of each output."""
    reports: set[tuple[int, int]] | None
    """The frame and the line of each check that fires; ``None`` if it has looked at none."""


class SimulatorError(Exception):
    """It has refused the designs, crashed or hung."""


def _run(folder: Path, command: str, seconds: int) -> str:
    """The limit is on processor time, so a busy machine skips no more designs than an idle one."""
    words = ["sh", "-c", f"ulimit -t {seconds}; exec {' '.join(command.split())}"]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        said = done.stderr or done.stdout[-200:]
        raise SimulatorError(f"{said} ({command.split()[0]} ends with {done.returncode})")
    return done.stdout


def _bench(cases: list[Case], folder: Path, header: str) -> str:
    """Writes it, and returns the names of all sources."""
    lines, shows = [header], []
    for at, timing in enumerate(TIMINGS):
        (folder / f"{at}.hex").write_text("\n".join(f"{step:x}" for step in steps(timing)))
        lines += [f"logic [{sum(WIDTHS.values()) - 1}:0] steps{at}[0:{_STEPS - 1}];"]
        lines += [f'initial $readmemh("{at}.hex", steps{at});']
        lines += [f"logic [{width - 1}:0] {name}{at};" for name, width in WIDTHS.items()]
        lines += [f"always @* {{{', '.join(f'{name}{at}' for name in WIDTHS)}}} = steps{at}[step];"]
    for name, timing, _, outputs in cases:
        inputs = ", ".join(f".{port}({port}{TIMINGS.index(timing)})" for port in WIDTHS)
        lines += [f"{name} {name}_({inputs});"]
        shown = ", ".join(f"{name}_.{port}" for port in outputs)
        shows += [f'$display("={name}{" %b" * len(outputs)}", {shown});']
    lines += ["always @(posedge show0) begin", *shows, "end", "endmodule\n"]
    (folder / "bench.sv").write_text("\n".join(lines))
    return " ".join([*(f"{case.name}.sv" for case in cases), "bench.sv"])


def _observed(cases: list[Case], printed: str) -> dict[str, Observed]:
    rows: dict[str, list[list[str]]] = {case.name: [] for case in cases}
    reports, frame = {name: set[tuple[int, int]]() for name in rows}, 0
    for line in printed.splitlines():
        if line.startswith("step"):
            frame = int(line.split()[1]) * FRAMES // _STEPS
        elif line.startswith("="):
            name, *digits = line[1:].split()
            rows[name].append(digits)
        elif place := re.search(r"(d\d+)\.sv:(\d+): (fires|Assertion failed)", line):
            reports[place[1]].add((frame, int(place[2])))
    if any(len(each) != FRAMES for each in rows.values()):
        raise SimulatorError(f"the simulation has ended early: {printed[-200:]}")
    return {name: Observed(rows[name], reports[name]) for name in rows}


def icarus(cases: list[Case], folder: Path) -> dict[str, Observed]:
    sources = _bench(cases, folder, _DRIVER)
    _run(folder, f"iverilog -g2012 -gstrict-expr-width -s bench -o bench {sources}", 2)
    # A net that reads a word of an array may stay x, unless its port is defined last.
    code, port = (folder / "bench").read_text(), re.compile(r"(?m)^\S+ \.array/port \S+, \d+;\n")
    body, mark, names = port.sub("", code).partition(":file_names")
    (folder / "bench").write_text("".join([body, *port.findall(code), mark, names]))
    return _observed(cases, _run(folder, "vvp bench", 1))


def _verilate(cases: list[Case], folder: Path) -> None:
    """A crash names no design, so it is narrowed down here, before anything is compiled."""
    try:
        _run(folder, f"{_VERILATE} {_bench(cases, folder, 'module bench(input int step);')}", 120)
    except SimulatorError as error:
        if _BLAME.search(str(error)):
            raise
        if not cases[1:]:
            raise SimulatorError(f"%Error: {cases[0].name}.sv: Verilator crashes") from None
        _verilate(cases[: len(cases) // 2], folder)
        _verilate(cases[len(cases) // 2 :], folder)
        raise


def verilator(cases: list[Case], folder: Path) -> dict[str, Observed]:
    (folder / "main.cpp").write_text(_MAIN)
    _verilate(cases, folder)
    _run(folder, _COMPILE, 900)
    return _observed(cases, _run(folder, "obj_dir/Vbench", 20))


def slang(cases: list[Case], folder: Path) -> dict[str, Observed]:
    ((name, timing, files, outputs),) = cases
    lines = [files[f"{name}.sv"], f"module bench; import {name}_p::*;"]
    for frame, row in enumerate(frames(timing)):
        lines += [f"if (1) begin : frame{frame}"]
        lines += [f"localparam {each} = {each.shape.width}'d{row[each.name]};" for each in INPUTS]
        lines += [f"localparam [{y.width - 1}:0] {n} = {y.source};" for n, y in outputs.items()]
        lines += ["end"]
    compilation, tree = (
        ast.Compilation(),
        syntax.SyntaxTree.fromText("\n".join([*lines, "endmodule"])),
    )
    compilation.addSyntaxTree(tree)

    def digits(frame: int, port: str) -> str:
        value = compilation.getRoot().lookupName(f"bench.frame{frame}.{port}").value.value
        if value is None:
            raise SimulatorError(f"{port} is not constant")
        return "".join(str(value[at]) for at in reversed(range(value.bitWidth)))

    return {name: Observed([[digits(at, port) for port in outputs] for at in range(FRAMES)], None)}


Simulator = Callable[[list[Case], Path], dict[str, Observed]]
SIMULATORS: dict[str, tuple[Simulator, int]] = {
    "icarus": (icarus, 1),
    "verilator": (verilator, 200),
    "slang": (slang, 1),
}
"""And how many designs each takes at once."""


def observe(simulator: Simulator, cases: list[Case], folder: Path) -> dict[str, Observed | str]:
    """For a design that the simulator cannot run, its complaint."""
    try:
        return dict(simulator(cases, folder)) if cases else {}
    except SimulatorError as error:
        text = str(error)
    blamed = {found[1]: found[0] for found in _BLAME.finditer(text)}
    for file, line, cause in re.findall(r"(?m)^(Vbench\w+\.cpp):(\d+):\d+: (error.*)", text):
        before = (folder / "obj_dir" / file).read_text().splitlines()[: int(line)]
        blamed |= dict.fromkeys(re.findall(r"_(d\d+)_", "".join(before))[-1:], cause)
    rest, half = [case for case in cases if case.name not in blamed], len(cases) // 2
    if len(rest) < len(cases):
        return {**blamed, **observe(simulator, rest, folder)}
    if not half:
        return {cases[0].name: " ".join(text.split())[-200:]}
    return observe(simulator, cases[:half], folder) | observe(simulator, cases[half:], folder)
