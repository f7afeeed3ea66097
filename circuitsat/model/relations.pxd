# The relations of circuitsat.model.hybrid.Relation, for kernels.

cdef enum:
    CLAUSE = 0
    XOR = 1
    NOT_ALL_EQUAL = 2
    AT_LEAST = 3
    EXACTLY = 4
    TABLE = 5
