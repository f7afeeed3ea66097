"""Justice properties as questions of safety.

A *fair design* is one whose properties are not bad states. The question is whether an endless run
makes each of them true again and again.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.model.arrays import TRUE, Array, follow, ints
from circuitsat.model.circuit import Kind
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Invariant
from circuitsat.transform.circuit.extend import Extension
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.view import DesignView

_LONGEST_LASSO, _LARGEST_LASSO = 1 << 18, 200_000_000


def faithfulness(fair: Design, view: DesignView) -> tuple[Design, Invariant]:
    """A design whose bad state is that the view of the fair one departs from it, and why not."""
    own, more = view.design, Extension(fair.circuit)
    theirs = np.append(fair.inputs[view.inputs], fair.latches[view.latches])
    forward = more.copy(own.circuit, np.append(own.inputs, own.latches), 2 * theirs)
    ours = follow(forward, np.concatenate((own.properties, own.next, own.resets)))
    given = np.concatenate((fair.properties, fair.next[view.latches], fair.resets[view.latches]))
    agrees = more.all_of([more.all_equal(ours, given)], follow(forward, own.circuit.constraints))
    design = replace(
        fair, circuit=more.finish(fair.circuit.constraints), properties=ints([agrees ^ 1])
    )
    return design, view.lift_invariant(by_induction(own))


def closing_a_loop(fair: Design) -> Design:
    """The reduction to safety of Biere, Artho and Schuppan (2002).

    A new, last input saves the state, once. A frame is bad if its step leads to the saved state,
    and each property has been true since.
    """
    more, state = Extension(fair.circuit), 2 * fair.latches
    save, saved = more.inputs(2).tolist()
    copies, seen = more.inputs(len(state)), more.inputs(len(fair.properties))
    inside, saves_now = more.implies(save ^ 1, saved), more.all_of([save, saved ^ 1])
    start = more.columns(Kind.ITE, saves_now, state, copies)
    is_true = more.columns(Kind.AND, inside, fair.properties)
    has_been = more.columns(Kind.AND, seen ^ 1, is_true ^ 1) ^ 1
    returns = more.all_of(more.columns(Kind.XOR, fair.next, start) ^ 1)
    bad = more.all_of([inside, returns], has_been)
    latches, following = np.r_[saved, copies, seen], np.r_[inside, start, has_been]
    safety = _with_latches(fair, more, ints([bad]), latches, following, 0 * latches)
    return replace(safety, inputs=ints(np.append(fair.inputs, save >> 1)))


def lasso_of(fair: Design, trace: Trace) -> Trace:
    """From a trace of ``closing_a_loop`` that ends in its bad frame."""
    loop = int(trace.inputs[:, -1].argmax())
    return Trace(trace.initial[: len(fair.latches)], trace.inputs[:, :-1], loop)


def accepting(fair: Design) -> Design:
    """With one property, which is true whenever all have been since it last was."""
    if len(fair.properties) <= 1:
        return replace(fair, properties=ints(np.append(fair.properties, TRUE)[:1]))
    more = Extension(fair.circuit)
    seen = more.inputs(len(fair.properties))
    has_been = more.columns(Kind.AND, seen ^ 1, fair.properties ^ 1) ^ 1
    accepts = more.all_of(has_been)
    following = more.columns(Kind.AND, has_been, accepts ^ 1)
    return _with_latches(fair, more, ints([accepts]), seen, following, 0 * seen)


def counting(design: Design, count: int) -> Design:
    """Bad once the one property is true for the ``count + 1``-th time, counted in unary."""
    more, (accepts,) = Extension(design.circuit), design.properties
    bits = more.inputs(count)
    carries = more.columns(Kind.AND, np.append(TRUE, bits), accepts)
    following = more.columns(Kind.AND, bits ^ 1, carries[:-1] ^ 1) ^ 1
    return _with_latches(design, more, carries[-1:], bits, following, 0 * bits)


def closed(design: Design, lasso: Trace) -> Trace | None:
    """Go round the loop until the latches that it did not heed repeat too, unless that is long."""
    evaluator = design.circuit.evaluator(np.zeros(design.circuit.num_nodes, np.uint8))
    state, (stem, loop) = lasso.initial.copy(), np.split(lasso.inputs, [lasso.loop or 0])
    most = min(_LONGEST_LASSO, _LARGEST_LASSO // design.circuit.num_nodes) // len(loop)
    seen, gates = set[bytes](), design.circuit.gates_below(design.next)
    for rounds in range(max(most, 1) + 1):
        frames = loop if rounds else stem
        evaluator.run(design.inputs, design.latches, design.next, state, frames, gates)
        if state.tobytes() in seen:
            return Trace(lasso.initial, np.concatenate((stem, np.tile(loop, (rounds, 1)))))
        seen.add(state.tobytes())
    return None


def _with_latches(
    design: Design,
    more: Extension,
    properties: Array,
    latches: Array,
    following: Array,
    resets: Array,
) -> Design:
    return Design(
        more.finish(design.circuit.constraints),
        design.inputs,
        ints(properties),
        ints(np.append(design.latches, latches >> 1)),
        ints(np.append(design.next, following)),
        ints(np.append(design.resets, resets)),
    )
