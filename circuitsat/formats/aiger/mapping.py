"""Which of a certificate's inputs and latches stand for which of its model's."""

from __future__ import annotations

import re

import numpy as np

from circuitsat.model.arrays import IntArray, ints
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.support.errors import WrongAnswerError

_HEADING = re.compile(r"^MAPPING (\d{1,10}).*\n?", re.MULTILINE)
_PAIR = re.compile(r"[ \t]*(\d{1,10})[ \t]+(\d{1,10}).*\n?")
_SYMBOL = re.compile(r"= *(\d{1,10})")


def shared_leaves(model: Instance, certificate: Instance) -> tuple[IntArray, IntArray]:
    """Literals of the certificate, and the node of the model that each stands for.

    They come from a ``MAPPING`` comment, else from symbols such as ``= 4``, else by position. Only
    leaves may be paired, one to one: with a gate or a constant, a false certificate could pass.
    """
    design, witness = model.problem, certificate.problem
    assert isinstance(design, Design)
    assert isinstance(witness, Design)
    ours, theirs = _leaves(certificate, witness), _leaves(model, design)
    pairs = _listed(witness.comment)
    if pairs is None:
        names = [witness.symbols.inputs.get(n, "") for n in range(len(witness.inputs))]
        names += [witness.symbols.latches.get(n, "") for n in range(len(witness.latches))]
        found = zip(ours, map(_SYMBOL.search, names), strict=True)
        pairs = [(literal, int(symbol[1])) for literal, symbol in found if symbol] or None
    if pairs is None:
        inputs = min(len(design.inputs), len(witness.inputs))
        latches = min(len(design.latches), len(witness.latches))
        own, other = (np.append(d.inputs[:inputs], d.latches[:latches]) for d in (witness, design))
        return ints(2 * own), ints(other)
    for mine, other_literal in pairs:
        if mine & ~1 not in ours or other_literal & ~1 not in theirs:
            cause = "both must be inputs or latches"
            raise WrongAnswerError(f"the mapping pairs {mine} with {other_literal}; {cause}")
    literals = ints([2 * ours[a & ~1] + ((a ^ b) & 1) for a, b in pairs])
    nodes = ints([theirs[b & ~1] for _, b in pairs])
    if min(len(np.unique(nodes)), len(np.unique(literals >> 1))) < len(pairs):
        raise WrongAnswerError("the mapping names an input or latch twice")
    return literals, nodes


def _leaves(instance: Instance, design: Design) -> dict[int, int]:
    """The node of each input and latch, by its literal in the file."""
    nodes = np.concatenate((design.inputs, design.latches)).tolist()
    literals = instance.leaf_literals
    written = range(2, 2 * len(nodes) + 1, 2) if literals is None else literals.tolist()
    return dict(zip(written, nodes, strict=True))


def _listed(comment: str) -> list[tuple[int, int]] | None:
    line = _HEADING.search(comment)
    if line is None:
        return None
    pairs, count = [], int(line[1])
    for number in range(count):
        line = _PAIR.match(comment, line.end())
        if line is None:
            raise WrongAnswerError(f"the mapping has {number} of its {count} pairs")
        pairs.append((int(line[1]), int(line[2])))
    return pairs
