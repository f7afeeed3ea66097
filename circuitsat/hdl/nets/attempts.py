"""Finds, in a failing run, the attempt that has failed and the part that it has failed on."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from circuitsat.model.words.netlist import Place, Run, Words
from circuitsat.model.words.simulation import simulate


class Attempts(NamedTuple):
    """The nodes of a monitor, by its states. State 0 begins an attempt."""

    ticks: int
    delay: int
    """By how many frames a tick follows the values that it samples."""
    edges: list[tuple[int, int, int]]
    """Each source and target, and when that way is taken."""
    ends: list[int]
    aborts: list[int]
    """When each state ends between two ticks."""
    tests: list[list[tuple[str, Place, int]]]

    def moved(self, node_of: Callable[[int], int]) -> Attempts:
        ticks = node_of(self.ticks)
        edges = [(source, target, node_of(node)) for source, target, node in self.edges]
        ends, aborts = list(map(node_of, self.ends)), list(map(node_of, self.aborts))
        tests = [[(text, place, node_of(node)) for text, place, node in row] for row in self.tests]
        return Attempts(ticks, self.delay, edges, ends, aborts, tests)

    def explain(
        self, words: Words, run: Run, is_endless: bool
    ) -> tuple[int | None, list[tuple[str, Place]]]:
        """The frame in which the attempt began, and the Booleans that it met with last."""
        watched = [self.ticks, *self.ends, *self.aborts, *(node for *_, node in self.edges)]
        watched += (node for each in self.tests for *_, node in each)
        rows = [{n for n in watched if values[n]} for values in simulate(words, run, watched)]
        frames = [frame for frame, row in enumerate(rows) if self.ticks in row]
        if is_aborted := not is_endless and self.ticks not in rows[-1]:
            frames.append(len(rows) - 1)
        last, ends = rows[frames[-1] - self.delay], self.aborts if is_aborted else self.ends
        states = {source for source, _, node in self.edges if node in last and is_endless}
        states |= {state for state, node in enumerate(ends) if node in last and not is_endless}
        state = max(states)
        met = sorted(states) if is_endless else [state]
        tested = [test for each in met for test in self.tests[each]]
        blamed = [test[:2] for test in [t for t in tested if t[2] not in last] or tested]
        while state and len(frames) > 1:
            frames.pop()
            row = rows[frames[-1] - self.delay]
            state = max(source for source, to, node in self.edges if to == state and node in row)
        return None if state else frames[-1], [] if is_aborted else list(dict.fromkeys(blamed))
