"""Describe a problem: its size, gates, blocks of minterms and variable interaction.

A design with latches is analysed over frames 0 to --bound, or as one frame with free latches.

examples:
  circuitsat inspect formula.cnf
  circuitsat inspect design.aig --bound 10 --json
  circuitsat inspect formula.cnf --plot graph.png
"""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from typing import Any

from circuitsat.api.reports.outputs import Outputs
from circuitsat.cli.arguments import add_flags, whole_number
from circuitsat.cli.commands._writing import INPUT_HELP
from circuitsat.support.terminal import emit, warn
from circuitsat.support.text import printable


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=INPUT_HELP)
    add("--bound", type=whole_number(0), metavar="K", help="unroll a design over frames 0 to K")
    add_flags(add, "--format")
    add("--json", action="store_true", help="print JSON")
    add("--plot", metavar="PATH", help="draw the variable interaction graph: .png, .svg or .pdf")


def run(arguments: argparse.Namespace) -> int:
    import json

    from circuitsat.api.inspect import inspect, interaction_graphs
    from circuitsat.api.load import load
    from circuitsat.api.reports.plots.canvas import Canvas

    outputs = Outputs([arguments.file], arguments.plot)
    canvas = None if arguments.plot is None else Canvas(arguments.plot)
    instance = load(arguments.file, format=arguments.format)
    report = inspect(instance, bound=arguments.bound)
    warn(*report["warnings"])
    emit((json.dumps(report, indent=2) if arguments.json else "\n".join(_lines(report))) + "\n")
    if canvas:
        from circuitsat.api.reports.plots.interaction import draw

        graphs = interaction_graphs(instance, arguments.bound)
        outputs.write(arguments.plot, lambda: draw(canvas, instance.name, *graphs))
    outputs.finish()
    return 0


def _lines(report: Mapping[str, Any]) -> list[str]:
    lines = [f"{printable(report['name'])} ({report['format']})"]
    sections = {title: report[title] for title in ("size", "structure")}
    if "reductions" in report:
        sections["removed by each reduction"] = report["reductions"] | {"left": report["reduced"]}
    sections["as clauses"] = report["cnf"]
    for method, blocks in report["blocks"].items():
        sections[f"blocks, {method} partition, before -> after propagation"] = _changes(blocks)
    sections["variable interaction"] = report["interaction"]
    for title, facts in sections.items():
        lines += ["", title]
        lines += [f"  {key.replace('_', ' '):<28} {_shown(value)}" for key, value in facts.items()]
    return lines


def _changes(blocks: Mapping[str, Any]) -> dict[str, object]:
    ends = blocks["before"], blocks["after"]
    changes = {key: " -> ".join(f"{end[key]:,}" for end in ends) for key in ("blocks", "edges")}
    exponents = (end["log10_search_space"] for end in ends)
    sizes = ("empty" if x is None else f"10^{x:.1f}" for x in exponents)
    changes["search space"] = " -> ".join(sizes)
    return changes | {key: blocks[key] for key in ("fixed", "equivalent", "refuted")}


def _shown(value: object) -> str:
    if isinstance(value, Mapping):
        counts = (f"{key.replace('_', ' ')} {n:,}" for key, n in value.items() if n)
        return ", ".join(counts) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else str(value)
