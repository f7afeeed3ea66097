"""The inputs of every design, and their values in each frame."""

from __future__ import annotations

from functools import cache
from random import Random

TIMINGS = "one clock", "pausing", "multiclock"
CONTROLS = "clk", "nclk", "gate", "mask", "rst", "rst_n", "go", "show"
DATA = {"a": 4, "b": 3, "c": 8, "e": 1, "s": 5, "w": 67}
WIDTHS = dict.fromkeys(CONTROLS, 1) | DATA
FRAMES, _WARM_UP = 48, 10


@cache
def frames(timing: str) -> list[dict[str, int]]:
    """``tick`` says whether the only clock ends a frame with its edge.

    ``go`` is low until each clock has had some edges. ``gate``, which opens latches, and ``mask``,
    which stops clocks, change neither together nor right after an edge.
    """
    random, rows = Random(timing), list[dict[str, int]]()
    row = {"clk": 0, "nclk": 1, "gate": 1, "mask": 1, "tick": 1}
    for frame in range(FRAMES):
        row, is_warm = dict(row), frame >= _WARM_UP
        is_quiet = not row["tick"] if timing == "pausing" else is_warm and random.random() < 0.3
        control = random.choice(("gate", "mask")) if timing == "multiclock" else "gate"
        row[control] ^= is_quiet and is_warm and random.random() < 0.9
        for clock in ("clk", "nclk") if timing == "multiclock" and frame and not is_quiet else ():
            row[clock] ^= not is_warm or random.random() < 0.7
        row["tick"] = timing != "pausing" or not is_warm or random.random() < 0.6
        row |= {"rst": frame > 1 and random.random() < 0.1, "go": is_warm, "show": 1}
        row["rst_n"] = frame < 2 or random.random() > 0.1
        for name, width in DATA.items():
            corner = random.choice((0, 1, (1 << width) - 1, 1 << width - 1))
            row[name] = corner if random.random() < 0.2 else random.getrandbits(width)
        rows.append(row)
    return rows


@cache
def steps(timing: str) -> list[int]:
    """All inputs in a row, five times a frame: clocks, the rest, a pulse of ``show``, the tick."""
    rows, before = [], frames(timing)[0]
    for row in frames(timing):
        early = before | {name: row[name] for name in ("clk", "nclk", "gate", "mask")}
        edge = {"clk": 1, "nclk": 0} if timing != "multiclock" and row["tick"] else {}
        hidden = row | {"show": 0}
        rows += [early | {"show": 0}, hidden, row, hidden, hidden | edge]
        before = row
    return [int("".join(f"{row[n]:0{width}b}" for n, width in WIDTHS.items()), 2) for row in rows]
