"""A slice of the pipeline fuzzer, and proof that it notices faults."""

import os
from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest

from circuitsat.engines.ledger import Ledger
from circuitsat.model.cnf import Cnf
from circuitsat.pipeline import liveness
from circuitsat.pipeline.schedule import Schedule
from tools.fuzz import pipeline as fuzz_pipeline
from tools.fuzz.cases.tables import at_least, minimum, variables
from tools.fuzz.pipeline import KINDS, examine, fuzz


def test_a_slice_agrees_with_brute_force(monkeypatch):
    take_turn, after_reduction = Schedule._take_turn, set()

    def watched(schedule, entry, *flags):
        if entry.desk.workspace.reductions:
            after_reduction.add((type(entry.desk.workspace), entry.stage.engine))
        return take_turn(schedule, entry, *flags)

    monkeypatch.setattr(Schedule, "_take_turn", watched)
    reports = [examine(number) for number in range(550)]
    assert {n: report.fault for n, report in enumerate(reports) if report.fault} == {}
    assert {report.kind for report in reports if report.status != "unknown"} == set(KINDS)
    assert {report.status for report in reports} >= {"sat", "unsat", "bounded", "optimum"}
    assert len({track for track, _ in after_reduction}) == 2
    assert len({engine for _, engine in after_reduction}) >= 6


def test_sums_of_truth_tables_agree_with_plain_sums():
    rows = [bits[::-1] for bits in product((0, 1), repeat=4)]
    for seed in range(50):
        random = Random(seed)
        weights = [random.randint(-5, 5) * random.choice((1, 2**70)) for _ in range(4)]
        terms = list(zip(weights, variables(4), strict=True))
        sums = [sum(w * bit for w, bit in zip(weights, row, strict=True)) for row in rows]
        bound = random.choice(sums) + random.randint(-1, 1)
        assert [at_least(terms, bound) >> k & 1 for k in range(16)] == [s >= bound for s in sums]
        assert minimum(terms, 0xFF00) == min(sums[8:])


def has_fault(words):
    return any(words in (examine(number).fault or "") for number in range(500))


def test_a_wrong_unsat_is_noticed(monkeypatch):
    monkeypatch.setattr(Cnf, "is_refuted", True)
    assert has_fault("unsat, but there is a model")


def test_a_frame_cleared_too_soon_is_noticed(monkeypatch):
    clear = Ledger.clear
    monkeypatch.setattr(
        Ledger, "clear", lambda ledger, frame, *rest: clear(ledger, frame + 1, *rest)
    )
    assert has_fault("was cleared, but has a bug")


def test_a_wrong_translation_of_liveness_is_noticed(monkeypatch):
    closing = liveness.closing_a_loop
    never = lambda fair: replace(closing(fair), properties=np.zeros(1, np.int32))  # noqa: E731
    monkeypatch.setattr(liveness, "closing_a_loop", never)
    assert has_fault("unsat, but there is a model")


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_crash_is_reported_and_the_rest_goes_on(monkeypatch, capsys):
    sound = fuzz_pipeline.CaseReport("cnf", "sat", "cdcl", None)
    monkeypatch.setattr(fuzz_pipeline, "examine", lambda n: os._exit(1) if n == 6 else sound)
    assert [report.fault for report in fuzz(range(5, 8), 60)] == [None, "a crash", None]
    assert "--show 6" in capsys.readouterr().out
