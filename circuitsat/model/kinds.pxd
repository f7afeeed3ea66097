# The node kinds of circuitsat.model.circuit.Kind, for kernels.

cdef enum:
    CONSTANT = 0
    INPUT = 1
    AND = 2
    XOR = 3
    ITE = 4
    AT_LEAST = 5
