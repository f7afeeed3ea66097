"""What becomes of a worker's engines when their design is reduced."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from circuitsat.engines.interface import Engine, Outcome, Portable, Turn
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.pipeline.workspace import EngineSetup
from circuitsat.transform.sequential.view import DesignView

# A search for bugs starts again only on a design that has less than this share of its fan-ins.
_WORTH_A_RESTART = 0.7


class Lagging:
    """A search for bugs that stays on an earlier design. Advice does not fit it any more."""

    def __init__(self, engine: Engine, view: DesignView) -> None:
        self.engine, self.view = engine, view

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        outcome = self.engine.run(None, turn)
        trace = outcome.trace and self.view.push(outcome.trace)
        return replace(outcome, evidence=trace, backbone=None)


def following(
    engines: Mapping[EngineSetup, Engine | None], reduction: DesignView, *, may_lag: bool = False
) -> dict[EngineSetup, Engine]:
    """Those that outlive the reduction, as engines for its design."""
    kept: dict[EngineSetup, Engine] = {}
    for setup, engine in engines.items():
        if isinstance(engine, Portable):
            engine.follow(reduction)
            kept[setup] = engine
        elif engine and may_lag and not setup.spec.proves:
            lagging = Lagging(engine, reduction)
            if isinstance(engine, Lagging):
                lagging = Lagging(engine.engine, engine.view.then(reduction))
            own = lagging.view.steps[0].source.circuit
            if len(reduction.design.circuit.fanins) > _WORTH_A_RESTART * len(own.fanins):
                kept[setup] = lagging
    return kept
