"""The searches over blocks, behind one interface."""

import numpy as np

from circuitsat.engines.minterms.descent import WeightedDescent
from circuitsat.engines.minterms.probe import Probe
from circuitsat.engines.minterms.votes import Votes
from circuitsat.engines.minterms.walk import MintermWalk
from circuitsat.engines.options import CmcfOptions, GforceOptions
from circuitsat.model.arrays import Assignment, ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.blocks import Blocks
from circuitsat.support.sequences import luby

_PERIOD_PER_ENTRY, _SHORTEST_PERIOD = 400, 200_000
_ORDER_NOISE = 3.0


class PlainSearch:
    """One endless walk: CMCF-LS if ``by_minority``, else Gforce."""

    is_refuted = False
    advice: PseudoBackbone | None = None

    def __init__(self, blocks: Blocks, by_minority: bool, noise: float, seed: int) -> None:
        self.votes = Votes(blocks, by_minority, seed)
        walk = MintermWalk(blocks, self.votes, noise)
        self.start_from, self.run = walk.start_from, walk.run


class WeightedSearch:
    """Periods of Luby's lengths: each probes for a starting point, then descends from it."""

    advice: PseudoBackbone | None = None

    def __init__(self, blocks: Blocks, weight: float, probing: float, seed: int) -> None:
        self.votes = Votes(blocks, False, seed)
        self._descent = WeightedDescent(self.votes, weight)
        self._probe = Probe(self.votes)
        self._probing = probing
        self._degrees = np.diff(self.votes.first)
        self._unit = _PERIOD_PER_ENTRY * len(blocks.literals) + _SHORTEST_PERIOD
        self._period = 1
        self._is_probing = self._is_advised = False
        self._phase_end = 0

    @property
    def is_refuted(self) -> bool:
        return self._probe.is_refuted

    def start_from(self, values: Assignment) -> None:
        self._descent.start_from(values)
        self._begin_phase(probing=False)

    def run(self, work: int) -> None:
        limit = self.votes.work + work
        while self.votes.work < limit and self.votes.disputes and not self.is_refuted:
            phase = self._probe if self._is_probing else self._descent
            phase.run(min(limit, self._phase_end) - self.votes.work)
            if (self._is_probing and self._probe.is_model) or self.votes.work >= self._phase_end:
                self._next_phase()

    def _next_phase(self) -> None:
        if self._is_probing:
            self.start_from(self._probe.complete())
        elif self.votes.disputes:
            self._period += 1
            self._begin_phase(probing=self._probing > 0)

    def _begin_phase(self, probing: bool) -> None:
        share = self._probing if probing else 1 - self._probing
        self._is_probing = probing
        self._phase_end = self.votes.work + int(share * self._unit * luby(self._period)) + 1
        if probing:
            used = np.flatnonzero(self._degrees)
            urgency = (self._degrees + _ORDER_NOISE * self.votes.uniform())[used]
            self._is_advised = not self._is_advised
            wanted = draw(self.votes, self.advice if self._is_advised else None)
            self._probe.start(ints(used[np.argsort(-urgency, kind="stable")]), wanted)


MintermSearch = PlainSearch | WeightedSearch
"""Its ``run`` stops early once ``votes`` has no dispute, or the blocks are refuted."""


def draw(votes: Votes, advice: PseudoBackbone | None) -> Assignment:
    """A random assignment, biased by the advice if there is any."""
    values = (votes.uniform() < (0.5 if advice is None else advice.probability)).view(np.uint8)
    values[0] = 0
    return values


def search_for(blocks: Blocks, options: CmcfOptions | GforceOptions, seed: int) -> MintermSearch:
    """CMCF-LS counts the votes of each variable's minority, and Gforce the violated edges."""
    if isinstance(options, GforceOptions) and options.variant != "paper":
        return WeightedSearch(blocks, options.weight, options.probing, seed)
    return PlainSearch(blocks, isinstance(options, CmcfOptions), options.noise, seed)
