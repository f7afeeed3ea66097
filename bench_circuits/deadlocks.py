"""Print a BC circuit that is satisfiable exactly if a Petri net can deadlock within a bound.

Input NAME.K says that transition NAME fires in step K, and gate PLACE.K that the place is marked
after K steps. A step may be empty, so a deadlock that comes early counts too.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Sequence

from bench_circuits.nets import FAMILIES, Net


def deadlock_check(net: Net, bound: int, *, interleaving: bool = False) -> Iterator[str]:
    """The circuit's statements.

    A step fires any enabled transitions that do not compete for a token; with ``interleaving``,
    at most one.
    """
    takers: dict[str, list[str]] = {place: [] for place in net.places}
    givers: dict[str, list[str]] = {place: [] for place in net.places}
    for transition in net.transitions:
        for place in transition.takes:
            takers[place].append(transition.name)
        for place in transition.gives:
            givers[place].append(transition.name)
    everything = [transition.name for transition in net.transitions]
    rivals = [everything] if interleaving else [group for group in takers.values() if group[1:]]

    marked = set(net.marked)
    for place in takers:
        yield f"{place}.0 := {'T' if place in marked else 'F'};"
    for step in range(1, bound + 1):
        for each in net.transitions:
            yield f"ASSIGN {each.name}.{step} => {_gate('AND', each.takes, step - 1)};"
        for group in rivals:
            yield f"ASSIGN [0,1]({_at(group, step)});"
        for place in takers:
            kept = f"{place}.{step - 1} & !{_gate('OR', takers[place], step)}"
            yield f"{place}.{step} := {_gate('OR', givers[place], step)} | {kept};"
    for each in net.transitions:
        yield f"ASSIGN !{_gate('AND', each.takes, bound)};"


def _at(names: Iterable[str], step: int) -> str:
    return ", ".join(f"{name}.{step}" for name in names)


def _gate(kind: str, names: Sequence[str], step: int) -> str:
    if not names:
        return "T" if kind == "AND" else "F"
    return f"{kind}({_at(names, step)})" if names[1:] else _at(names, step)


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m bench_circuits.deadlocks", description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("size", type=int, help="philosophers, routers, or cells of a pipe")
    parser.add_argument("--bound", type=int, required=True, metavar="K", help="number of steps")
    parser.add_argument("--semantics", choices=("step", "interleaving"), default="step")
    given = parser.parse_args(words)
    if given.size < 2:
        parser.error("the size must be 2 or more")
    if given.bound < 0:
        parser.error("the bound must be 0 or more")
    net = FAMILIES[given.family](given.size)
    print("BC1.1")
    print(f"// Deadlock of {given.family} {given.size} within {given.bound} ({given.semantics})")
    for line in deadlock_check(net, given.bound, interleaving=given.semantics == "interleaving"):
        print(line)


if __name__ == "__main__":
    main()
