"""The listing of all options, and warnings about flags that will do less than they seem to."""

from __future__ import annotations

import argparse
import dataclasses
from collections.abc import Iterator, Sequence

from circuitsat.engines.table import engine, engine_names
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.model.weights import HARD
from circuitsat.pipeline.recipe import options_class


def listing(stages: Sequence[str]) -> str:
    sections = []
    for stage in stages or ("pipeline", *engine_names()):
        fields = dataclasses.fields(options_class(stage))
        lines = [f"{stage}: {'the scheduler' if stage == 'pipeline' else engine(stage).summary}"]
        for field in fields:
            default = field.default
            default = str(default).lower() if isinstance(default, bool) else default
            choices = f" ({' | '.join(c)})" if (c := field.metadata["choices"]) else ""
            setting = f"{stage}.{field.name}={default}"
            lines.append(f"  {setting:<32} {field.metadata['summary']}{choices}")
        sections.append("\n".join(lines) + "\n")
    return "\n".join(sections)


def idle_flags(instance: Instance, arguments: argparse.Namespace) -> Iterator[str]:
    problem = instance.problem
    weights = None if isinstance(problem, Design) else problem.weights
    if arguments.bound is not None and not isinstance(problem, Design):
        yield f"--bound has no effect: {instance.name} is a formula"
    if arguments.maxsat and weights is not None and (weights == HARD).any():
        yield f"--maxsat has no effect: {instance.name} has weights, and its hard part stays hard"
    chosen = {name.strip() for name in (arguments.engines or "").split(",")} & {*engine_names()}
    if not chosen:
        return
    chosen |= {helper for name in chosen if (helper := engine(name).helped_by)}
    for key, _ in arguments.set:
        if key.partition(".")[0] not in ("pipeline", *chosen):
            yield f"--set {key} has no effect: that is not among --engines"
    is_weighted = weights is not None or arguments.maxsat or arguments.tolerance
    if is_weighted and not any(engine(name).optimises for name in chosen):
        yield "these engines ignore soft constraints; pxsat, cls and cdcl lower the cost"
