from __future__ import annotations

from dataclasses import dataclass

from circuitsat.support.options import option

GENERALISATIONS = ("plain", "ctg", "extended", "dynamic")


@dataclass(frozen=True)
class Options:
    generalisation: str = option(
        "ctg",
        "whether to block the states that keep a literal from being dropped, and how far back",
        choices=GENERALISATIONS,
    )
    abstraction: bool = option(False, "free all latches and constraints until they are needed")
    signals: bool = option(False, "let gates that depend on no input stand in lemmas")
