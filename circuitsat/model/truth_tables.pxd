# Truth tables of up to six variables, one machine word each. Bit r is the value in row r, and
# bit p of r is the value of the variable at position p.

from libc.stdint cimport uint64_t

cdef enum:
    MAX_WIDTH = 6


cdef inline uint64_t column(int position) noexcept:
    """The rows in which the variable at this position is true."""
    return (
        0xAAAAAAAAAAAAAAAAULL if position == 0 else
        0xCCCCCCCCCCCCCCCCULL if position == 1 else
        0xF0F0F0F0F0F0F0F0ULL if position == 2 else
        0xFF00FF00FF00FF00ULL if position == 3 else
        0xFFFF0000FFFF0000ULL if position == 4 else
        0xFFFFFFFF00000000ULL
    )


cdef inline uint64_t negated_if(uint64_t table, int sign) noexcept:
    """The complement if the lowest bit of ``sign`` is set, as it is in a negative literal."""
    return table ^ -<uint64_t>(sign & 1)


cdef inline uint64_t all_rows(int width) noexcept:
    return 0xFFFFFFFFFFFFFFFFULL >> (64 - (1 << width))
