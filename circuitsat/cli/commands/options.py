"""List every key of --set, with its default.

examples:
  circuitsat options
  circuitsat options bcsls
"""

from __future__ import annotations

import argparse
import dataclasses

from circuitsat.cli.streams import emit
from circuitsat.engines.table import engine, engine_names
from circuitsat.pipeline.recipe import options_class


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stages", nargs="*", metavar="STAGE", help="list only these")


def run(arguments: argparse.Namespace) -> int:
    sections = []
    for stage in arguments.stages or ("pipeline", *engine_names()):
        fields = dataclasses.fields(options_class(stage))
        lines = [f"{stage}: {'the scheduler' if stage == 'pipeline' else engine(stage).summary}"]
        for field in fields:
            default = (
                str(field.default).lower() if isinstance(field.default, bool) else field.default
            )
            choices = f" ({' | '.join(c)})" if (c := field.metadata["choices"]) else ""
            setting = f"{stage}.{field.name}={default}"
            lines.append(f"  {setting:<32} {field.metadata['summary']}{choices}")
        sections.append("\n".join(lines) + "\n")
    emit("\n".join(sections))
    return 0
