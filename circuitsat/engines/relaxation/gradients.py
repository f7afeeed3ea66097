"""The objective's value and gradient at eight points at a time, packed side by side.

Each form has a forward pass, which leaves a trail, and a backward pass over that trail. Chances
and slopes are kept for each literal, so no form has to mind signs.
"""

# build: vector

import cython
import numpy as np
from cython.cimports.circuitsat.engines.relaxation.simd import (
    FLUSH_DENORMALS,
    ConstMatrix,
    Literals,
    Matrix,
    Pack,
    PackPointer,
    Wide,
    WidePointer,
    fetch,
    float_mode,
    narrow,
    set_float_mode,
    splat,
    widen,
)
from cython.cimports.circuitsat.support.types import (
    ConstDoubles,
    ConstFloats,
    ConstInts,
    ConstLongs,
    Doubles,
)
from cython.cimports.libc.math import expf, sqrtf

from circuitsat.engines.relaxation import expansions
from circuitsat.engines.relaxation.terms import SIMD_WIDTH, Form, Objective, Terms
from circuitsat.model.arrays import DoubleArray, FloatArray

SMOOTH_SLOPE = cython.declare(cython.float, expansions.SMOOTH_SLOPE)
SMOOTH_VARIANCE_FLOOR = cython.declare(cython.float, expansions.SMOOTH_VARIANCE_FLOOR)


@cython.final
@cython.cclass
class Group:
    """The terms of one form. What ``numbers`` and ``constants`` hold depends on the form."""

    form: object
    rows: ConstInts
    starts: ConstInts
    literals: ConstInts
    numbers: ConstLongs
    constants: ConstDoubles
    coefficients: ConstFloats
    bounds: ConstFloats

    def __init__(self, terms: Terms) -> None:
        self.form, self.rows = terms.form, terms.rows
        self.starts, self.literals = terms.parts.starts, terms.parts.literals
        if terms.form == Form.GRID:
            self.numbers = terms.parts.bounds.astype(np.int64)
        elif terms.form == Form.TABLE:
            self.numbers = terms.tables()
        elif terms.form == Form.SMOOTH:
            self.coefficients, self.bounds = terms.scaled()
        elif terms.form in (Form.WALSH, Form.FFT):
            is_walsh, bounds = terms.form == Form.WALSH, terms.parts.bounds
            expand = expansions.walsh_coefficients if is_walsh else expansions.fft_pairs
            self.numbers, self.constants = expansions.table(expand, terms.lengths, bounds)


def trail_size(terms: Terms) -> int:
    lengths = terms.lengths
    if terms.form == Form.WALSH:
        return 2 * int(lengths.max() + 2) ** 2
    return int((2 * lengths + 4 + (0 if terms.form == Form.FFT else 2 * terms.steps())).max())


@cython.final
@cython.cclass
class Gradients:
    groups: list  # type: ignore[type-arg]
    bdd_rows: ConstInts
    roots: ConstInts
    variables: ConstInts
    then: ConstInts
    otherwise: ConstInts

    memory: object
    chance: PackPointer
    slope: PackPointer
    trail: PackPointer
    weights: cython.p_const_float
    stride: cython.Py_ssize_t
    total: Wide

    def __init__(self, objective: Objective) -> None:
        self.groups = [Group(terms) for terms in objective.terms]
        bdd = objective.bdd
        self.bdd_rows, self.roots = objective.bdd_rows, bdd.roots
        self.variables, self.then, self.otherwise = bdd.variables, bdd.then, bdd.otherwise
        literals: cython.Py_ssize_t = 2 * (objective.num_variables + 1)
        trail = max([2 * len(bdd.variables)] + [trail_size(terms) for terms in objective.terms])
        self.memory = np.zeros((2 * literals + trail + 2) * SIMD_WIDTH, np.float32)
        aligned: cython.size_t = self.memory.ctypes.data + 63 & -64
        self.chance = cython.cast(PackPointer, aligned)
        self.slope = self.chance + literals
        self.trail = self.slope + literals

    def evaluate(self, points: FloatArray, weights: FloatArray) -> tuple[DoubleArray, FloatArray]:
        """``points`` has a row for each variable, and a multiple of eight columns.

        ``weights`` has a row for each constraint, and one column or as many as ``points``.
        """
        coordinates: ConstMatrix = points
        table: ConstMatrix = weights
        count: cython.Py_ssize_t = coordinates.shape[0]
        batch: cython.Py_ssize_t = coordinates.shape[1]
        has_all_rows = 2 * count == self.slope - self.chance
        if batch % SIMD_WIDTH or table.shape[1] not in (1, batch) or not has_all_rows:
            raise ValueError(f"points of shape {points.shape}, weights of shape {weights.shape}")
        values: Doubles = np.empty(batch)
        gradient: Matrix = np.empty_like(points)
        self.stride = table.shape[1]
        first: cython.Py_ssize_t
        v: cython.Py_ssize_t
        for first in range(0, batch, 8):
            for v in range(count):
                self.chance[2 * v] = fetch(cython.address(coordinates[v, first]), 0, 0)
                self.chance[2 * v + 1] = 1 - self.chance[2 * v]
                self.slope[2 * v] = self.slope[2 * v + 1] = splat(0)
            if table.shape[0]:
                self.weights = cython.address(table[0, first % self.stride])
            self.add_all_terms()
            cython.cast(WidePointer, cython.address(values[first]))[0] = self.total
            for v in range(count):
                result: PackPointer = cython.cast(PackPointer, cython.address(gradient[v, first]))
                result[0] = self.slope[2 * v] - self.slope[2 * v + 1]
        return np.asarray(values), np.asarray(gradient)

    @cython.cfunc
    def add_all_terms(self) -> cython.void:
        mode: cython.uint = float_mode()
        set_float_mode(mode | FLUSH_DENORMALS)
        self.total = widen(splat(0))
        group: Group
        for group in self.groups:
            form: cython.int = group.form
            if form == Form.CLAUSE:
                self.add_products(group, 1, 0)
            elif form == Form.XOR:
                self.add_products(group, 2, 0.5)
            else:
                self.add_each(group, form)
        self.add_bdd()
        set_float_mode(mode)

    @cython.cfunc
    def add_each(self, group: Group, form: cython.int) -> cython.void:
        walsh: cython.bint = form == Form.WALSH
        fft: cython.bint = form == Form.FFT
        grid: cython.bint = form == Form.GRID
        table: cython.bint = form == Form.TABLE
        for term in range(group.rows.shape[0]):
            if grid:
                self.add_grid(group, term)
            elif table:
                self.add_table(group, term)
            elif walsh:
                self.add_walsh(group, term)
            elif fft:
                self.add_fft(group, term)
            else:
                self.add_smooth(group, term)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_products(self, group: Group, drop: cython.float, floor: cython.float) -> cython.void:
        """Each term is ``floor`` plus the product of ``1 - drop * p``, over ``drop``."""
        chance, slope, trail = self.chance, self.slope, self.trail
        literals: Literals = cython.address(group.literals[0])
        share: cython.float = 1 / drop
        partial: Pack = splat(0)
        term: cython.Py_ssize_t
        for term in range(group.rows.shape[0]):
            length: cython.Py_ssize_t = group.starts[term + 1] - group.starts[term]
            weight: Pack = fetch(self.weights, group.rows[term], self.stride)
            product: Pack = weight
            for index in range(length):
                trail[index] = product
                product = product * (1 - drop * chance[literals[index]])
            partial += floor * weight + share * product
            product = splat(1)
            for index in range(length - 1, -1, -1):
                slope[literals[index]] -= trail[index] * product
                product = product * (1 - drop * chance[literals[index]])
            literals += length
            if term & 15 == 15:
                self.total += widen(partial)
                partial = splat(0)
        self.total += widen(partial)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_grid(self, group: Group, term: cython.Py_ssize_t) -> cython.void:
        """Node ``(depth, count)`` has seen ``count`` true literals, and can still go either way."""
        literals: Literals = cython.address(group.literals[group.starts[term]])
        length: cython.int = group.starts[term + 1] - group.starts[term]
        bound: cython.int = group.numbers[term]
        weight: Pack = fetch(self.weights, group.rows[term], self.stride)
        layer, gap = self.trail, self.trail + bound + 1
        depth: cython.int
        count: cython.int
        for count in range(bound + 1):
            layer[count] = splat(count < bound)
        for depth in range(length - 1, -1, -1):
            p: Pack = self.chance[literals[depth]]
            for count in range(max(0, bound - length + depth), min(depth + 1, bound)):
                difference: Pack = layer[count + 1] - layer[count]
                layer[count] += p * difference
                gap[0] = difference
                gap += 1
        self.total += widen(weight * layer[0])
        layer[0] = weight
        for depth in range(length):
            p = self.chance[literals[depth]]
            lowest: cython.int = max(0, bound - length + depth)
            staying: Pack = splat(0)
            slope: Pack = splat(0)
            for count in range(min(depth, bound - 1), lowest - 1, -1):
                gap -= 1
                reach: Pack = layer[count]
                slope += reach * gap[0]
                layer[count + 1] = staying + p * reach
                staying = reach - p * reach
            layer[lowest] = staying
            self.slope[literals[depth]] += slope

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_walsh(self, group: Group, term: cython.Py_ssize_t) -> cython.void:
        """Fold the literals into the coefficients, then meet those with the growing polynomials."""
        literals: Literals = cython.address(group.literals[group.starts[term]])
        length: cython.int = group.starts[term + 1] - group.starts[term]
        weight: Pack = fetch(self.weights, group.rows[term], self.stride)
        polynomials: WidePointer = cython.cast(WidePointer, self.trail)
        folded: WidePointer = polynomials + length + 1
        depth: cython.int
        degree: cython.int
        for degree in range(length + 1):
            polynomials[degree] = widen(splat(degree == 0))
            folded[degree] = widen(weight) * group.constants[group.numbers[term] + degree]
        for depth in range(length - 1, -1, -1):
            x: Wide = 1 - 2 * widen(self.chance[literals[depth]])
            for degree in range(depth + 1):
                folded[depth + 2 + degree] = folded[degree] + x * folded[degree + 1]
            folded += depth + 2
        self.total += folded[0]
        for depth in range(length):
            x = 1 - 2 * widen(self.chance[literals[depth]])
            folded -= depth + 2
            slope: Wide = widen(splat(0))
            for degree in range(depth, -1, -1):
                slope += polynomials[degree] * folded[degree + 1]
                polynomials[degree + 1] += x * polynomials[degree]
            self.slope[literals[depth]] -= 2 * narrow(slope)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_fft(self, group: Group, term: cython.Py_ssize_t) -> cython.void:
        """For each root, a product of factors ``1 + p * (root - 1)``, none above 1 in modulus."""
        literals: Literals = cython.address(group.literals[group.starts[term]])
        length: cython.int = group.starts[term + 1] - group.starts[term]
        weight: Pack = fetch(self.weights, group.rows[term], self.stride)
        chance, trail = self.chance, self.trail
        frequency: cython.int
        index: cython.int
        for frequency in range((length + 1) // 2 + 1):
            first: cython.Py_ssize_t = group.numbers[term] + 4 * frequency
            along: cython.float = group.constants[first] - 1
            across: cython.float = group.constants[first + 1]
            real: Pack = weight * splat(group.constants[first + 2])
            imaginary: Pack = weight * splat(group.constants[first + 3])
            for index in range(length):
                trail[2 * index], trail[2 * index + 1] = real, imaginary
                a: Pack = 1 + along * chance[literals[index]]
                b: Pack = across * chance[literals[index]]
                real, imaginary = real * a - imaginary * b, real * b + imaginary * a
            self.total += widen(real)
            real, imaginary = splat(along), splat(across)
            for index in range(length - 1, -1, -1):
                slope: Pack = real * trail[2 * index] - imaginary * trail[2 * index + 1]
                self.slope[literals[index]] += slope
                a = 1 + along * chance[literals[index]]
                b = across * chance[literals[index]]
                real, imaginary = real * a - imaginary * b, real * b + imaginary * a

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_table(self, group: Group, term: cython.Py_ssize_t) -> cython.void:
        """A binary heap over the minterms: entry ``half + i`` is a node that tests one literal."""
        literals: Literals = cython.address(group.literals[group.starts[term]])
        length: cython.int = group.starts[term + 1] - group.starts[term]
        weight: Pack = fetch(self.weights, group.rows[term], self.stride)
        heap = self.trail
        depth: cython.int
        index: cython.int
        for index in range(1 << length):
            heap[(1 << length) + index] = splat(~group.numbers[term] >> index & 1)
        for depth in range(length - 1, -1, -1):
            half: cython.int = 1 << depth
            p: Pack = self.chance[literals[depth]]
            for index in range(half):
                low: Pack = heap[2 * half + index]
                heap[half + index] = low + p * (heap[3 * half + index] - low)
        self.total += widen(weight * heap[1])
        heap[1] = weight
        for depth in range(length):
            half = 1 << depth
            p = self.chance[literals[depth]]
            slope: Pack = splat(0)
            for index in range(half):
                reach: Pack = heap[half + index]
                slope += reach * (heap[3 * half + index] - heap[2 * half + index])
                heap[2 * half + index], heap[3 * half + index] = reach - p * reach, p * reach
            self.slope[literals[depth]] += slope

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_smooth(self, group: Group, term: cython.Py_ssize_t) -> cython.void:
        """The logistic function of the shortfall, in standard deviations."""
        weight: Pack = fetch(self.weights, group.rows[term], self.stride)
        shortfall: Pack = splat(group.bounds[term])
        variance: Pack = splat(SMOOTH_VARIANCE_FLOOR)
        index: cython.Py_ssize_t
        for index in range(group.starts[term], group.starts[term + 1]):
            mean: Pack = group.coefficients[index] * self.chance[group.literals[index]]
            shortfall -= mean
            variance += mean * (group.coefficients[index] - mean)
        self.trail[0], self.trail[1] = variance, shortfall
        floats: cython.p_float = cython.cast(cython.p_float, self.trail)
        for index in range(8):
            floats[index] = SMOOTH_SLOPE / sqrtf(floats[index])
            floats[8 + index] = 1 / (1 + expf(min(-floats[index] * floats[8 + index], 80)))
        self.total += widen(weight * self.trail[1])
        by_mean: Pack = weight * self.trail[0] * self.trail[1] * (1 - self.trail[1])
        by_variance: Pack = by_mean * shortfall / (2 * variance)
        for index in range(group.starts[term], group.starts[term + 1]):
            size: cython.float = group.coefficients[index]
            spread: Pack = size * (1 - 2 * self.chance[group.literals[index]])
            self.slope[group.literals[index]] -= size * (by_mean + by_variance * spread)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_bdd(self) -> cython.void:
        """Upwards, each node's chance of ending in false; downwards, the weight reaching it."""
        nodes: cython.Py_ssize_t = self.variables.shape[0]
        failure, reach = self.trail, self.trail + nodes
        failure[0], failure[1] = splat(1), splat(0)
        for node in range(2, nodes):
            low: Pack = failure[self.otherwise[node]]
            p: Pack = self.chance[2 * self.variables[node]]
            failure[node] = low + p * (failure[self.then[node]] - low)
            reach[node] = splat(0)
        for node in range(self.roots.shape[0]):
            weight: Pack = fetch(self.weights, self.bdd_rows[node], self.stride)
            reach[self.roots[node]] += weight
            self.total += widen(weight * failure[self.roots[node]])
        for node in range(nodes - 1, 1, -1):
            literal: cython.int = 2 * self.variables[node]
            weight = reach[node]
            gap: Pack = failure[self.then[node]] - failure[self.otherwise[node]]
            self.slope[literal] += weight * gap
            reach[self.then[node]] += weight * self.chance[literal]
            reach[self.otherwise[node]] += weight * self.chance[literal + 1]
