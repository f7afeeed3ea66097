"""Certificates through the public calls, and their five conditions by exhaustive search."""

import itertools

from circuitsat import Instance, check, formats
from circuitsat.transform.sequential.certificate import certificate
from tests.helpers.oracles import bit_rows, node_values, value_of


def certifies(design, invariant):
    """Whether ``check`` accepts the certificate of an invariant, as a file."""
    made = certificate(design, tuple(range(len(design.properties))), invariant)
    return bool(check(Instance(design, "aag"), formats.render(made, "aig")))


class _Frame:
    def __init__(self, design, inputs, state):
        leaves = design.inputs.tolist() + design.latches.tolist()
        values = node_values(design.circuit, dict(zip(leaves, inputs + state, strict=True)))
        self.next = tuple(value_of(values, x) for x in design.next)
        self.is_reset = tuple(value_of(values, x) for x in design.resets) == state
        self.allowed = all(value_of(values, x) for x in design.circuit.constraints)
        self.safe = not any(value_of(values, x) for x in design.properties)


def failing_conditions(model, witness):
    """For a certificate with exactly the model's inputs and latches."""
    stimuli = list(bit_rows(len(model.inputs)))
    points = list(itertools.product(stimuli, bit_rows(len(model.latches))))
    ours, theirs = (
        {point: _Frame(design, *point) for point in points} for design in (model, witness)
    )
    failing = set()
    for point in points:
        m, w = ours[point], theirs[point]
        holds = {
            "Reset": not (m.is_reset and m.allowed) or (w.is_reset and w.allowed),
            "Safety": not (m.allowed and w.allowed and w.safe) or m.safe,
            "Base": not (w.is_reset and w.allowed) or w.safe,
            "Transition": all(
                m.next == w.next and theirs[stimulus, m.next].allowed
                for stimulus in stimuli
                if m.allowed and w.allowed and ours[stimulus, m.next].allowed
            ),
            "Step": all(
                theirs[stimulus, w.next].safe
                for stimulus in stimuli
                if w.allowed and w.safe and theirs[stimulus, w.next].allowed
            ),
        }
        failing |= {name for name, holding in holds.items() if not holding}
    return failing
