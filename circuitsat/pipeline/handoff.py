"""The pseudo-backbone on its way from stage to stage."""

from __future__ import annotations

import numpy as np

from circuitsat.engines.interface import Stats
from circuitsat.model.backbone import PseudoBackbone

# The probability from which the stage table counts a literal as confident.
_CONFIDENT = 0.7


class Handoff:
    """``backbone`` blends all the advice so far. An author is whatever stands for a stage."""

    def __init__(self, enabled: bool) -> None:
        self.enabled = enabled
        self.backbone: PseudoBackbone | None = None
        self.author: object = None

    def advice_for(self, stage: object) -> PseudoBackbone | None:
        """A stage does not get back what it has just passed on itself."""
        return self.backbone if self.enabled and self.author is not stage else None

    def take(self, author: object, backbone: PseudoBackbone) -> None:
        self.backbone, self.author = backbone.merged(self.backbone), author


def describe(direction: str, backbone: PseudoBackbone | None) -> Stats:
    """How many confident literals and whole assignments a hand-off holds."""
    if backbone is None:
        return {}
    confident = np.abs(backbone.probability[1:] - 0.5) >= _CONFIDENT - 0.5
    return {
        f"{direction}_literals": int(np.count_nonzero(confident)),
        f"{direction}_assignments": len(backbone.best),
    }
