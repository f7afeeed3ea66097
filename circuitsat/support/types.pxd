# Array types for kernels. They are memoryviews, so that the checked build can test every index.
# The Const forms accept the read-only arrays of a representation.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

ctypedef uint8_t[::1] Bytes
ctypedef int32_t[::1] Ints
ctypedef int64_t[::1] Longs
ctypedef uint64_t[::1] Words
ctypedef float[::1] Floats
ctypedef double[::1] Doubles

ctypedef const uint8_t[::1] ConstBytes
ctypedef const int32_t[::1] ConstInts
ctypedef const int64_t[::1] ConstLongs
ctypedef const uint64_t[::1] ConstWords
ctypedef const float[::1] ConstFloats
ctypedef const double[::1] ConstDoubles
