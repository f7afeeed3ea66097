"""Compares designs by what they compute."""

from tests.helpers.oracles import bit_rows, node_values, value_of


def frames(design):
    """For every input and state, in the design's own order, the value of every node."""
    leaves = design.inputs.tolist() + design.latches.tolist()
    for bits in bit_rows(len(leaves)):
        yield node_values(design.circuit, dict(zip(leaves, bits, strict=True)))


def truth_table(design, literals):
    return [tuple(value_of(values, literal) for literal in literals) for values in frames(design)]


def behaviour(design):
    groups = design.properties, design.next, design.resets, design.circuit.constraints
    return [truth_table(design, literals) for literals in groups]
