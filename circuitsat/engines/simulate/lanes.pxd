# 512 simulation patterns in one value, by the vector extension of GCC and Clang. The compiler
# picks the instructions: AVX2, SSE2, NEON or plain words. Cython takes Lanes for an integer, so
# bitwise operators work, also with a 64-bit mask; a Lanes cannot be assigned a number.

cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Words

cdef extern from *:
    """
    #include <stdint.h>
    typedef uint64_t circuitsat_lanes __attribute__((vector_size(64), aligned(8)));
    """
    ctypedef unsigned long long Lanes "circuitsat_lanes"

cdef enum:
    WORDS = 8
    LANES = 512


@cython.final
cdef class Rows:
    cdef Words words
    cdef readonly object array

    cdef inline Lanes* at(self, Py_ssize_t row) noexcept:
        return <Lanes*>&self.words[row * WORDS]

    cdef inline Lanes* shifted(self, Py_ssize_t word) noexcept:
        """A row's worth of words from anywhere before the last row."""
        return <Lanes*>&self.words[word]

    cdef inline bint bit(self, Py_ssize_t row, int lane) noexcept:
        return self.words[row * WORDS + (lane >> 6)] >> (lane & 63) & 1

    cdef inline bint any(self, Py_ssize_t row) noexcept:
        cdef uint64_t found = 0
        cdef int word
        for word in range(WORDS):
            found |= self.words[row * WORDS + word]
        return found != 0


cdef inline uint64_t sign(int literal) noexcept:
    """The mask that turns a node's lanes into the literal's."""
    return -<uint64_t>(literal & 1)
