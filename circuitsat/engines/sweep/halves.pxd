# Half a row of patterns. Unlike a whole one, it fits a register of AVX2 and can be held there.

cdef extern from *:
    """
    #include <stdint.h>
    typedef uint64_t circuitsat_half __attribute__((vector_size(32), aligned(8), may_alias));
    """
    ctypedef unsigned long long Half "circuitsat_half"
