# Eight numbers side by side, by the vector extension of GCC and Clang. Cython takes the types for
# scalars, so arithmetic on them is written as usual; a scalar is assigned through splat().

from libc.stdint cimport int32_t

cdef extern from *:
    """
    typedef float pack_t __attribute__((vector_size(32), aligned(4), may_alias));
    typedef double wide_t __attribute__((vector_size(64), aligned(8), may_alias));
    #define pack_splat(x) ((float)(x) - (pack_t){0})
    #define pack_widen(x) __builtin_convertvector(x, wide_t)
    #define pack_narrow(x) __builtin_convertvector(x, pack_t)
    #define pack_fetch(table, row, stride) \\
        ({ pack_t pack_; \\
           if ((stride) == 1) pack_ = pack_splat((table)[row]); \\
           else pack_ = *(const pack_t *)((table) + (row) * (stride)); \\
           pack_; })
    #ifdef __SSE__
    #include <xmmintrin.h>
    #define float_mode() _mm_getcsr()
    #define set_float_mode(mode) _mm_setcsr(mode)
    #else
    #define float_mode() 0
    #define set_float_mode(mode) ((void)(mode))
    #endif
    #define FLUSH_DENORMALS 0x8040
    """
    ctypedef float Pack "pack_t"
    ctypedef double Wide "wide_t"

    Pack splat "pack_splat" (float value) noexcept
    Wide widen "pack_widen" (Pack pack) noexcept
    Pack narrow "pack_narrow" (Wide wide) noexcept
    # A row of a table with one column, for all points; or the first eight columns of a wider one.
    Pack fetch "pack_fetch" (const float *table, Py_ssize_t row, Py_ssize_t stride) noexcept

    unsigned float_mode() noexcept
    void set_float_mode(unsigned mode) noexcept
    const unsigned FLUSH_DENORMALS

ctypedef Pack *PackPointer
ctypedef Wide *WidePointer
ctypedef const int32_t *Literals
ctypedef float[:, ::1] Matrix
ctypedef const float[:, ::1] ConstMatrix
