# Bit counting, by the built-ins of GCC and Clang.

cdef extern from *:
    int popcount "__builtin_popcountll" (unsigned long long word) noexcept nogil
    # Undefined for a word of zero.
    int lowest_bit "__builtin_ctzll" (unsigned long long word) noexcept nogil
