"""The coefficients of "fewer than ``bound`` of ``length`` literals are true", in two bases."""

from __future__ import annotations

from collections.abc import Callable
from math import comb
from typing import TYPE_CHECKING

import numpy as np

from circuitsat.model.arrays import DoubleArray, ExactArray, LongArray

if TYPE_CHECKING:
    from numpy.typing import NDArray

SMOOTH_SLOPE = 1.702
"""With this slope, the logistic curve is within 0.01 of the normal distribution function."""
SMOOTH_VARIANCE_FLOOR = 0.05
"""Added to the variance of a sum whose largest coefficient is 1, so that vertices have a slope."""


def walsh_coefficients(length: int, bound: int) -> DoubleArray:
    """Entry ``j`` multiplies the elementary symmetric polynomial of degree ``j`` in ``1 - 2p``.

    It is a sum of Krawtchouk polynomials over the counts below the bound, which telescopes.
    """
    sums = [sum(comb(length, count) for count in range(bound))] + [
        sum(
            (-1) ** inside * comb(degree - 1, inside) * comb(length - degree, bound - 1 - inside)
            for inside in range(min(degree, bound))
        )
        for degree in range(1, length + 1)
    ]
    return np.array([total / 2**length for total in sums])


def roots_of_unity(length: int) -> NDArray[np.complex128]:
    """Those of order ``length + 1`` in the upper half plane; the others are their conjugates."""
    return np.exp(2j * np.pi * np.arange((length + 1) // 2 + 1) / (length + 1))


def spectrum(length: int, bound: int) -> NDArray[np.complex128]:
    """Entry ``j`` multiplies the product of ``1 - p + p * root[j]``; the real parts add up."""
    weights = np.fft.rfft(np.arange(length + 1) < bound) / (length + 1)
    weights[1 : length // 2 + 1] *= 2
    return weights


def fft_pairs(length: int, bound: int) -> DoubleArray:
    """Each root and its entry of the spectrum, as four real numbers."""
    return np.column_stack((roots_of_unity(length), spectrum(length, bound))).view(float).ravel()


def table(
    expand: Callable[[int, int], DoubleArray], lengths: LongArray, bounds: ExactArray
) -> tuple[LongArray, DoubleArray]:
    """Where each term's numbers start, and all the numbers. Terms of one shape share theirs."""
    shapes = np.column_stack((lengths, bounds.astype(np.int64)))
    distinct, which = np.unique(shapes, axis=0, return_inverse=True)
    blocks = [expand(length, bound) for length, bound in distinct.tolist()]
    firsts = np.cumsum([0] + [len(block) for block in blocks])
    return firsts[which.ravel()], np.concatenate(blocks)
