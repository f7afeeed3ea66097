# Operations on truth tables that fill the whole word, whatever their number of variables.

from libc.stdint cimport uint64_t

from circuitsat.model.truth_tables cimport column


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
