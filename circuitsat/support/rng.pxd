cimport cython
from libc.stdint cimport uint64_t


@cython.final
cdef class Random:
    cdef uint64_t state

    cdef inline uint64_t word(self) noexcept:
        """64 random bits, by SplitMix64."""
        self.state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t mixed = self.state
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9ULL
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL
        return mixed ^ (mixed >> 31)

    cdef inline int below(self, int limit) noexcept:
        """An integer from 0 to limit - 1."""
        return <int>(((self.word() >> 32) * <uint64_t>limit) >> 32)

    cdef inline double uniform(self) noexcept:
        """A number in [0, 1)."""
        return <long long>(self.word() >> 11) * (1.0 / 9007199254740992.0)

    cdef inline bint chance(self, double probability) noexcept:
        return self.uniform() < probability
