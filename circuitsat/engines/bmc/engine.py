"""Bounded model checking: an unrolling strategy, and attempts that follow the pseudo-backbone."""

from __future__ import annotations

from dataclasses import replace

from circuitsat.engines.bmc.bounded import BoundedCnf
from circuitsat.engines.bmc.incremental import Incremental
from circuitsat.engines.bmc.jump import Jump
from circuitsat.engines.cdcl.hints import HintedAttempts
from circuitsat.engines.cdcl.options import Options
from circuitsat.engines.interface import Outcome, Turn
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.sequential.unroll import deepest_frame, resized


class Bmc:
    def __init__(self, design: Design, options: Options, seed: int) -> None:
        self._design = design
        self._share = options.hint_share
        self._frame = map_frame(design, options.width)
        jumps = options.unrolling == "jump"
        self._strategy = Jump(self._frame) if jumps else Incremental(self._frame, seed)
        self._hints = HintedAttempts(options.agreement, seed)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        share = 0.0 if advice is None else self._share
        self._hints.earn(share * turn.effort)
        hinted = self._follow(advice, turn) if advice and share else Outcome()
        outcome = hinted if hinted.trace else self._strategy.run((1 - share) * turn.effort, turn)
        return replace(outcome, backbone=hinted.backbone, stats=outcome.stats | self._hints.stats)

    def _follow(self, advice: PseudoBackbone, turn: Turn) -> Outcome:
        """Try the frames that the advice covers and that are not cleared yet."""
        circuit = self._design.circuit
        count = min(
            len(advice.frequency) // circuit.num_nodes, 1 + deepest_frame(self._design, turn.bound)
        )
        if count <= turn.cleared + 1 or not self._hints.can_afford(2 * count * len(circuit.fanins)):
            return Outcome()
        question = BoundedCnf(self._frame, count - 1, turn.cleared + 1)
        step = self._frame.variable_map(question.frames, count, question.cnf.num_variables)
        hints = step.push_advice(resized(advice, len(step.forward)))
        answer, model = self._hints.attempt(question.cnf, hints)
        if answer is False:
            turn.on_cleared(question.last)
        if model is not None:
            return Outcome(Status.SAT, question.trace(model))
        return Outcome(backbone=self._hints.corrected and step.lift_advice(self._hints.corrected))


create = Bmc
