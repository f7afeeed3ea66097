"""The values of a design's signals along a trace."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import ByteArray, IntArray, WordArray
from circuitsat.model.design import Design, Trace
from circuitsat.support.errors import WrongAnswerError


def watch(design: Design, trace: Trace, literals: IntArray) -> ByteArray:
    """The values of ``literals``, one row for each frame of the trace."""
    return unpacked(watch_packed(design, trace, literals))[: len(trace.inputs)]


def unpacked(words: WordArray) -> ByteArray:
    """Each row of words as 64 rows of bits."""
    octets = words.astype("<u8").view(np.uint8).reshape(*words.shape, 8).transpose(0, 2, 1)
    return np.unpackbits(octets.reshape(8 * len(words), words.shape[1]), axis=0, bitorder="little")


def packed(bits: ByteArray) -> WordArray:
    """A word for each column of at most 64 rows."""
    octets = np.zeros((bits.shape[1], 8), np.uint8)
    octets[:, : (len(bits) + 7) // 8] = np.packbits(bits, axis=0, bitorder="little").T
    return octets.view("<u8")[:, 0]


def watch_packed(design: Design, trace: Trace, literals: IntArray) -> WordArray:
    """A row for 64 frames. Only what the next state depends on is evaluated frame by frame."""
    if trace.initial.shape != design.latches.shape or trace.inputs.shape[1:] != design.inputs.shape:
        raise WrongAnswerError(
            f"the trace does not fit {len(design.latches)} latches and {len(design.inputs)} inputs"
        )
    if max(trace.initial.max(initial=0), trace.inputs.max(initial=0)) > 1:
        raise WrongAnswerError("the trace has a value that is neither 0 nor 1")
    evaluator = design.circuit.evaluator(np.zeros(design.circuit.num_nodes, np.uint8))
    state, gates = np.array(trace.initial, np.uint8), design.circuit.gates_below(design.next)
    words, signs = np.zeros(design.circuit.num_nodes, np.uint64), -(literals & 1).astype(np.uint64)
    watched = design.circuit.gates_below(literals)
    seen = np.empty(((len(trace.inputs) + 63) // 64, len(literals)), np.uint64)
    for row, first in zip(seen, range(0, len(trace.inputs), 64), strict=True):
        frames = trace.inputs[first : first + 64]
        states = evaluator.run(design.inputs, design.latches, design.next, state, frames, gates)
        words[design.inputs], words[design.latches] = packed(frames), packed(states)
        evaluator.spread(words, watched)
        row[:] = words[literals >> 1] ^ signs
    return seen
