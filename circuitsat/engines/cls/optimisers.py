"""GradSAT's optimisers, from SciPy and NLopt. Each descends from one point at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from circuitsat.engines.relaxation.descent import Backend
from circuitsat.model.arrays import DoubleArray, FloatArray
from circuitsat.support.errors import UsageError

# SLSQP keeps dense matrices and takes cubic time a step; beyond this, L-BFGS-B stands in for it.
_MOST_SLSQP_VARIABLES = 500
_SECONDS_PER_CALL, _SLSQP_SECONDS_PER_SQUARE = 8e-5, 2.5e-7
Function = Callable[[DoubleArray], tuple[float, DoubleArray]]


class _BudgetSpentError(Exception):
    pass


def minimise(
    method: str, backend: Backend, start: FloatArray, weights: FloatArray, steps: int
) -> tuple[FloatArray, int]:
    """The best point within ``steps`` evaluations, and how many it took."""
    points = np.zeros((len(start), backend.batch_size(1)), np.float32)
    best, least, calls = start, np.inf, 0

    def objective(p: DoubleArray) -> tuple[float, DoubleArray]:
        nonlocal best, least, calls
        if calls == steps:
            raise _BudgetSpentError
        calls += 1
        points[1:] = np.clip(p, 0, 1)[:, None]
        values, gradient = backend.evaluate(points, weights)
        if values[0] < least:
            best, least = points[:, 0].copy(), values[0]
        return float(values[0]), gradient[1:, 0].astype(float)

    if len(start) > 1:
        with contextlib.suppress(_BudgetSpentError):
            _METHODS[method](objective, start[1:].astype(float))
    return best, calls


def seconds_per_step(method: str, variables: int) -> float:
    """The nominal cost of the library's own work."""
    dense = method == "slsqp" and variables <= _MOST_SLSQP_VARIABLES
    algebra = _SLSQP_SECONDS_PER_SQUARE * variables**2 if dense else 1e-7 * variables
    return _SECONDS_PER_CALL + algebra


def _bounded(method: str, objective: Function, start: DoubleArray) -> None:
    from scipy.optimize import Bounds, minimize

    method = method if len(start) <= _MOST_SLSQP_VARIABLES else "L-BFGS-B"
    with _blas().limit(limits=1):
        minimize(objective, start, jac=True, method=method, bounds=Bounds(0, 1))


@cache
def _blas() -> Any:
    """SciPy must be loaded. A forked worker inherits its caller's BLAS threads, which would fight
    the other workers for their cores.
    """
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def _cg(objective: Function, start: DoubleArray) -> None:
    """Conjugate gradients know no bounds, so they move angles whose squared sines are the point."""
    from scipy.optimize import minimize

    def by_angle(angles: DoubleArray) -> tuple[float, DoubleArray]:
        value, gradient = objective(np.sin(angles) ** 2)
        return value, gradient * np.sin(2 * angles)

    minimize(by_angle, np.arcsin(np.sqrt(start.clip(0.02, 0.98))), jac=True, method="CG")


def _mma(objective: Function, start: DoubleArray) -> None:
    try:
        import nlopt
    except ImportError:
        raise UsageError("the optimiser mma needs NLopt: pip install nlopt") from None

    def in_place(p: DoubleArray, gradient: DoubleArray) -> float:
        value, slopes = objective(p)
        if gradient.size:
            gradient[:] = slopes
        return value

    optimiser = nlopt.opt(nlopt.LD_MMA, len(start))
    optimiser.set_min_objective(in_place)
    optimiser.set_lower_bounds(0)
    optimiser.set_upper_bounds(1)
    optimiser.set_ftol_abs(1e-6)
    with contextlib.suppress(nlopt.RoundoffLimited):
        optimiser.optimize(start)


_METHODS: dict[str, Callable[[Function, DoubleArray], None]] = {
    "slsqp": partial(_bounded, "SLSQP"),
    "mma": _mma,
    "cg": _cg,
    "bfgs": partial(_bounded, "L-BFGS-B"),
}
