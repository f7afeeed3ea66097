"""The forms of the objective's terms in JAX, for rectangular groups of terms.

Terms of similar length share a group, padded with the false literal, which changes no form. In
every function here ``p`` has the axes (literal, term, point), and the result (term, point).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import jax
import jax.numpy as jnp
import numpy as np

from circuitsat.engines.relaxation import expansions
from circuitsat.engines.relaxation.terms import Form, Terms
from circuitsat.model.arrays import Array, IntArray, columns, owners

_LONGEST_UNROLLED = 8
State = TypeVar("State")
Complex = tuple[jax.Array, jax.Array]


class PaddedGroup(NamedTuple):
    rows: IntArray
    literals: IntArray
    constants: tuple[Array, ...]


def groups_of(terms: Terms) -> Iterator[PaddedGroup]:
    """One group for each power of two that bounds a length, and a grid's width."""
    sizes = np.ceil(np.log2(np.maximum(terms.lengths, 1)))
    if terms.form == Form.GRID:
        sizes = 64 * sizes + np.ceil(np.log2(terms.steps() / terms.lengths)).clip(1)
    for size in np.unique(sizes):
        chosen = Terms(terms.form, terms.rows[sizes == size], terms.parts.select(sizes == size))
        literals = _padded(chosen, chosen.parts.literals)
        if terms.form == Form.GRID:
            yield _grid_group(chosen, literals)
        else:
            yield PaddedGroup(chosen.rows, literals, _constants(chosen, len(literals)))


def floats_per_point(form: Form, group: PaddedGroup) -> int:
    """About how many numbers differentiation keeps for one point."""
    width = len(group.constants[0]) if form in (Form.WALSH, Form.FFT, Form.GRID, Form.TABLE) else 1
    return 8 * width * int(group.literals.size)


def _padded(terms: Terms, items: Array) -> Array:
    table = np.zeros((max(terms.lengths.max(), 1), len(terms.rows)), items.dtype)
    table[columns(terms.parts.starts), owners(terms.parts.starts)] = items
    return table


def _constants(terms: Terms, length: int) -> tuple[Array, ...]:
    if terms.form == Form.SMOOTH:
        coefficients, bounds = terms.scaled()
        return _padded(terms, coefficients)[..., None], bounds[:, None]
    if terms.form == Form.TABLE:
        failing = ~terms.tables() >> np.arange(1 << length)[:, None] & 1
        return (failing.astype(np.float32)[..., None],)
    if terms.form not in (Form.WALSH, Form.FFT):
        return ()
    expand = expansions.walsh_coefficients if terms.form == Form.WALSH else expansions.spectrum
    bounds, which = np.unique(terms.parts.bounds.astype(np.int64), return_inverse=True)
    table = np.array([expand(length, bound) for bound in bounds.tolist()])[which].T[..., None]
    if terms.form == Form.WALSH:
        return (table,)
    chords = expansions.roots_of_unity(length)[:, None, None] - 1
    return table.astype(np.complex64), chords.astype(np.complex64)


def _grid_group(terms: Terms, literals: IntArray) -> PaddedGroup:
    """Count the false literals instead of the true ones wherever that needs fewer states."""
    bounds = terms.parts.bounds.astype(np.int64)
    spare = terms.lengths - bounds + 1
    negated = spare < bounds
    limits = np.minimum(bounds, spare)
    below = (np.arange(limits.max())[:, None] < limits).astype(np.float32)
    literals = literals ^ (negated & (literals > 0))
    constants = below[..., None], negated.astype(np.float32)[:, None]
    return PaddedGroup(terms.rows, literals, constants)


def _product(factors: jax.Array) -> jax.Array:
    start, unroll = jnp.ones_like(factors[0]), min(len(factors), _LONGEST_UNROLLED)
    return jax.lax.scan(lambda product, x: (product * x, None), start, factors, unroll=unroll)[0]


def _scan(
    step: Callable[[State, jax.Array], tuple[State, None]], start: State, p: jax.Array
) -> State:
    """Recomputing a step's intermediate values costs less than storing them for the way back."""
    return jax.lax.scan(jax.checkpoint(step), start, p)[0]


def _shifted(layer: jax.Array) -> jax.Array:
    return jnp.concatenate((layer[1:], jnp.zeros_like(layer[:1])))


def _fold(
    layer: jax.Array, p: jax.Array, step: Callable[[jax.Array, jax.Array], jax.Array]
) -> jax.Array:
    """Take the literals into a layer of states one by one, and return the first state."""
    start = jnp.broadcast_to(layer, (len(layer), *p.shape[1:]))
    return _scan(lambda below, chance: (step(below, chance), None), start, p)[0]


def _walsh(p: jax.Array, coefficients: jax.Array) -> jax.Array:
    x = 1 - 2 * p.astype(coefficients.dtype)
    return _fold(coefficients, x, lambda layer, x: layer + x * _shifted(layer)).astype(p.dtype)


def _fft(p: jax.Array, spectrum: jax.Array, chords: jax.Array) -> jax.Array:
    product = fft_in_turn if jax.default_backend() == "cpu" else fft_as_tree
    return product(p, spectrum, chords)


def fft_as_tree(p: jax.Array, spectrum: jax.Array, chords: jax.Array) -> jax.Array:
    """The depth is logarithmic in the length, which is for devices with threads to spare."""
    return (spectrum * jnp.prod(1 + p[:, None] * chords, axis=0)).real.sum(axis=0)


def fft_in_turn(p: jax.Array, spectrum: jax.Array, chords: jax.Array) -> jax.Array:
    def multiply(product: Complex, chance: jax.Array) -> tuple[Complex, None]:
        (real, imaginary), a, b = product, 1 + chance * chords.real, chance * chords.imag
        return (real * a - imaginary * b, real * b + imaginary * a), None

    start = jnp.broadcast_to(spectrum, (len(spectrum), *p.shape[1:]))
    return _scan(multiply, (start.real, start.imag), p)[0].sum(axis=0)


def _grid(p: jax.Array, below: jax.Array, negated: jax.Array) -> jax.Array:
    few = _fold(below, p, lambda layer, p: layer + p * (_shifted(layer) - layer))
    return negated + (1 - 2 * negated) * few


def _table(p: jax.Array, failing: jax.Array) -> jax.Array:
    for chance in p[::-1]:
        low, high = jnp.split(failing, 2)
        failing = low + chance * (high - low)
    return failing[0]


def _smooth(p: jax.Array, coefficients: jax.Array, bounds: jax.Array) -> jax.Array:
    means = coefficients * p
    variance = (means * (coefficients - means)).sum(axis=0) + expansions.SMOOTH_VARIANCE_FLOOR
    return jax.nn.sigmoid(expansions.SMOOTH_SLOPE * (bounds - means.sum(axis=0)) / variance**0.5)


FAILURE: dict[Form, Callable[..., jax.Array]] = {
    Form.CLAUSE: lambda p: _product(1 - p),
    Form.XOR: lambda p: (1 + _product(1 - 2 * p)) / 2,
    Form.WALSH: _walsh,
    Form.FFT: _fft,
    Form.GRID: _grid,
    Form.TABLE: _table,
    Form.SMOOTH: _smooth,
}
"""Each term's chance of being violated, given ``p`` and its group's constants."""
