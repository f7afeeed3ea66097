from libc.stdint cimport uint64_t

from circuitsat.model.kinds cimport AND, XOR
from circuitsat.model.truth_tables cimport selected


cdef inline uint64_t gate_word(int kind, uint64_t first, uint64_t second, uint64_t last) noexcept:
    """64 values of a two-input AND or XOR, or of an ITE."""
    if kind == AND:
        return first & second
    return first ^ second if kind == XOR else selected(first, second, last)
