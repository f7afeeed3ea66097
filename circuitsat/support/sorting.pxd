from circuitsat.support.types cimport Floats, Longs
from circuitsat.support.vector cimport IntVector

ctypedef fused Keys:
    Floats
    Longs


cdef inline void sort_by(IntVector vector, Keys keys, int shift) noexcept:
    """Shell's sort, ascending by ``keys[item >> shift]``."""
    cdef int gap = 1, index, hole, item
    while 9 * gap < vector.size:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, vector.size):
            item, hole = vector.items[index], index
            while hole >= gap and keys[vector.items[hole - gap] >> shift] > keys[item >> shift]:
                vector.items[hole] = vector.items[hole - gap]
                hole -= gap
            vector.items[hole] = item
        gap //= 3
