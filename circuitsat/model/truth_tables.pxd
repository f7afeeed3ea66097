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


cdef inline uint64_t compose(uint64_t table, int width, const uint64_t *columns) noexcept:
    """The function ``table``, with ``columns[p]`` put in for the variable at position ``p``."""
    cdef uint64_t layer[32]
    cdef int row, position
    if width == 0:
        return -(table & 1)
    for row in range(1 << (width - 1)):
        layer[row] = -(table & 1) & ~columns[0] | -(table >> 1 & 1) & columns[0]
        table >>= 2
    for position in range(1, width):
        for row in range(1 << (width - 1 - position)):
            layer[row] = layer[2 * row] ^ (layer[2 * row] ^ layer[2 * row + 1]) & columns[position]
    return layer[0]


cdef inline uint64_t forget(uint64_t table, int position) noexcept:
    """True in a row if ``table`` is, with either value at this position."""
    cdef int distance = 1 << position
    return table | (table & column(position)) >> distance | (table & ~column(position)) << distance


# The rest is for tables that fill the whole word, whatever their number of variables.
cdef inline uint64_t cofactor(uint64_t table, int position, int value) noexcept:
    if value:
        table &= column(position)
        return table | table >> (1 << position)
    table &= ~column(position)
    return table | table << (1 << position)


cdef inline bint depends_on(uint64_t table, int position) noexcept:
    return (table ^ table >> (1 << position)) & ~column(position) != 0


cdef inline uint64_t selected(uint64_t condition, uint64_t then, uint64_t otherwise) noexcept:
    return condition & then | ~condition & otherwise


cdef inline uint64_t flipped(uint64_t table, int position) noexcept:
    """With the variable at this position negated."""
    return selected(column(position), table << (1 << position), table >> (1 << position))


cdef inline uint64_t swapped(uint64_t table, int low, int high) noexcept:
    """With the variables at two positions exchanged; ``low <= high``."""
    cdef int distance = (1 << high) - (1 << low)
    cdef uint64_t moved = (table ^ table >> distance) & column(low) & ~column(high)
    return table ^ moved ^ moved << distance
