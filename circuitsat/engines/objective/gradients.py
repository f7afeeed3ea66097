"""The expected cost's gradient, through the gates, at eight points at a time."""

# build: vector

import cython
import numpy as np
from cython.cimports.circuitsat.engines.relaxation.simd import (
    FLUSH_DENORMALS,
    Pack,
    PackPointer,
    float_mode,
    set_float_mode,
    splat,
)
from cython.cimports.circuitsat.support.types import ConstFloats, ConstInts

from circuitsat.model.arrays import FloatArray, IntArray


@cython.final
@cython.cclass
class GateGradients:
    """Each input has a chance of being true, and each gate the chance that its mux gives it."""

    gates: ConstInts
    muxes: ConstInts
    inputs: ConstInts
    memory: object
    chance: PackPointer
    slope: PackPointer

    def __init__(self, muxes: IntArray, inputs: IntArray, gates: IntArray) -> None:
        self.muxes, self.inputs, self.gates = muxes.ravel(), inputs, gates
        self.memory = np.zeros((2, len(muxes), 8), np.float32)
        self.chance = cython.cast(PackPointer, cython.cast(cython.size_t, self.memory.ctypes.data))
        self.slope = self.chance + len(muxes)

    def gradient(self, points: FloatArray, slopes: ConstFloats) -> FloatArray:
        """``slopes`` has the cost of each node's being true. The points are columns."""
        np.asarray(self.memory)[0, np.asarray(self.inputs)] = points
        for node in range(slopes.shape[0]):
            self.slope[node] = splat(slopes[node])
        mode: cython.uint = float_mode()
        set_float_mode(mode | FLUSH_DENORMALS)
        self.forwards()
        self.backwards()
        set_float_mode(mode)
        return np.asarray(self.memory)[1, np.asarray(self.inputs)]

    @cython.cfunc
    @cython.exceptval(check=False)
    def forwards(self) -> cython.void:
        mux = cython.declare(Pack[3])
        for at in range(self.gates.shape[0]):
            self.read(self.gates[at], mux)
            self.chance[self.gates[at]] = mux[2] + mux[0] * (mux[1] - mux[2])

    @cython.cfunc
    @cython.exceptval(check=False)
    def backwards(self) -> cython.void:
        place: cython.int
        mux = cython.declare(Pack[3])
        for at in range(self.gates.shape[0] - 1, -1, -1):
            self.read(self.gates[at], mux)
            mux[0], mux[1], mux[2] = mux[1] - mux[2], mux[0], splat(1) - mux[0]
            slope: Pack = self.slope[self.gates[at]]
            for place in range(3):
                literal: cython.int = self.muxes[3 * self.gates[at] + place]
                self.slope[literal >> 1] += splat(1 - 2 * (literal & 1)) * slope * mux[place]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def read(self, node: cython.int, operands: PackPointer) -> cython.void:
        place: cython.int
        for place in range(3):
            literal: cython.int = self.muxes[3 * node + place]
            sign: Pack = splat(1 - 2 * (literal & 1))
            operands[place] = splat(literal & 1) + sign * self.chance[literal >> 1]
