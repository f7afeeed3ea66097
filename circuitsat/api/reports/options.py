"""The listing of all options."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

from circuitsat.engines.table import engine, engine_names
from circuitsat.pipeline.recipe import options_class


def listing(stages: Sequence[str]) -> str:
    sections = []
    for stage in stages or ("pipeline", *engine_names()):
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
    return "\n".join(sections)
