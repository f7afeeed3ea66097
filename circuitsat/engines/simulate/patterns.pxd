# 512 simulation patterns in one value, by the vector extension of GCC and Clang. The compiler
# picks the instructions: AVX2, SSE2, NEON or plain words. Cython takes the type for an integer, so
# bitwise operators work, also with a 64-bit mask; but it cannot be assigned a number.

cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Words

cdef extern from *:
    """
    #include <stdint.h>
    typedef uint64_t circuitsat_patterns __attribute__((vector_size(64), aligned(8)));
    """
    ctypedef unsigned long long Patterns "circuitsat_patterns"

cdef enum:
    WORDS = 8
    PATTERNS = 512


@cython.final
cdef class Rows:
    cdef Words words
    cdef readonly object array

    cdef inline Patterns* at(self, Py_ssize_t row) noexcept:
        return <Patterns*>&self.words[row * WORDS]

    cdef inline Patterns* shifted(self, Py_ssize_t word) noexcept:
        """A row's worth of words from anywhere before the last row."""
        return <Patterns*>&self.words[word]

    cdef inline bint bit(self, Py_ssize_t row, int pattern) noexcept:
        return self.words[row * WORDS + (pattern >> 6)] >> (pattern & 63) & 1

    cdef inline bint any(self, Py_ssize_t row) noexcept:
        cdef uint64_t found = 0
        cdef int word
        for word in range(WORDS):
            found |= self.words[row * WORDS + word]
        return found != 0


cdef inline uint64_t sign(int literal) noexcept:
    """The mask that turns a node's patterns into the literal's."""
    return -<uint64_t>(literal & 1)
