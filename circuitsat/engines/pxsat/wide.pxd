# Penalties are exact: 2^31 weights below 2^63, and as many hard clauses above their sum, fit.

cdef extern from *:
    ctypedef long long Wide "__int128"
