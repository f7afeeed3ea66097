import json

import pytest

from circuitsat import Builder, convert, solve
from tests.helpers.commands import circuitsat
from tests.helpers.machines import counter, equals


def ending_at(frame, can_wait=False):
    """The constraint forbids the count that frame would have."""
    builder = Builder()
    bits = counter(builder, 5, builder.input("go") | (not can_wait))
    builder.constrain(~equals(builder, bits, frame))
    builder.bad(equals(builder, bits, 31))
    return builder


@pytest.mark.parametrize("frame", [0, 1, 2, 7, 20])
def test_the_first_frame_without_a_run_is_named(frame):
    result = solve(ending_at(frame), jobs=1)
    assert (result.status, result.vacuous_from) == ("unsat", frame)


@pytest.mark.parametrize(("builder", "bound"), [(ending_at(7, True), None), (ending_at(7), 6)])
def test_a_run_that_lasts_is_not_vacuous(builder, bound):
    assert solve(builder, bound=bound, jobs=1).vacuous_from is None


@pytest.mark.parametrize(
    ("words", "code"), [(["pipeline"], 20), (["aigbmc"], 0), (["miter", "d.aag"], 20)]
)
def test_commands_warn_and_keep_their_exit_code(tmp_path, words, code):
    convert(ending_at(3), tmp_path / "d.aag")
    report = ["--json", "r.json"] * (code == 20)
    done = circuitsat(*words, "d.aag", *report, cwd=tmp_path)
    assert done.returncode == code
    assert "end every run, so none has a frame 3" in done.stderr
    assert not report or json.loads((tmp_path / "r.json").read_text())["vacuous_from"] == 3
