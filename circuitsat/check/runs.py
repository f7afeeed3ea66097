"""Replays a run on a word-level netlist, so that a trace does not rest on the bit-blaster."""

from __future__ import annotations

from circuitsat.model.evidence import Answer
from circuitsat.model.instance import WordLevel
from circuitsat.model.words.netlist import Memory, Op, Run, Words
from circuitsat.model.words.simulation import simulate
from circuitsat.support.errors import WrongAnswerError


def require_true_on_words(view: WordLevel | None, answer: Answer) -> None:
    """Its trace keeps the constraints, and ends in its bad state or sees all that its loop must."""
    if not (view and answer.trace):
        return
    words, run = view.words, view.lift(answer.trace)
    number, loop = answer.properties[0], answer.trace.loop
    kept = [goal.nodes[0] for goal in words.constraints]
    goals = [words.bad[number]] if loop is None else [words.justice[number - len(words.bad)]]
    unseen = {node for goal in goals + words.fairness * (loop is not None) for node in goal.nodes}
    for frame, values in enumerate(simulate(words, run, [*kept, *unseen])):
        if broken := [at for at, node in enumerate(kept) if not values[node]]:
            raise WrongAnswerError(f"on words, constraint {broken[0]} fails in frame {frame}")
        if frame >= (len(run) - 1 if loop is None else loop):
            unseen = {node for node in unseen if not values[node]}
    if unseen:
        raise WrongAnswerError("on words, the trace does not refute the property")


def failures_of(words: Words, run: Run) -> set[int]:
    """The bad states that the run reaches while it keeps the constraints."""
    kept, bad = ([goal.nodes[0] for goal in goals] for goals in (words.constraints, words.bad))
    reached: set[int] = set()
    for values in simulate(words, run, [*kept, *bad]):
        if not all(values[node] for node in kept):
            break
        reached.update(number for number, node in enumerate(bad) if values[node])
    return reached


def require_consistent(words: Words, run: Run) -> None:
    """A witness may also give values to states that are not free. They must be the true ones."""
    listed = {node for frame in run for node in frame if words.cells[node].op is Op.STATE}
    for frame, values in enumerate(simulate(words, run, listed)):
        for state in listed & run[frame].keys():
            given, found = run[frame][state], values[state]
            pairs = given.words.items() if isinstance(given, Memory) else None
            if given != found if pairs is None else any(found[at] != word for at, word in pairs):
                name = words.leaf_names[state].name
                raise WrongAnswerError(f"the state {name} has another value in frame {frame}")
